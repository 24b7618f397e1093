/*
 * Runs single instructions from a list of cases, and overwrites each case with the state that it left. A case runs
 * unprivileged, where the MPU lets it reach only its own code and a window of data, and ends in an exception.
 * cases.ts has the same layout.
 */
#include "system.h"

struct test_case {
  uint32_t r4_to_r11[8], s[32], fpscr, vpr;
  uint32_t frame[8], sp, cfsr, memory_hash, code[3];
};

#define ZONE ((uint16_t *)0x40000)
#define ZONE_BYTES 0x3000
#define SLOT ((volatile uint32_t *)0x41800)
#define WINDOW ((volatile uint32_t *)0x20008000)
#define WINDOW_WORDS 0x800
#define CASES ((struct test_case *)0x20010008)
#define CASE_COUNT REGISTER(0x20010000)
#define STACKING_FAULTS 0x101010
#define NEVER_EXECUTE 1
#define ANY_PRIVILEGE 2

struct test_case *current;

static int semihost(int call, uint32_t a, uint32_t b, uint32_t c) {
  uint32_t block[] = {a, b, c};
  register int r0 __asm("r0") = call;
  register uint32_t r1 __asm("r1") = call == 0x18 ? a : (uint32_t)block;
  __asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

/* Puts back what the window held, and gives a hash of the changes. */
static uint32_t restore_window(void) {
  uint32_t changes = 0, pattern = 0;
  for (int i = 0; i < WINDOW_WORDS; i++) {
    pattern += 0x9e3779b9;
    if (WINDOW[i] != pattern) changes = (changes + i) * 16777619 ^ WINDOW[i], WINDOW[i] = pattern;
  }
  return changes;
}

static void set_region(int number, uint32_t start, uint32_t bytes, uint32_t attributes) {
  MPU_RNR = number;
  MPU_RBAR = start | attributes;
  MPU_RLAR = (start + bytes - 32) | 1;
}

struct test_case *next_case(void) {
  if (current >= CASES) {
    current->sp = READ(psp);
    current->cfsr = CFSR;
    CFSR = current->cfsr;
    for (int i = 0; i < 8; i++) current->frame[i] = current->cfsr & STACKING_FAULTS ? 0 : ((uint32_t *)current->sp)[i];
  }
  current->memory_hash = restore_window();
  if (++current == CASES + CASE_COUNT) {
    semihost(0x05, semihost(0x01, (uint32_t) "results.bin", 5, 11), (uint32_t)CASES, CASE_COUNT * sizeof *CASES);
    semihost(0x18, 0x20026, 0, 0);
  }
  for (int i = 0; i < 3; i++) SLOT[i] = current->code[i];
  for (int i = 0; i < 8; i++) ((uint32_t *)current->sp)[i] = current->frame[i];
  WRITE(psp, current->sp);
  WRITE(control, 1);
  barrier();
  return current;
}

__attribute__((naked)) void handler(void) {
  __asm("ldr r0, =current\n ldr r0, [r0]\n"
        "stm r0!, {r4-r11}\n vstm r0!, {s0-s31}\n vmrs r1, fpscr\n vmrs r2, vpr\n stm r0, {r1, r2}\n"
        "mov r1, #0x40000\n vmsr fpscr, r1\n mov r1, #0\n vmsr vpr, r1\n"
        "bl next_case\n"
        "ldm r0!, {r4-r11}\n vldm r0!, {s0-s31}\n ldm r0, {r1, r2}\n vmsr fpscr, r1\n vmsr vpr, r2\n"
        "mvn lr, #2\n bx lr\n");
}

void reset(void) {
  CPACR = 0xf << 20;
  FPCCR = 0;
  for (int i = 0; i < ZONE_BYTES / 2; i++) ((volatile uint16_t *)ZONE)[i] = 0xde00 | (uint8_t)(i * 37);
  MPU_MAIR0 = 0x44;
  set_region(0, (uint32_t)ZONE, ZONE_BYTES, ANY_PRIVILEGE);
  set_region(1, (uint32_t)WINDOW, 4 * WINDOW_WORDS, ANY_PRIVILEGE | NEVER_EXECUTE);
  MPU_CTRL = 5;
  current = CASES - 1;
  barrier();
  __asm volatile("svc 0");
}

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {(void *)0x20008000, reset, [2 ... 15] = handler};
