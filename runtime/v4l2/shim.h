/*
 * The library that `ceu v4l2` preloads. It makes one path look like a video device, and carries every call on it to
 * the emulator, which decides all answers. node/v4l2/server.ts is the other end.
 *
 * An open file is a connection to the emulator on which nothing is said. So dup, fork and exec need no help, and the
 * emulator sees the last close. Calls travel on connections of their own, and name the file by its socket's inode.
 */
#pragma once

#undef _FORTIFY_SOURCE
#undef _FILE_OFFSET_BITS
#undef _TIME_BITS
#define _GNU_SOURCE

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PRIVATE __attribute__((visibility("hidden")))

/* The C library's own function of this name. */
#define NEXT(name)                                                                                                     \
    ({                                                                                                                 \
        static void *found;                                                                                            \
        if (!found) found = dlsym(RTLD_NEXT, #name);                                                                   \
        (__typeof__(&name))found;                                                                                      \
    })

/* A second name for a function. On a 64-bit system open64 is open, and so on. */
#define ALIAS(other, name) __asm__(".globl " #other "\n.set " #other ", " #name)

enum request_kind { REQUEST_IOCTL, REQUEST_MMAP, REQUEST_POLL, REQUEST_CANCEL };
enum request_flags { NON_BLOCKING = 1 };

struct request {
    uint16_t kind;
    uint16_t flags;
    uint32_t length; /* of the bytes that follow */
    uint64_t file;
    uint64_t arguments[4];
};

/* Waits in place of the line, and says whether the line has become readable. If not, the call is cancelled. */
typedef bool waiter(int line, void *context);

/* Both are null outside `ceu v4l2`. */
PRIVATE const char *device_path(void);
PRIVATE const char *emulator_folder(void);

PRIVATE int open_device(int flags);

/* The emulator's name for the file behind a descriptor, or 0 if that is not the device. It leaves errno alone. */
PRIVATE uint64_t file_of(int fd);

/* Gives the emulator's result, or minus an errno. Without a waiter, only a signal cuts a wait short. */
PRIVATE long call_emulator(struct request request, const void *payload, waiter *wait, void *context);

/* Whether a path, seen from the directory `at`, is the device's. */
PRIVATE bool is_device(int at, const char *path);

/* fstatat as the system answers it. */
PRIVATE int real_stat(int at, const char *path, struct stat *status, int flags);

static inline long with_errno(long result) {
    if (result >= 0) return result;
    errno = (int)-result;
    return -1;
}
