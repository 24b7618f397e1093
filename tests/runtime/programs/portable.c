/* An NV16 image capture on an SH7724 through the calls that any host has: `fw LUMA_BYTES OUTPUT`. */
#include <stdio.h>
#include <stdlib.h>

#include "ceu_runtime.h"

enum { CAPSR = 0x00, CAPWR = 0x14, CFSZR = 0x34, CDWDR = 0x38, CDAYR = 0x3c, CDACR = 0x40 };
enum { CDOCR = 0x64, CEIER = 0x70, CETCR = 0x74 };
enum { WIDTH = 64, HEIGHT = 48, STRIDE = 80, PLANE = STRIDE * HEIGHT };

static const uintptr_t BASE = 0xfe910000;
static volatile int finished;

static void handler(void)
{
    finished = ceu_read32(BASE + CETCR) & 1;
    ceu_write32(BASE + CETCR, 0);
}

int main(int argc, char **argv)
{
    uint8_t *luma = calloc(1, PLANE), *chroma = calloc(1, PLANE);
    FILE *file = fopen(argv[argc - 1], "wb");
    ceu_on_interrupt(handler);
    ceu_write32(BASE + CAPWR, HEIGHT << 16 | 2 * WIDTH);
    ceu_write32(BASE + CFSZR, HEIGHT << 16 | WIDTH);
    ceu_write32(BASE + CDWDR, STRIDE);
    ceu_write32(BASE + CDOCR, 0x17);
    ceu_write32(BASE + CDAYR, ceu_dma_address(luma, (size_t)atoi(argv[1])));
    ceu_write32(BASE + CDACR, ceu_dma_address(chroma, PLANE));
    ceu_write32(BASE + CEIER, 1);
    ceu_write32(BASE + CETCR, 0);
    ceu_write32(BASE + CAPSR, 1);
    while (!finished) {
    }
    fwrite(luma, 1, PLANE, file);
    fwrite(chroma, 1, PLANE, file);
    free(luma);
    free(chroma);
    return fclose(file);
}
