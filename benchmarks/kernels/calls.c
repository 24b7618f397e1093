/* Calls and branches: recursion, a sort through a comparison function, and a small bytecode machine. */
#include "kernel.h"

static uint32_t numbers[2048];
static uint8_t program[4096];

__attribute__((noinline)) static uint32_t fibonacci(uint32_t n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static int is_before(uint32_t a, uint32_t b) { return a < b; }

__attribute__((noinline)) static void sort(uint32_t *items, int count, int (*volatile before)(uint32_t, uint32_t)) {
  if (count < 2) return;
  uint32_t pivot = items[count / 2];
  int low = 0, high = count - 1;
  while (low <= high) {
    while (before(items[low], pivot)) low++;
    while (before(pivot, items[high])) high--;
    if (low > high) break;
    uint32_t moved = items[low];
    items[low++] = items[high];
    items[high--] = moved;
  }
  sort(items, high + 1, before);
  sort(items + low, count - low, before);
}

static uint32_t interpret(uint32_t a) {
  uint32_t b = 1;
  for (unsigned at = 0; at < sizeof program; at++) {
    switch (program[at]) {
      case 0: a += b; break;
      case 1: b ^= a >> 3; break;
      case 2: if (a & 4) at++; break;
      case 3: a = a * 5 + 1; break;
      case 4: b += a / (b | 1); break;
      case 5: a = a < b ? a + 7 : a - b; break;
      default: b = b << 1 | b >> 31;
    }
  }
  return a ^ b;
}

static uint32_t kernel(void) {
  uint32_t result = 0;
  for (unsigned at = 0; at < sizeof program; at++) program[at] = next_random() % 7;
  for (int round = 0; round < 700; round++) {
    for (int i = 0; i < 2048; i++) numbers[i] = next_random();
    sort(numbers, 2048, is_before);
    result += numbers[round] + fibonacci(20 + round % 2);
    for (int pass = 0; pass < 8; pass++) result = interpret(result);
  }
  return result;
}
