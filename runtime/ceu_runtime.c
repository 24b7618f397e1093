/*
 * The runtime of `ceu run`. It is one translation unit, so that a build names one file and none of the runtime's
 * own names can clash with the program's. Each part uses only those above it.
 */

/* ceu_long32.h is for the program alone. */
#undef long

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#ifdef __GLIBC__
/* A header given with -include has made glibc settle its features already. Have it look again. */
#undef _FEATURES_H
#include <features.h>
#endif

#include "include/ceu_kit.h"

#include "parts/host.h"
#include "parts/link.c"

#if CEU_NATIVE
#include "parts/symbols.c"
#include "parts/low_memory.c"
#include "parts/regions.c"
#endif

#include "parts/dma.c"
#include "parts/bus.c"
#include "parts/alarms.c"
#include "parts/processor.c"
#include "parts/board.c"

#if CEU_NATIVE
#include "parts/decode.c"
#include "parts/trap.c"
#include "parts/waits.c"
#endif

#include "parts/start.c"
