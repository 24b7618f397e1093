/* Plain loops that compilers vectorise, over lengths that leave every kind of tail. */
#include <stdio.h>
#include <string.h>
#include "system.h"

#define COUNT 1003
#define LOOP(name, body) \
  __attribute__((noinline)) static void name(int n) { for (int i = 0; i < n; i++) { body; } }

static struct {
  uint8_t a[4 * COUNT], b[4 * COUNT];
  int16_t h[2 * COUNT], k[2 * COUNT];
  int32_t w[COUNT], x[COUNT];
  float f[COUNT], g[COUNT];
  int64_t wide;
  int32_t sum;
} d;

static inline int clip(int value, int least, int most) { return value < least ? least : value > most ? most : value; }

LOOP(average, d.a[i] = (d.a[i] + d.b[i] + 1) >> 1)
LOOP(brighten, d.b[i] = clip(d.a[i] + 40, 0, 255))
LOOP(threshold, if (d.a[i] > 100) d.b[i] = d.a[i] ^ 0x5a)
LOOP(to_rgb565, d.h[i] = (d.a[4 * i] >> 3) << 11 | (d.a[4 * i + 1] >> 2) << 5 | d.a[4 * i + 2] >> 3)
LOOP(to_grey, d.b[i] = (77 * d.a[3 * i] + 150 * d.a[3 * i + 1] + 29 * d.a[3 * i + 2]) >> 8)
LOOP(interleave, d.k[2 * i] = d.h[i]; d.k[2 * i + 1] = d.a[i] - 128)
LOOP(swap_bytes, d.h[i] = __builtin_bswap16(d.k[i]))
LOOP(q15, d.h[i] = clip(d.h[i] * d.k[i] >> 15, -32768, 32767))
LOOP(dot, d.sum += (int8_t)d.a[i] * (int8_t)d.b[i])
LOOP(distance, d.sum += d.a[i] > d.b[i] ? d.a[i] - d.b[i] : d.b[i] - d.a[i])
LOOP(long_dot, d.wide += (int64_t)d.w[i] * d.h[i])
LOOP(largest, d.sum = d.k[i] > d.sum ? d.k[i] : d.sum)
LOOP(look_up, d.x[i] = d.w[d.a[i]] + i)
LOOP(shift, d.w[i] = (uint32_t)d.x[i] << (d.a[i] & 15) ^ d.x[i] >> 3)
LOOP(divide, d.x[i] = d.w[i] / 7)
LOOP(to_float, d.f[i] = d.h[i] * 0.25f)
LOOP(scale, d.g[i] = d.f[i] * 1.7f + d.g[i] * 0.5f)
LOOP(to_integer, d.w[i] += (int)(d.g[i] < 0 ? -d.g[i] : d.g[i]))
LOOP(fill, d.k[i] = 3 * i)
LOOP(copy, d.b[i + 5] = d.a[i])

static void (*const loops[])(int) = {average, brighten, threshold, to_rgb565, to_grey, interleave, swap_bytes,
    q15, dot, distance, long_dot, largest, look_up, shift, divide, to_float, scale, to_integer, fill, copy};

int main(void) {
  for (uint8_t *at = d.a; at < (uint8_t *)d.f; at++) *at = next_random();
  for (unsigned which = 0; which < sizeof loops / sizeof *loops; which++) {
    for (int n = 0; n < 35; n++) loops[which](n);
    for (int n = COUNT - 4; n <= COUNT; n++) loops[which](n);
    printf("%u: %08lx\n", which, hash(&d, sizeof d));
  }
  return 0;
}
