/*
 * The board kit for Renesas' FSP: what start-up code, the processor and a few drivers would do on a board. It is built
 * with the project's own headers, as one translation unit. Each part uses only those above it.
 */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE
#endif

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../include/ceu_kit.h"
#include "bsp_api.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Gives a function a driver's name. Its prototype is not ours to match, since it differs between releases of FSP. */
#define EXPORT(name, function) extern __typeof__(function) export_##name __asm__(#name) __attribute__((alias(#function)));

#include "parts/core.c"
#include "parts/counters.c"
#include "parts/channels.c"
#include "parts/i2c.c"
#include "parts/outputs.c"
#include "parts/rtt.c"
#include "parts/newlib.c"
#include "parts/start.c"
