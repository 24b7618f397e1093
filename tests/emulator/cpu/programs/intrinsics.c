/* Helium as signal-processing and neural-network libraries write it. */
#include <arm_mve.h>
#include <stdio.h>
#include "system.h"

static int8_t input[256], weights[64 * 256], output[256];
static int16_t samples[256], filtered[256];
static uint8_t pixels[256], planes[256];
static float signal[256], spectrum[256];

static void dense_layer(int inputs) {
  static int32_t sums[64];
  for (int row = 0; row < 64; row++) {
    int32_t sum = row * 100;
    for (int i = 0; i < inputs; i += 16) {
      mve_pred16_t p = vctp8q(inputs - i);
      sum = vmladavaq_p_s8(sum, vldrbq_z_s8(input + i, p), vldrbq_z_s8(weights + 256 * row + i, p), p);
    }
    sums[row] = sum;
  }
  for (int row = 0; row < 64; row += 4) {
    int32x4_t scaled = vrshlq_s32(vqrdmulhq_n_s32(vld1q_s32(sums + row), 1518500250), vdupq_n_s32(-8));
    vstrbq_s32(output + row, vminq_s32(vmaxq_s32(vaddq_n_s32(scaled, -3), vdupq_n_s32(-128)), vdupq_n_s32(127)));
  }
}

static int64_t filter(void) {
  int64_t energy = 0;
  for (int i = 0; i < 240; i += 8) {
    int16x8_t a = vld1q_s16(samples + i), b = vld1q_s16(samples + i + 3);
    int16x8_t narrow = vqrshrntq_n_s32(vqrshrnbq_n_s32(a, vmullbq_int_s16(a, b), 13), vmulltq_int_s16(a, b), 13);
    vst1q_s16(filtered + i, vqaddq_m_s16(a, narrow, vabsq_s16(b), vcmpgtq_s16(a, b)));
    energy = vmlaldavaxq_s16(energy, narrow, vhcaddq_rot90_s16(a, b));
  }
  return energy;
}

static uint32_t shuffle(void) {
  uint32_t total = 0;
  for (int i = 0; i < 256; i += 64) {
    uint8x16x4_t quad = vld4q_u8(pixels + i);
    uint8x16x2_t pair = {{vrhaddq_u8(quad.val[0], quad.val[2]), vrev32q_u8(quad.val[1])}};
    vst2q_u8(planes + i, pair);
    uint8x16_t gathered = vldrbq_gather_offset_u8(pixels, quad.val[3]);
    vstrbq_scatter_offset_u8(planes + i + 32, viwdupq_n_u8(6, 32, 2), gathered);
    total = vabavq_u8(vaddvaq_u8(total, gathered), quad.val[0], quad.val[1]) + vmaxvq_u8(0, gathered);
  }
  return total;
}

static float transform(void) {
  float32x4_t sum = vdupq_n_f32(0);
  for (int i = 0; i < 252; i += 4) {
    float32x4_t a = vld1q_f32(signal + i), b = vld1q_f32(signal + i + 4);
    float32x4_t product = vcmlaq_rot90_f32(vcmulq_f32(a, b), a, b);
    sum = vfmaq_f32(vmaxnmq_f32(sum, vrndnq_f32(a)), a, b);
#ifdef __clang__ /* GNU as 2.40 gives these conversions the wrong registers. */
    float16x8_t halves = vcvttq_f16_f32(vcvtbq_f16_f32(vreinterpretq_f16_f32(a), a), b);
    sum = vaddq_f32(sum, vcvttq_f32_f16(vmulq_f16(halves, halves)));
#endif
    vst1q_f32(spectrum + i, vpselq_f32(product, sum, vcmpltq_n_f32(a, 0.25f)));
  }
  return vminnmvq_f32(1e9f, sum);
}

int main(void) {
  for (unsigned i = 0; i < sizeof weights; i++) weights[i] = next_random();
  for (int round = 0; round < 24; round++) {
    for (int i = 0; i < 256; i++) input[i] = pixels[i] = samples[i] = next_random(), signal[i] = samples[i] / 9000.0f;
    dense_layer(233 + round);
    int64_t energy = filter();
    unsigned long total = shuffle();
    float least = transform();
    printf("%08lx %08lx %08lx %08lx %08lx %lu %.9g\n", hash(output, 256), hash(filtered, 512), hash(planes, 256),
           hash(spectrum, 1024), hash(&energy, 8), total, least);
  }
  return 0;
}
