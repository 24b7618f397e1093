/* The calls on an open device: ioctl, mmap, read and write. */
#include "shim.h"

#include <linux/ioctl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#ifdef __GLIBC__
typedef unsigned long ioctl_code;
#else
typedef int ioctl_code;
#endif

/* The kernel answers these for any file, without asking its driver. */
static bool is_generic(uint32_t code) { return code == FIONBIO || code == FIOCLEX || code == FIONCLEX; }

int ioctl(int fd, ioctl_code given, ...) {
    va_list more;
    va_start(more, given);
    void *argument = va_arg(more, void *);
    va_end(more);

    uint32_t code = (uint32_t)given;
    uint64_t file = is_generic(code) ? 0 : file_of(fd);
    if (!file) return NEXT(ioctl)(fd, given, argument);
    struct request request = {
        .kind = REQUEST_IOCTL,
        .flags = fcntl(fd, F_GETFL) & O_NONBLOCK ? NON_BLOCKING : 0,
        .length = _IOC_DIR(code) & _IOC_WRITE ? _IOC_SIZE(code) : 0,
        .file = file,
        .arguments = {code, (uintptr_t)argument},
    };
    return (int)with_errno(call_emulator(request, argument, NULL, NULL));
}

/* Each buffer is a file, into which the emulator writes frames. It answers with the file's number. */
void *mmap(void *address, size_t length, int protection, int flags, int fd, off_t offset) {
    uint64_t file = flags & MAP_ANONYMOUS ? 0 : file_of(fd);
    if (!file) return NEXT(mmap)(address, length, protection, flags, fd, offset);
    struct request request = {
        .kind = REQUEST_MMAP,
        .file = file,
        .arguments = {(uint64_t)offset, length, (uint64_t)protection, (uint64_t)flags},
    };
    long number = with_errno(call_emulator(request, NULL, NULL, NULL));
    if (number < 0) return MAP_FAILED;

    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/buffer-%ld", emulator_folder(), number);
    int buffer = NEXT(open)(path, O_RDWR | O_CLOEXEC);
    if (buffer < 0) return MAP_FAILED;
    void *mapping = NEXT(mmap)(address, length, protection, flags, buffer, 0);
    int error = errno;
    close(buffer);
    errno = error;
    return mapping;
}

/* The device only streams. Its socket is always at its end, so only then need a descriptor be looked at. */
ssize_t read(int fd, void *bytes, size_t length) {
    ssize_t count = NEXT(read)(fd, bytes, length);
    return count == 0 && file_of(fd) ? with_errno(-EINVAL) : count;
}

ssize_t write(int fd, const void *bytes, size_t length) {
    return file_of(fd) ? with_errno(-EINVAL) : NEXT(write)(fd, bytes, length);
}

/* libv4l2 goes round the functions above, since it is often preloaded itself. */
long syscall(long number, ...) {
    long a[6];
    va_list more;
    va_start(more, number);
    for (int i = 0; i < 6; i++) a[i] = va_arg(more, long);
    va_end(more);

#ifdef SYS_open
    if (number == SYS_open && is_device(AT_FDCWD, (const char *)a[0])) return open_device((int)a[1]);
#endif
    if (number == SYS_openat && is_device((int)a[0], (const char *)a[1])) return open_device((int)a[2]);
    if (number == SYS_ioctl && file_of((int)a[0])) return ioctl((int)a[0], (ioctl_code)a[1], a[2]);
    if (number == SYS_read && file_of((int)a[0])) return with_errno(-EINVAL);
    if (number == SYS_mmap && file_of((int)a[4]))
        return (long)mmap((void *)a[0], (size_t)a[1], (int)a[2], (int)a[3], (int)a[4], a[5]);
    return NEXT(syscall)(number, a[0], a[1], a[2], a[3], a[4], a[5]);
}

ALIAS(mmap64, mmap);
