/* A small int8 network in Helium: a depthwise convolution, two dense layers, and requantisation. */
#include <arm_mve.h>
#include "kernel.h"

#define SIDE 12
#define CHANNELS 8
#define FEATURES ((SIDE - 2) * (SIDE - 2) * CHANNELS)
#define HIDDEN 100
#define CLASSES 12

static int8_t image[SIDE][SIDE][CHANNELS], taps[9][CHANNELS], features[FEATURES];
static int8_t first[HIDDEN * FEATURES], hidden[HIDDEN], second[CLASSES * HIDDEN], scores[CLASSES];

static inline void store_requantised(int8_t *to, int32x4_t sums, int shift) {
  int32x4_t scaled = vrshlq_n_s32(vqrdmulhq_n_s32(sums, 1518500250), -shift);
  vstrbq_s32(to, vminq_s32(vmaxq_s32(scaled, vdupq_n_s32(-16)), vdupq_n_s32(127)));
}

static void convolve(void) {
  int8_t *to = features;
  for (int y = 0; y < SIDE - 2; y++) {
    for (int x = 0; x < SIDE - 2; x++) {
      for (int channel = 0; channel < CHANNELS; channel += 4, to += 4) {
        int32x4_t sums = vdupq_n_s32(0);
        for (int tap = 0; tap < 9; tap++)
          sums = vaddq_s32(sums, vmulq_s32(vldrbq_s32(&image[y + tap / 3][x + tap % 3][channel]), vldrbq_s32(&taps[tap][channel])));
        store_requantised(to, sums, 7);
      }
    }
  }
}

static void dense(int8_t *to, int outputs, const int8_t *from, int inputs, const int8_t *weights) {
  static int32_t sums[HIDDEN];
  for (int row = 0; row < outputs; row++, weights += inputs) {
    int32_t sum = 0;
    for (int i = 0; i < inputs; i += 16) {
      mve_pred16_t p = vctp8q(inputs - i);
      sum = vmladavaq_p_s8(sum, vldrbq_z_s8(from + i, p), vldrbq_z_s8(weights + i, p), p);
    }
    sums[row] = sum;
  }
  for (int row = 0; row < outputs; row += 4) store_requantised(to + row, vld1q_s32(sums + row), 10);
}

static void fill(void *to, unsigned count) { while (count--) ((int8_t *)to)[count] = next_random(); }

static uint32_t kernel(void) {
  uint32_t result = 0;
  fill(taps, sizeof taps), fill(first, sizeof first), fill(second, sizeof second);
  for (int round = 0; round < 2500; round++) {
    fill(image, sizeof image);
    convolve();
    dense(hidden, HIDDEN, features, FEATURES, first);
    dense(scores, CLASSES, hidden, HIDDEN, second);
    result = result * 31 + scores[round % CLASSES];
  }
  return result;
}
