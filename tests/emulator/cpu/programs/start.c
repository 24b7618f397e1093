/* Start-up, and a console by semihosting. A program defines the handlers that it needs. */
#include <stdio.h>
#include <string.h>
#include "system.h"

extern char data_start[], data_end[], data_image[], end[], stack_top[];
int main(void);

static void semihost(int call, const void *argument) {
  register int r0 __asm("r0") = call;
  register const void *r1 __asm("r1") = argument;
  __asm volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

int _write(int file, const char *bytes, int count) {
  for (int done = 0; done < count; done += 64) {
    char text[65] = {0};
    memcpy(text, bytes + done, count - done < 64 ? count - done : 64);
    semihost(0x04, text);
  }
  return count;
}

void _exit(int status) {
  fflush(stdout);
  for (;;) semihost(0x18, (void *)0x20026);
}

__attribute__((noinline)) static void start(void) {
  memcpy(data_start, data_image, data_end - data_start);
  _exit(main());
}

void reset(void) {
  CPACR = 0xf << 20;
  barrier();
  start();
}

void unexpected(void) {
  printf("unexpected exception %lu, CFSR %08lx\n", (unsigned long)(ICSR & 0x1ff), (unsigned long)CFSR);
  _exit(1);
}

#define HANDLER(name) void name(void) __attribute__((weak, alias("unexpected")))
HANDLER(nmi);
HANDLER(fault);
HANDLER(svc);
HANDLER(pendsv);
HANDLER(systick);
HANDLER(interrupt);

__attribute__((section(".vectors"), used)) static const void *const vectors[] = {
    stack_top, reset, nmi, fault, fault, fault, fault, [11] = svc, [14] = pendsv, systick, [16 ... 23] = interrupt};
