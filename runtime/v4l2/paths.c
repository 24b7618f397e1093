/* The functions that take a path. For any but the device's and its entry in sysfs, they do as they always do. */
#include "shim.h"

#include <dirent.h>
#include <sys/sysmacros.h>
#include <sys/xattr.h>

/* The last minor number, so that the sysfs entries of real cameras stay as they are. */
enum { VIDEO_MAJOR = 81, OUR_MINOR = 255 };
static const char UEVENT[] = "/sys/dev/char/81:255/uevent";
/* A character device that anyone may read and write. It answers for ours, but for its number. */
static const char STAND_IN[] = "/dev/null";

int real_stat(int at, const char *path, struct stat *status, int flags) {
    /* Before version 2.33, glibc had no function of this name. */
    __typeof__(&fstatat) next = NEXT(fstatat);
    return next ? next(at, path, status, flags) : (int)NEXT(syscall)(SYS_newfstatat, at, path, status, flags);
}

static const char *last_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool stat_parent(int at, const char *path, struct stat *status) {
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%.*s.", (int)(last_name(path) - path), path);
    return real_stat(at, parent, status, 0) == 0;
}

bool is_device(int at, const char *path) {
    const char *device = device_path();
    if (!device || !path || strcmp(last_name(path), last_name(device)) != 0) return false;
    if (strcmp(path, device) == 0) return true;
    struct stat theirs, ours;
    return stat_parent(at, path, &theirs) && stat_parent(AT_FDCWD, device, &ours) && theirs.st_dev == ours.st_dev &&
           theirs.st_ino == ours.st_ino;
}

/* Programs read a device's uevent to learn what kind it is. The emulator has written one. */
static const char *redirected(const char *path) {
    static char ours[PATH_MAX];
    if (!path || !emulator_folder() || strcmp(path, UEVENT) != 0) return path;
    if (!ours[0]) snprintf(ours, sizeof ours, "%s/uevent", emulator_folder());
    return ours;
}

#define MODE_AFTER(flags)                                                                                              \
    ({                                                                                                                 \
        va_list more;                                                                                                  \
        va_start(more, flags);                                                                                         \
        mode_t mode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE ? va_arg(more, mode_t) : 0;                \
        va_end(more);                                                                                                  \
        mode;                                                                                                          \
    })

int openat(int at, const char *path, int flags, ...) {
    return is_device(at, path) ? open_device(flags) : NEXT(openat)(at, redirected(path), flags, MODE_AFTER(flags));
}

int open(const char *path, int flags, ...) {
    return is_device(AT_FDCWD, path) ? open_device(flags) : NEXT(open)(redirected(path), flags, MODE_AFTER(flags));
}

int creat(const char *path, mode_t mode) { return open(path, O_CREAT | O_WRONLY | O_TRUNC, mode); }

FILE *fopen(const char *path, const char *mode) {
    if (!is_device(AT_FDCWD, path)) return NEXT(fopen)(redirected(path), mode);
    int fd = open_device(strchr(mode, 'e') ? O_CLOEXEC : 0);
    return fd < 0 ? NULL : fdopen(fd, mode);
}

/* A stream cannot be moved onto our descriptor, and must not reach a real device instead. */
FILE *freopen(const char *path, const char *mode, FILE *stream) {
    if (!is_device(AT_FDCWD, path)) return NEXT(freopen)(path, mode, stream);
    errno = ENOTSUP;
    return NULL;
}

static bool means_device(int at, const char *path, int flags) {
    return (flags & AT_EMPTY_PATH) && (!path || !path[0]) ? file_of(at) != 0 : is_device(at, path);
}

int fstatat(int at, const char *path, struct stat *status, int flags) {
    if (!means_device(at, path, flags)) return real_stat(at, redirected(path), status, flags);
    if (real_stat(AT_FDCWD, STAND_IN, status, 0) != 0) return -1;
    status->st_ino = status->st_rdev = makedev(VIDEO_MAJOR, OUR_MINOR);
    return 0;
}

int stat(const char *path, struct stat *status) { return fstatat(AT_FDCWD, path, status, 0); }
int lstat(const char *path, struct stat *status) { return fstatat(AT_FDCWD, path, status, AT_SYMLINK_NOFOLLOW); }
int fstat(int fd, struct stat *status) {
    return fd < 0 ? (int)with_errno(-EBADF) : fstatat(fd, "", status, AT_EMPTY_PATH);
}

#ifdef STATX_TYPE
int statx(int at, const char *path, int flags, unsigned mask, struct statx *status) {
    if (!means_device(at, path, flags)) return NEXT(statx)(at, redirected(path), flags, mask, status);
    if (NEXT(statx)(AT_FDCWD, STAND_IN, 0, mask, status) != 0) return -1;
    status->stx_ino = makedev(VIDEO_MAJOR, OUR_MINOR);
    status->stx_rdev_major = VIDEO_MAJOR;
    status->stx_rdev_minor = OUR_MINOR;
    return 0;
}
#endif

static const char *standing_in(int at, const char *path) { return is_device(at, path) ? STAND_IN : redirected(path); }

int access(const char *path, int mode) { return NEXT(access)(standing_in(AT_FDCWD, path), mode); }
int euidaccess(const char *path, int mode) { return NEXT(euidaccess)(standing_in(AT_FDCWD, path), mode); }
int faccessat(int at, const char *path, int mode, int flags) {
    return NEXT(faccessat)(at, standing_in(at, path), mode, flags);
}
ssize_t getxattr(const char *path, const char *name, void *value, size_t size) {
    return NEXT(getxattr)(standing_in(AT_FDCWD, path), name, value, size);
}
ssize_t lgetxattr(const char *path, const char *name, void *value, size_t size) {
    return NEXT(lgetxattr)(standing_in(AT_FDCWD, path), name, value, size);
}

/* Programs look for cameras by listing /dev, so the device comes last in its directory, unless a real file has its name. */
static __thread DIR *listed;

struct dirent *readdir(DIR *directory) {
    static __thread struct dirent ours = {.d_ino = 1, .d_type = DT_CHR};
    struct dirent *entry = NEXT(readdir)(directory);
    if (entry || listed == directory || !device_path()) return entry;
    int before = errno, at = dirfd(directory);
    const char *name = last_name(device_path());
    struct stat status;
    if (is_device(at, name) && real_stat(at, name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        snprintf(ours.d_name, sizeof ours.d_name, "%s", name);
        ours.d_reclen = sizeof ours;
        listed = directory;
        entry = &ours;
    }
    errno = before;
    return entry;
}

int closedir(DIR *directory) {
    if (listed == directory) listed = NULL;
    return NEXT(closedir)(directory);
}

/* What programs call that were built with _FORTIFY_SOURCE, or against a glibc before 2.33. */
int __open_2(const char *path, int flags) { return open(path, flags, 0); }
int __openat_2(int at, const char *path, int flags) { return openat(at, path, flags, 0); }
int __xstat(int version, const char *path, struct stat *status) { return (void)version, stat(path, status); }
int __lxstat(int version, const char *path, struct stat *status) { return (void)version, lstat(path, status); }
int __fxstat(int version, int fd, struct stat *status) { return (void)version, fstat(fd, status); }
int __fxstatat(int version, int at, const char *path, struct stat *status, int flags) {
    return (void)version, fstatat(at, path, status, flags);
}

ALIAS(open64, open);
ALIAS(openat64, openat);
ALIAS(creat64, creat);
ALIAS(fopen64, fopen);
ALIAS(freopen64, freopen);
ALIAS(stat64, stat);
ALIAS(lstat64, lstat);
ALIAS(fstat64, fstat);
ALIAS(fstatat64, fstatat);
ALIAS(eaccess, euidaccess);
ALIAS(readdir64, readdir);
ALIAS(__open64_2, __open_2);
ALIAS(__openat64_2, __openat_2);
ALIAS(__xstat64, __xstat);
ALIAS(__lxstat64, __lxstat);
ALIAS(__fxstat64, __fxstat);
ALIAS(__fxstatat64, __fxstatat);
