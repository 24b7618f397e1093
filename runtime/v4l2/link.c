/* The connections to the emulator. The program's pointers go straight to the kernel, so a bad one is EFAULT. */
#include "shim.h"

#include <pthread.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <sys/un.h>

enum reply_kind { REPLY_DONE, REPLY_STORE, REPLY_LOAD, REPLY_WAITING };

/* After DONE and STORE come `length` bytes for `address`. LOAD asks for them. */
struct reply {
    uint32_t kind;
    int32_t result;
    uint64_t address;
    uint64_t length;
};

static const char FILES[] = "files", CALLS[] = "calls";

/* A line that no call is using. Threads and signal handlers that find none make their own. */
static atomic_int spare_line = -1;

static const char *setting(const char *name, char kept[PATH_MAX]) {
    const char *value = kept[0] ? NULL : getenv(name);
    if (value) strncpy(kept, value, PATH_MAX - 1);
    return kept[0] ? kept : NULL;
}

const char *device_path(void) {
    static char kept[PATH_MAX];
    return setting("CEU_V4L2_DEVICE", kept);
}

const char *emulator_folder(void) {
    static char kept[PATH_MAX];
    return setting("CEU_V4L2_FOLDER", kept);
}

static bool leads_to(int fd, const char *name) {
    const char *folder = emulator_folder();
    struct sockaddr_un peer = {0};
    socklen_t length = sizeof peer - 1;
    if (!folder || fd < 0 || getpeername(fd, (struct sockaddr *)&peer, &length) != 0) return false;
    size_t end = strlen(folder);
    return peer.sun_family == AF_UNIX && strncmp(peer.sun_path, folder, end) == 0 && peer.sun_path[end] == '/' &&
           strcmp(peer.sun_path + end + 1, name) == 0;
}

static int connect_to(const char *name, int flags) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/%s", emulator_folder(), name);
    int fd = socket(AF_UNIX, SOCK_STREAM | flags, 0);
    if (fd < 0) return -errno;
    while (connect(fd, (struct sockaddr *)&address, sizeof address) != 0) {
        if (errno == EINTR) continue;
        close(fd);
        return -ENODEV;
    }
    return fd;
}

static void forget_parents_line(void) {
    int line = atomic_exchange(&spare_line, -1);
    if (leads_to(line, CALLS)) close(line);
}

/* The settings are read now, in case the program clears its environment. */
__attribute__((constructor)) static void start(void) {
    device_path();
    emulator_folder();
    pthread_atfork(NULL, NULL, forget_parents_line);
}

static uint64_t inode_of(int fd) {
    struct stat status;
    return real_stat(fd, "", &status, AT_EMPTY_PATH) == 0 ? status.st_ino : 0;
}

uint64_t file_of(int fd) {
    int before = errno;
    uint64_t file = leads_to(fd, FILES) ? inode_of(fd) : 0;
    errno = before;
    return file;
}

static int failure(ssize_t count) { return count < 0 && errno == EFAULT ? -EFAULT : -ENODEV; }

static int send_all(int line, const void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = send(line, (const char *)bytes + done, length - done, MSG_NOSIGNAL);
        if (count > 0) done += (size_t)count;
        else if (errno != EINTR) return failure(count);
    }
    return 0;
}

static int receive_all(int line, void *bytes, size_t length) {
    for (size_t done = 0; done < length;) {
        ssize_t count = recv(line, (char *)bytes + done, length - done, MSG_WAITALL);
        if (count > 0) done += (size_t)count;
        else if (count == 0 || errno != EINTR) return failure(count);
    }
    return 0;
}

/* In one piece where it can be, so that the emulator wakes once. */
static int send_request(int line, const struct request *request, const void *payload) {
    struct iovec parts[] = {{(void *)request, sizeof *request}, {(void *)payload, request->length}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = request->length ? 2 : 1};
    ssize_t count;
    while ((count = sendmsg(line, &message, MSG_NOSIGNAL)) < 0 && errno == EINTR) continue;
    if (count < (ssize_t)sizeof *request) return failure(count);
    size_t done = (size_t)count - sizeof *request;
    return send_all(line, (const char *)payload + done, request->length - done);
}

int open_device(int flags) {
    if (flags & O_DIRECTORY) return (int)with_errno(-ENOTDIR);
    if ((flags & O_CREAT) && (flags & O_EXCL)) return (int)with_errno(-EEXIST);
    int fd = connect_to(FILES, flags & O_CLOEXEC ? SOCK_CLOEXEC : 0);
    if (fd < 0) return (int)with_errno(fd);
    uint64_t file = inode_of(fd);
    char accepted;
    if (send_all(fd, &file, sizeof file) != 0 || receive_all(fd, &accepted, 1) != 0) {
        close(fd);
        return (int)with_errno(-ENODEV);
    }
    fcntl(fd, F_SETFL, flags & O_NONBLOCK);
    return fd;
}

/* Like a driver's own wait, this is restarted after a handler that has SA_RESTART. */
static bool wait_for_signal(int line, void *context) {
    (void)context;
    char byte;
    return recv(line, &byte, 1, MSG_PEEK) >= 0 || errno != EINTR;
}

/* Gives 0 if the line can be used again. */
static int converse(int line, struct request request, const void *payload, waiter *wait, void *context, long *result) {
    static const struct request cancel = {.kind = REQUEST_CANCEL};
    struct reply reply;
    int error = send_request(line, &request, payload);
    /* The argument goes along only to save a round trip. Whether the call needs it is for the emulator to say. */
    request.length = 0;
    if (error == -EFAULT) error = send_request(line, &request, NULL);
    while (!error && !(error = receive_all(line, &reply, sizeof reply))) {
        void *address = (void *)(uintptr_t)reply.address;
        if (reply.kind == REPLY_WAITING) error = wait(line, context) ? 0 : send_request(line, &cancel, NULL);
        else if (reply.kind == REPLY_LOAD) error = send_all(line, address, reply.length);
        else error = receive_all(line, address, reply.length);
        *result = reply.result;
        if (reply.kind == REPLY_DONE) break;
    }
    return error;
}

static void hang_up(void *line) { close((int)(intptr_t)line); }

long call_emulator(struct request request, const void *payload, waiter *wait, void *context) {
    int before = errno, spare = atomic_exchange(&spare_line, -1), none = -1, error;
    /* The program may have closed it, and used its number for something else. */
    const volatile int line = leads_to(spare, CALLS) ? spare : connect_to(CALLS, SOCK_CLOEXEC);
    if (line < 0) return line;
    long result = 0;
    pthread_cleanup_push(hang_up, (void *)(intptr_t)line);
    error = converse(line, request, payload, wait ? wait : wait_for_signal, context, &result);
    pthread_cleanup_pop(error || !atomic_compare_exchange_strong(&spare_line, &none, line));
    errno = before;
    return error ? error : result;
}
