/* Priorities, masks, faults and their status registers, the MPU, stack limits, lazy stacking, and code that is rewritten. */
#include <setjmp.h>
#include <stdio.h>
#include "system.h"

#define STEP(label, ...) do { log_length = 0; __VA_ARGS__; barrier(); printf("%s: %.*s\n", label, log_length, log); } while (0)
#define FAULT(label, ...) do { if (!setjmp(recovery)) { __VA_ARGS__; barrier(); puts("no fault"); } else report(label); } while (0)

static char log[200];
static volatile int log_length, pends_next = -1, uses_fpu;
static volatile uint32_t seen[6];
static jmp_buf recovery;
static uint64_t spare_stack[200];
static uint32_t guarded[16] __attribute__((aligned(32)));

static void note(char letter) { log[log_length++] = letter; }

void interrupt(void) {
  int line = READ(ipsr) - 16, next = pends_next;
  note('0' + line);
  seen[0] = FPCCR & 0xb, seen[1] = (uint32_t)__builtin_return_address(0), seen[3] = NVIC_IABR, seen[4] = ICSR & 0x1ff9ff;
  if (uses_fpu) __asm volatile("vmov.f32 s0, #2.0" ::: "s0", "memory");
  seen[2] = FPCCR & 1;
  pends_next = -1;
  if (next >= 0) STIR = next, barrier();
  note('.');
}

void nmi(void) { note('N'); }
void pendsv(void) { note('P'); }
void systick(void) { note('T'); }
void svc(void) { note('S'); WRITE(control, READ(control) & ~1); }

static void recover(void) { longjmp(recovery, 1); }

/* Notes the fault, and returns to `recover` through a new frame. */
uint32_t *take_fault(void) {
  seen[0] = READ(ipsr), seen[1] = CFSR, seen[2] = HFSR;
  seen[3] = seen[1] & 0x80 ? MMFAR - (uint32_t)guarded : seen[1] & 0x8000 ? BFAR : 0;
  CFSR = seen[1], HFSR = seen[2], MPU_CTRL = 0, CPACR = 0xf << 20, CCR &= ~0x18, FPCCR &= ~1;
  WRITE(control, 0), WRITE(primask, 0), WRITE(psplim, 0);
  uint32_t *frame = (uint32_t *)(spare_stack + 190);
  frame[6] = (uint32_t)recover & ~1, frame[7] = 1 << 24;
  return frame;
}

__attribute__((naked)) void fault(void) { __asm("bl take_fault\n mov sp, r0\n mvn lr, #6\n bx lr"); }

static void report(const char *label) {
  printf("%s: exception %lu, CFSR %lx, HFSR %lx, address %lx\n", label, seen[0], seen[1], seen[2], seen[3]);
}

static void guard(uint32_t attributes) {
  MPU_MAIR0 = 0x44, MPU_RNR = 3, MPU_RBAR = (uint32_t)guarded | attributes, MPU_RLAR = (uint32_t)guarded | 1, MPU_CTRL = 5;
  barrier();
}

static void priorities(void) {
  NVIC_IPR[0] = 0x80, NVIC_IPR[1] = 0x40, NVIC_IPR[2] = 0x60, NVIC_IPR[3] = 0x40, SHPR[14] = 0xf0;
  STEP("disabled", NVIC_ISPR = 1);
  STEP("enabled", NVIC_ISER = 15);
  STEP("order", WRITE(primask, 1), ICSR = PENDSVSET, NVIC_ISPR = 15, barrier(), note('|'), WRITE(primask, 0));
  STEP("nested", pends_next = 1, STIR = 0);
  printf("EXC_RETURN %lx, active %lx, ICSR %lx\n", seen[1] & ~0x10, seen[3], seen[4]);
  STEP("chained", pends_next = 2, STIR = 1);
  STEP("pre-empts", pends_next = 1, STIR = 2);
  STEP("same group", AIRCR = 0x05fa0500, pends_next = 1, STIR = 2, barrier(), AIRCR = 0x05fa0000);
  STEP("BASEPRI", WRITE(basepri, 0x60), WRITE(basepri_max, 0x90), NVIC_ISPR = 7, barrier(), note('|'), WRITE(basepri, 0));
  STEP("FAULTMASK", WRITE(faultmask, 1), STIR = 1, ICSR = NMIPENDSET, barrier(), note('|'), WRITE(faultmask, 0));
  STEP("cleared", WRITE(primask, 1), NVIC_ISPR = 3, NVIC_ICPR = 2, WRITE(primask, 0));
  STEP("WFI, masked", WRITE(primask, 1), SYST_RVR = 5000, SYST_CVR = 0, SYST_CSR = 7; __asm volatile("wfi");
       note('0' + (SYST_CSR >> 16)), SYST_CSR = 0, WRITE(primask, 0));
  STEP("SEV", __asm volatile("sev\n wfe"); note('w'));
  STEP("unprivileged", WRITE(control, READ(control) | 1), WRITE(primask, 1), note('0' + READ(primask)); __asm volatile("svc 0"));
}

static void lazy_stacking(void) {
  for (uses_fpu = 0; uses_fpu < 2; uses_fpu++) {
    uint32_t kept;
    __asm volatile("vmov.f32 s0, #7.0\n str %2, [%1]\n dsb\n isb\n vmov %0, s0" : "=r"(kept) : "r"(&STIR), "r"(0) : "s0", "memory");
    printf("lazy: FPCCR %lx then %lx, EXC_RETURN %lx, s0 %lx\n", seen[0], seen[2], seen[1], kept);
  }
}

static void faults(void) {
  volatile uint32_t *words = guarded;
  FAULT("undefined", __asm volatile("udf 1"));
  FAULT("even address", ((void (*)(void))0x100)());
  FAULT("no memory", REGISTER(0x0ff00004));
  FAULT("jump to a device", ((void (*)(void))0x40000001)());
  FAULT("division", CCR |= 0x10, barrier(); __asm volatile("udiv r0, r0, %0" ::"r"(0) : "r0"));
  FAULT("unaligned word", CCR |= 0x8, barrier(); __asm volatile("ldr r0, [%0, #1]" ::"r"(guarded) : "r0"));
  FAULT("unaligned pair", __asm volatile("ldm %0, {r0, r1}" ::"r"((char *)guarded + 2) : "r0", "r1"));
  FAULT("FPU off", CPACR = 0, barrier(); __asm volatile("vmov r0, s0" ::: "r0"));
  FAULT("read-only", guard(6), words[8] = words[1], words[7] = 1);
  FAULT("never executed", guard(3), ((void (*)(void))((uint32_t)guarded | 1))());
  FAULT("unprivileged load", guard(0); __asm volatile("ldrt r0, [%0, #4]" ::"r"(guarded) : "r0"));
  FAULT("unprivileged system access", WRITE(control, READ(control) | 1), NVIC_ISER = 1);
  FAULT("masked SVC", WRITE(primask, 1); __asm volatile("svc 0"));
  FAULT("stack limit", WRITE(psp, spare_stack + 60), WRITE(psplim, spare_stack + 20);
        __asm volatile("msr control, %0\n isb\n 1: push {r0-r3}\n b 1b" ::"r"(2)));
}

static void rewritten_code(void) {
  static volatile uint16_t code[] = {0, 0x4770};
  unsigned total = 0;
  for (int step = 1; step < 9; step++) {
    code[0] = 0x3000 + step;
    barrier();
    for (int call = 0; call < 1000; call++) total = ((unsigned (*)(unsigned))((uint32_t)code | 1))(total);
  }
  printf("rewritten: %u\n", total);
}

int main(void) {
  priorities();
  lazy_stacking();
  faults();
  SHCSR |= 7 << 16;
  faults();
  rewritten_code();
  return 0;
}
