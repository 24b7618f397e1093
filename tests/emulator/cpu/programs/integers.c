/* Integer code of the kinds that compilers turn into table branches, IT blocks, long arithmetic and exclusives. */
#include <setjmp.h>
#include <stdint.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "system.h"

static int ascending(const void *a, const void *b) { return (*(int *)a > *(int *)b) - (*(int *)a < *(int *)b); }
static unsigned ackermann(unsigned m, unsigned n) { return m ? ackermann(m - 1, n ? ackermann(m, n - 1) : 1) : n + 1; }

static uint64_t step(uint64_t a, uint32_t b) {
  switch (b % 12) {
    case 0: return a + b;
    case 1: return a - ((uint64_t)b << 20);
    case 2: return a * (b | 1);
    case 3: return a ^ a / (b | 1);
    case 4: return a + (int64_t)a % (int32_t)(b | 1);
    case 5: return a ^ a << (b >> 26);
    case 6: return a ^ (int64_t)a >> (b >> 26);
    case 7: return __builtin_bswap64(a);
    case 8: return a + __builtin_clzll(a | 1) + __builtin_ctz(b) + __builtin_popcount(b);
    case 9: return a + (int64_t)(int16_t)b * (int8_t)a;
    case 10: return (int32_t)a < (int32_t)b ? ~a : -a;
    default: return a >> 7 | a << 57;
  }
}

struct __attribute__((packed)) record { unsigned kind : 3; int delta : 11; uint32_t value; uint16_t check; };

static jmp_buf escape;
static void descend(int depth) { if (depth == 40) longjmp(escape, depth); else descend(depth + 1); puts("not reached"); }

int main(void) {
  static int numbers[3000];
  for (int i = 0; i < 3000; i++) numbers[i] = next_random();
  qsort(numbers, 3000, sizeof(int), ascending);
  printf("sorted %d %d %08lx\n", numbers[0], numbers[2999], hash(numbers, sizeof numbers));
  printf("ackermann %u\n", ackermann(2, 150));

  uint64_t state = 1;
  for (int i = 0; i < 30000; i++) state = step(state, next_random());
  printf("long %08lx%08lx\n", (unsigned long)(state >> 32), (unsigned long)state);

  static struct record records[101];
  for (int i = 0; i < 101; i++) records[i] = (struct record){i, -7 * i, next_random(), i * i};
  memmove((char *)records + 3, records, sizeof records - 3);
  long total = 0;
  for (int i = 0; i < 101; i++) total += records[i].kind * records[i].delta + (records[i].value >> 20) - records[i].check;
  printf("packed %ld\n", total);

  static atomic_uint counter;
  static atomic_uchar small;
  for (unsigned i = 0; i < 5000; i++) {
    unsigned expected = i % 7 ? atomic_fetch_add(&counter, i) + i : 0;
    atomic_compare_exchange_strong(&counter, &expected, expected ^ atomic_exchange(&small, i));
  }
  printf("atomic %u\n", atomic_load(&counter));

  int depth = setjmp(escape);
  if (!depth) descend(0);
  printf("longjmp %d, %s, %ld\n", depth, strstr("one needle here", "need"), strtol("-0x7ab", 0, 0));
  return 0;
}
