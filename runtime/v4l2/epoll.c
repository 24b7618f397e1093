/* epoll. Interest in the device is kept here and not in the kernel, and a wait becomes a poll. It is level-triggered. */
#include "shim.h"

#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/epoll.h>

enum { MOST_INTERESTS = 32 };

/* A place is free while `file` is 0. */
static struct interest {
    uint64_t file;
    int set, fd;
    bool spent; /* by EPOLLONESHOT */
    struct epoll_event event;
} interests[MOST_INTERESTS];
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static volatile bool ever_used;

/* Closing a descriptor takes it out of every set. */
static bool is_live(struct interest *interest) {
    if (interest->file && file_of(interest->fd) != interest->file) interest->file = 0;
    return interest->file != 0;
}

/* A new set may have the number of one that was closed. */
static int emptied(int set) {
    if (!ever_used) return set;
    pthread_mutex_lock(&lock);
    for (int i = 0; i < MOST_INTERESTS; i++)
        if (interests[i].set == set) interests[i].file = 0;
    pthread_mutex_unlock(&lock);
    return set;
}

int epoll_create(int size) { return emptied(NEXT(epoll_create)(size)); }
int epoll_create1(int flags) { return emptied(NEXT(epoll_create1)(flags)); }

static int change(int set, int operation, int fd, uint64_t file, const struct epoll_event *event) {
    struct interest *found = NULL, *vacant = NULL;
    for (struct interest *interest = interests; interest < interests + MOST_INTERESTS; interest++) {
        if (!is_live(interest)) vacant = interest;
        else if (interest->set == set && interest->fd == fd) found = interest;
    }
    if (operation == EPOLL_CTL_ADD && (found || !vacant)) return found ? -EEXIST : -ENOSPC;
    if (operation != EPOLL_CTL_ADD && !found) return -ENOENT;
    if (operation == EPOLL_CTL_DEL) found->file = 0;
    else if (!event) return -EFAULT;
    else *(found ? found : vacant) = (struct interest){file, set, fd, false, *event};
    return 0;
}

int epoll_ctl(int set, int operation, int fd, struct epoll_event *event) {
    uint64_t file = file_of(fd);
    if (!file) return NEXT(epoll_ctl)(set, operation, fd, event);
    ever_used = true;
    pthread_mutex_lock(&lock);
    int result = change(set, operation, fd, file, event);
    pthread_mutex_unlock(&lock);
    return (int)with_errno(result);
}

int epoll_pwait(int set, struct epoll_event *events, int most, int milliseconds, const sigset_t *mask) {
    struct pollfd fds[MOST_INTERESTS + 1];
    struct interest *watched[MOST_INTERESTS];
    int count = 0;
    if (ever_used) {
        pthread_mutex_lock(&lock);
        for (struct interest *interest = interests; interest < interests + MOST_INTERESTS; interest++) {
            if (interest->set != set || interest->spent || !is_live(interest)) continue;
            watched[count] = interest;
            fds[count++] = (struct pollfd){.fd = interest->fd, .events = (short)interest->event.events};
        }
        pthread_mutex_unlock(&lock);
    }
    if (count == 0 || most <= 0) return NEXT(epoll_pwait)(set, events, most, milliseconds, mask);

    fds[count] = (struct pollfd){.fd = set, .events = POLLIN};
    struct timespec timeout = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    if (ppoll(fds, (nfds_t)count + 1, milliseconds < 0 ? NULL : &timeout, mask) < 0) return -1;

    /* The kernel's come first, since a device that is always ready would starve them. */
    int ready = fds[count].revents ? NEXT(epoll_pwait)(set, events, most, 0, NULL) : 0;
    for (int i = 0; i < count && ready >= 0 && ready < most; i++) {
        if (!fds[i].revents) continue;
        events[ready++] = (struct epoll_event){(uint16_t)fds[i].revents, watched[i]->event.data};
        watched[i]->spent = watched[i]->event.events & EPOLLONESHOT;
    }
    return ready;
}

int epoll_wait(int set, struct epoll_event *events, int most, int milliseconds) {
    return epoll_pwait(set, events, most, milliseconds, NULL);
}
