/* Threads that SysTick pre-empts in the middle of floating-point and vector work. What they find must not depend on when. */
#include <math.h>
#include <stdio.h>
#include "system.h"

#define THREADS 4
#define STACK_WORDS 512

struct thread { uint32_t *sp; volatile int done; double result; uint64_t stack[STACK_WORDS / 2]; };
static struct thread threads[THREADS + 1];
static int current = THREADS;
static volatile unsigned switches;

void systick(void) {
  static volatile float noise = 1;
  if (switches % 3 == 0) noise = noise * 1.0001f + 3;
  ICSR = PENDSVSET;
}

uint32_t *switch_thread(uint32_t *sp) {
  threads[current].sp = sp;
  current = (current + 1) % (THREADS + 1);
  switches++;
  WRITE(psplim, threads[current].stack);
  return threads[current].sp;
}

__attribute__((naked)) void pendsv(void) {
  __asm("mrs r0, psp\n tst lr, #16\n it eq\n vstmdbeq r0!, {s16-s31}\n stmdb r0!, {r4-r11, lr}\n"
        "bl switch_thread\n"
        "ldmia r0!, {r4-r11, lr}\n tst lr, #16\n it eq\n vldmiaeq r0!, {s16-s31}\n msr psp, r0\n bx lr");
}

void svc(void) { ICSR = PENDSVSET; }

static void work(int id) {
  static int16_t ramps[THREADS][203];
  double sum = 0;
  float x = 0.1f * (id + 1);
  for (int round = 0; round < 600 || switches < 60; round++) {
    int total = 0;
    if (id % 2 == 0) for (int i = 0; i < 203; i++) total += (ramps[id][i] += i ^ round) * 3;
    if (id > 0) for (int i = 0; i < 20; i++) x = 3.7f * x * (1 - x);
    sum += total + (id == 3 ? sin(x) : x);
    if (round % 100 == 7) __asm volatile("svc 1");
    if (round == 599) threads[id].result = sum;
  }
  threads[id].done = 1;
  for (;;) __asm volatile("wfi");
}

__attribute__((used)) void supervise(void) {
  SYST_RVR = 2999;
  SYST_CSR = 7;
  for (int id = 0; id < THREADS; id++) while (!threads[id].done) __asm volatile("wfi");
  SYST_CSR = 0;
  for (int id = 0; id < THREADS; id++) printf("thread %d: %.17g\n", id, threads[id].result);
  void _exit(int);
  _exit(0);
}

int main(void) {
  setvbuf(stdout, 0, _IOLBF, 128);
  for (int id = 0; id < THREADS; id++) {
    uint32_t *sp = (uint32_t *)threads[id].stack + STACK_WORDS - 17;
    sp[8] = 0xfffffffd, sp[9] = id, sp[15] = (uint32_t)work & ~1, sp[16] = 1 << 24;
    threads[id].sp = sp;
  }
  SHPR[14] = 0xf0, SHPR[15] = 0x80;
  __asm volatile("msr psp, %0\n msr control, %1\n isb\n b supervise" ::"r"(threads[THREADS].stack + STACK_WORDS / 2), "r"(2));
}
