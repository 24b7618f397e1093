/* Floating-point matrices: products in single precision, and elimination in double. */
#include "kernel.h"

#define N 48

static float a[N][N], b[N][N], c[N][N];
static double system_of[N][N];

static void multiply(void) {
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++) {
      float sum = 0;
      for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
  }
}

static double eliminate(void) {
  for (int i = 0; i < N; i++) for (int j = 0; j < N; j++) system_of[i][j] = c[i][j] + (i == j ? N : 0);
  for (int pivot = 0; pivot < N; pivot++) {
    for (int i = pivot + 1; i < N; i++) {
      double factor = system_of[i][pivot] / system_of[pivot][pivot];
      for (int j = pivot; j < N; j++) system_of[i][j] -= factor * system_of[pivot][j];
    }
  }
  return system_of[N - 1][N - 1];
}

static uint32_t kernel(void) {
  double total = 0;
  for (int i = 0; i < N; i++) for (int j = 0; j < N; j++) a[i][j] = next_random() / 2e7f, b[i][j] = next_random() / 3e7f - 0.25f;
  for (int round = 0; round < 1000; round++) {
    a[round % N][round / N] += 0.125f;
    multiply();
    total += eliminate();
  }
  return (uint32_t)(total * 4096);
}
