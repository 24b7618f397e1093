/* libm and printf, in double, single and half precision. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include "system.h"

static double (*const doubles[])(double) = {sin, cos, tan, exp, log, sqrt, cbrt, atan, erf, floor, round, rint, tgamma};
static float (*const singles[])(float) = {sinf, cosf, tanf, expf, logf, sqrtf, tanhf, asinf, ceilf, truncf, log1pf};
static volatile double edges[] = {0.0, -0.0, 1e-310, 1e-40, 0.5, -2.5, 88.8, 710, 1e22, 1e308, INFINITY, NAN};

#define EACH(array) for (unsigned i = 0; i < sizeof array / sizeof *array; i++)

static double sample(int n) { return n < 12 ? edges[n] : ldexp((int32_t)next_random(), n % 12 - 36); }

int main(void) {
  static double wide[300];
  static float narrow[300];
  static __fp16 halves[300];
  EACH(doubles) {
    for (int n = 0; n < 300; n++) wide[n] = doubles[i](sample(n));
    printf("double %u: %08lx %.17g\n", i, hash(wide, sizeof wide), wide[20]);
  }
  EACH(singles) {
    for (int n = 0; n < 300; n++) halves[n] = narrow[n] = singles[i](sample(n));
    printf("single %u: %08lx %08lx %.9g\n", i, hash(narrow, sizeof narrow), hash(halves, sizeof halves), narrow[20]);
  }
  EACH(edges) printf("%e %g %.3f\n", edges[i], fma(edges[i], 1.1, -edges[i]), fmin(edges[i], 3));

  float x = 0.3f, y = 0;
  for (int n = 0; n < 20000; n++) x = 3.9f * x * (1 - x), y += x > 0.5f ? x / 3 : -(int)(100 * x);
  printf("chaos %.9g %.9g, %.15g %.15g\n", x, y, pow(strtod("1.0000001", 0), 1e7), fmod(1e18, 7.3));
  printf("FPSCR %08lx\n", ({ unsigned long flags; __asm volatile("vmrs %0, fpscr" : "=r"(flags)); flags & 0x9f; }));
  return 0;
}
