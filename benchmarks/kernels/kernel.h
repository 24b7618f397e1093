/* Start-up for a kernel, which has no initialised data. It prints the kernel's result by semihosting. */
#include <stdint.h>

static uint32_t kernel(void);

static uint32_t next_random(void) {
  static uint32_t state;
  state = state * 1664525 + 1013904223;
  return state >> 8;
}

static void semihost(int call, const void *argument) {
  register int r0 __asm("r0") = call;
  register const void *r1 __asm("r1") = argument;
  __asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

__attribute__((noinline)) static void report(void) {
  static char text[10];
  uint32_t result = kernel();
  for (int digit = 0; digit < 8; digit++) text[digit] = "0123456789abcdef"[result >> (28 - 4 * digit) & 15];
  text[8] = '\n';
  semihost(0x04, text);
}

void reset(void) {
  *(volatile uint32_t *)0xe000ed88 = 0xf << 20; /* CPACR */
  __asm volatile("dsb\n isb" ::: "memory");
  report();
  for (;;) semihost(0x18, (void *)0x20026);
}

extern char stack_top[];
__attribute__((section(".vectors"), used)) static const void *const vectors[16] = {stack_top, reset, [2 ... 15] = reset};
