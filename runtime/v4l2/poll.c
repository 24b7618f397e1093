/* poll and select. The emulator is asked about the device while the kernel watches the other descriptors. */
#include "shim.h"

#include <poll.h>
#include <signal.h>
#include <sys/select.h>
#include <time.h>

enum { NANOSECONDS = 1000000000 };

struct question {
    uint64_t file;
    uint32_t events;
    uint32_t answer;
};

/* The program's descriptors with the device's left out, and room for the line at their end. */
struct others {
    struct pollfd *fds;
    nfds_t count;
    const struct timespec *timeout;
    const sigset_t *mask;
    int error;
};

static bool wait_on_others(int line, void *context) {
    struct others *others = context;
    others->fds[others->count] = (struct pollfd){.fd = line, .events = POLLIN};
    if (NEXT(ppoll)(others->fds, others->count + 1, others->timeout, others->mask) < 0) others->error = errno;
    return others->fds[others->count].revents != 0;
}

static bool has_device(const struct pollfd *fds, nfds_t count) {
    for (nfds_t i = 0; fds && i < count; i++)
        if (file_of(fds[i].fd)) return true;
    return false;
}

static int poll_with_device(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
    static const struct timespec at_once;
    struct question questions[count];
    struct pollfd rest[count + 1];
    nfds_t places[count], asked = 0;
    for (nfds_t i = 0; i < count; i++) {
        uint64_t file = file_of(fds[i].fd);
        rest[i] = (struct pollfd){.fd = file ? -1 : fds[i].fd, .events = fds[i].events};
        if (!file) continue;
        places[asked] = i;
        questions[asked++] = (struct question){file, (uint16_t)fds[i].events, 0};
    }

    struct request request = {
        .kind = REQUEST_POLL,
        .flags = timeout && timeout->tv_sec == 0 && timeout->tv_nsec == 0 ? NON_BLOCKING : 0,
        .length = (uint32_t)(asked * sizeof *questions),
        .arguments = {(uintptr_t)questions},
    };
    struct others others = {rest, count, timeout, mask, 0};
    long result = call_emulator(request, questions, wait_on_others, &others);
    if (others.error) return (int)with_errno(-others.error);
    if (asked < count && NEXT(ppoll)(rest, count, &at_once, NULL) < 0) return -1;

    /* With the emulator gone, it is as if the device were unplugged. */
    bool gone = result < 0 && result != -EINTR;
    for (nfds_t i = 0; i < asked; i++) rest[places[i]].revents = gone ? POLLERR | POLLHUP : (short)questions[i].answer;
    int ready = 0;
    for (nfds_t i = 0; i < count; i++) ready += (fds[i].revents = rest[i].revents) != 0;
    return ready;
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask) {
    return (has_device(fds, count) ? poll_with_device : NEXT(ppoll))(fds, count, timeout, mask);
}

int poll(struct pollfd *fds, nfds_t count, int milliseconds) {
    if (!has_device(fds, count)) return NEXT(poll)(fds, count, milliseconds);
    struct timespec timeout = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    return poll_with_device(fds, count, milliseconds < 0 ? NULL : &timeout, NULL);
}

/* The three sets of select: what each asks of poll, and which answers count for it. */
static const short ASKS[3] = {POLLIN, POLLOUT, POLLPRI};
static const short COUNTS[3] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};

static nfds_t list_sets(int end, fd_set *sets[3], struct pollfd fds[FD_SETSIZE]) {
    nfds_t count = 0;
    for (int fd = 0; fd < end && fd < FD_SETSIZE; fd++) {
        short events = 0;
        for (int set = 0; set < 3; set++)
            if (sets[set] && FD_ISSET(fd, sets[set])) events |= ASKS[set];
        if (events) fds[count++] = (struct pollfd){.fd = fd, .events = events};
    }
    return count;
}

static int select_with_device(fd_set *sets[3], struct pollfd *fds, nfds_t count, const struct timespec *timeout,
                              const sigset_t *mask) {
    if (poll_with_device(fds, count, timeout, mask) < 0) return -1;
    int ready = 0;
    for (nfds_t i = 0; i < count; i++) {
        if (fds[i].revents & POLLNVAL) return (int)with_errno(-EBADF);
        for (int set = 0; set < 3; set++) {
            if (!(fds[i].events & ASKS[set])) continue;
            if (fds[i].revents & COUNTS[set]) ready++;
            else FD_CLR(fds[i].fd, sets[set]);
        }
    }
    return ready;
}

int pselect(int end, fd_set *in, fd_set *out, fd_set *urgent, const struct timespec *timeout, const sigset_t *mask) {
    fd_set *sets[3] = {in, out, urgent};
    struct pollfd fds[FD_SETSIZE];
    nfds_t count = list_sets(end, sets, fds);
    if (!has_device(fds, count)) return NEXT(pselect)(end, in, out, urgent, timeout, mask);
    return select_with_device(sets, fds, count, timeout, mask);
}

static int64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * NANOSECONDS + time.tv_nsec;
}

int select(int end, fd_set *in, fd_set *out, fd_set *urgent, struct timeval *limit) {
    fd_set *sets[3] = {in, out, urgent};
    struct pollfd fds[FD_SETSIZE];
    nfds_t count = list_sets(end, sets, fds);
    if (!has_device(fds, count)) return NEXT(select)(end, in, out, urgent, limit);
    if (!limit) return select_with_device(sets, fds, count, NULL, NULL);

    int64_t allowed = (limit->tv_sec < INT_MAX ? limit->tv_sec : INT_MAX) * NANOSECONDS + limit->tv_usec * 1000;
    int64_t deadline = now() + allowed;
    struct timespec timeout = {allowed / NANOSECONDS, allowed % NANOSECONDS};
    int ready = select_with_device(sets, fds, count, &timeout, NULL);
    /* Linux leaves the time that was not slept. */
    int64_t left = deadline - now();
    *limit = left > 0 ? (struct timeval){left / NANOSECONDS, left % NANOSECONDS / 1000} : (struct timeval){0, 0};
    return ready;
}

/* What programs call that were built with _FORTIFY_SOURCE. */
int __poll_chk(struct pollfd *fds, nfds_t count, int milliseconds, size_t room) {
    if (room / sizeof *fds < count) abort();
    return poll(fds, count, milliseconds);
}

int __ppoll_chk(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *mask, size_t room) {
    if (room / sizeof *fds < count) abort();
    return ppoll(fds, count, timeout, mask);
}
