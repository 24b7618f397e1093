/* The rest of the board, without a kit. `board SCENARIO BASE [NUMBERS...]` exits with 0 if all was as it should be. */
#include <stdlib.h>
#include <string.h>

#include "ceu_runtime.h"

#define IS(name) (strcmp(argv[1], name) == 0)
#define NUMBER(index) strtoul(argv[index], NULL, 0)
#define BYTE(address) (*(volatile uint8_t *)(address))
#define BYTES 1024

static uintptr_t base;
static uint8_t frames[2][BYTES] __attribute__((aligned(32)));

/* Of a signal of 32x16 pixels, two bytes each. */
static void start(uint32_t address)
{
    static const uint32_t SET_UP[][2] = {{0x08, 0x10}, {0x14, 0x100040}, {0x34, 0x100020}, {0x38, 64}, {0x64, 0x17}, {0x74, 0}};
    for (size_t row = 0; row < sizeof SET_UP / sizeof *SET_UP; row++) ceu_write32(base + SET_UP[row][0], SET_UP[row][1]);
    ceu_write32(base + 0x3c, address);
    ceu_delay_us(1000);
    ceu_write32(base, 1);
}

__attribute__((noinline)) static void wait_for_frame(void)
{
    while (!(ceu_read32(base + 0x74) & 1)) {}
}

static void capture(uint32_t address)
{
    start(address);
    wait_for_frame();
}

static int read_id(uint8_t address)
{
    const uint8_t number[] = {0x30, 0x0a};
    uint8_t id[2] = {0};
    const uint64_t began = ceu_time_us();
    if (ceu_i2c_write(address, number, 2) != 0 || ceu_i2c_read(address, id, 2) != 0) return 3;
    /* Twice 29 clocks of 10 microseconds. */
    return id[0] != 0x56 || id[1] != 0x40 || (ceu_time_us() - began) / 10 != 58;
}

static int long_transfer(void)
{
    static uint8_t sent[2 + 600] = {0x80, 0x00}, received[600];
    for (size_t index = 2; index < sizeof sent; index++) sent[index] = (uint8_t)(7 * index);
    ceu_i2c_write(0x50, sent, sizeof sent);
    ceu_i2c_write(0x50, sent, 2);
    return ceu_i2c_read(0x50, received, sizeof received) || memcmp(sent + 2, received, sizeof received);
}

/* Each frame is invalidated only after the next has been started, in the other buffer. */
static void double_buffer(void)
{
    capture((uint32_t)frames[0]);
    for (unsigned count = 1;; count++) {
        start((uint32_t)frames[count % 2]);
        ceu_delay_us(100000);
        ceu_dcache_invalidate(frames[1 - count % 2], BYTES);
        wait_for_frame();
    }
}

int main(int argc, char **argv)
{
    base = NUMBER(2);
    if (IS("capture")) capture(NUMBER(3));
    /* The frame's first and last byte, which are 0x55, are looked for at a second address. */
    if (IS("capture") && argc > 4) return BYTE(NUMBER(4)) != 0x55 || BYTE(NUMBER(4) + BYTES - 1) != 0x55;
    if (IS("poke")) return BYTE(NUMBER(3))++ != 0 || BYTE(NUMBER(3)) != 1;
    if (IS("poke, then capture")) BYTE(base - 1) = 1, capture((uint32_t)frames);
    if (IS("id")) return read_id(NUMBER(3));
    if (IS("long transfer")) return long_transfer();
    if (IS("stuck")) wait_for_frame();

    if (strncmp(argv[1], "cache", 5) != 0) return 0;
    ceu_dcache_enable(1);
    if (IS("cache: double buffer")) double_buffer();
    if (IS("cache: exempt")) ceu_dcache_exempt(frames, sizeof frames);
    if (IS("cache: before")) ceu_dcache_invalidate_all();
    if (IS("cache: second only")) capture((uint32_t)frames);
    capture(IS("cache: lent") ? ceu_dma_address(frames, BYTES) : argc > 3 ? NUMBER(3) : (uint32_t)frames);
    if (IS("cache: after") || IS("cache: lent") || IS("cache: second only")) ceu_dcache_invalidate(frames, BYTES);
    if (IS("cache: all")) ceu_dcache_invalidate_all();
    return 0;
}
