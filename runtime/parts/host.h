/* What the host and the compiler can do, and the types that the parts share. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* Native: registers and RAM are at the chip's own addresses. -DCEU_PORTABLE shows what other hosts get. */
#if defined(__linux__) && defined(__x86_64__) && !defined(CEU_PORTABLE)
#define CEU_NATIVE 1
#include <elf.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <ucontext.h>
#include <unwind.h>
/* Firmware has functions of its own by these names, which would be linked in place of the C library's. */
#define open(path, flags) ((int)syscall(SYS_open, path, flags))
#define close(file) syscall(SYS_close, file)
#define read(file, bytes, length) syscall(SYS_read, file, bytes, length)
#define write(file, bytes, length) syscall(SYS_write, file, bytes, length)
#else
#define CEU_NATIVE 0
#endif

#ifdef __linux__
#include <sys/prctl.h>
#endif

/* Marks a function whose basic blocks are not counted as the program's time. */
#if defined(__clang__)
#define UNTIMED __attribute__((no_sanitize("coverage"), noinline))
#elif __GNUC__ >= 12
#define UNTIMED __attribute__((no_sanitize_coverage, noinline))
#else
#define UNTIMED
#define CEU_CANNOT_COUNT
#endif

#if defined(__SANITIZE_ADDRESS__)
#define CEU_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define CEU_SANITIZED
#endif
#endif

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MIB ((uint64_t)1 << 20)
#define PAGE ((uint64_t)4096)

typedef struct {
    uint64_t start, length;
} Range;

/* The piece of the program's memory that a bus address points into. */
typedef struct {
    /* The word by which the emulator knows this kind of memory. */
    const char *kind;
    /* Of a variable. */
    const char *name;
    Range range;
    /* Where the range starts in the host's memory; NULL if it must not be written. */
    uint8_t *bytes;
} Region;

static bool contains(Range range, uint64_t address)
{
    return address - range.start < range.length;
}

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}
