/*
 * Makes `long` 32 bits wide, as it is on the chip, for code that spells its registers `unsigned long`. Give it with
 * -include, as `ceu run --cflags --long32` does. `long long` and `long int` then no longer compile, so the C library's
 * headers are read first.
 */
#ifndef CEU_LONG32_H
#define CEU_LONG32_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <setjmp.h>
#include <signal.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef __clang__
#pragma clang diagnostic ignored "-Wkeyword-macro"
#endif
#define long int

#endif
