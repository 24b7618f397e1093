#include "firmware.h"
#include "ra8d1.h"

/* From ra8d1.ld. */
extern uint32_t data_in_flash[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];

void reset_handler(void)
{
    CPACR |= CPACR_FPU;
    __asm__ volatile("isb" ::: "memory");
    const uint32_t *from = data_in_flash;
    for (volatile uint32_t *to = data_start; to < data_end; to++) *to = *from++;
    for (volatile uint32_t *to = bss_start; to < bss_end; to++) *to = 0;
    main();
    for (;;) {}
}

static void fault_handler(void)
{
    for (;;) {}
}

static const struct {
    uint32_t *stack;
    void (*exceptions[15])(void);
    void (*interrupts[1])(void);
} vectors __attribute__((section(".vectors"), used)) = {
    .stack = stack_top,
    .exceptions = {reset_handler, fault_handler, fault_handler, fault_handler, fault_handler, fault_handler},
    .interrupts = {camera_interrupt},
};
