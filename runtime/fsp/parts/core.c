/* The Cortex-M85: its interrupt masks, the number of the running exception, WFI, BKPT and the switch of its data cache. */

#define FIRST_INTERRUPT 16

uint32_t ceu_arm_primask, ceu_arm_basepri, ceu_arm_exception;

/* In the NVIC: a byte for each interrupt. The lower it is, the more urgent. */
#define PRIORITIES ((volatile uint8_t *)0xe000e400)

/* Assumed: the other interrupts have the CEU's priority. */
void ceu_arm_apply_masks(void)
{
#ifdef VECTOR_NUMBER_CEU_CEUI
    const uint32_t priority = PRIORITIES[VECTOR_NUMBER_CEU_CEUI];
#else
    const uint32_t priority = 0;
#endif
    ceu_mask_interrupt(ceu_arm_primask || (ceu_arm_basepri != 0 && priority >= ceu_arm_basepri));
}

/* FSP's drivers find their instance by the number of the exception. */
static void take_exception(int interrupt, void (*handler)(void))
{
    const uint32_t outer = ceu_arm_exception;
    ceu_arm_exception = (uint32_t)(FIRST_INTERRUPT + interrupt);
    handler();
    ceu_arm_exception = outer;
}

void ceu_arm_bkpt(void)
{
    ceu_kit_report("breakpoint", "BKPT");
}

void ceu_arm_dcache(int enabled)
{
#ifdef SCB_CCR_DC_Msk
    /* Programs look here to see whether maintenance is needed. */
    SCB->CCR = enabled ? SCB->CCR | SCB_CCR_DC_Msk : SCB->CCR & ~SCB_CCR_DC_Msk;
#endif
    ceu_dcache_enable(enabled);
}

/* See ceu_arm_assembly.h. */
static int run_arm_instruction(const uint8_t *next)
{
    static const uint8_t NOPL[] = {0x0f, 0x1f, 0x40};
    if (memcmp(next, NOPL, sizeof NOPL) != 0) return false;
    switch (next[sizeof NOPL]) {
    case CEU_ARM_BKPT: ceu_arm_bkpt(); return true;
    case CEU_ARM_WFI: ceu_arm_wfi(); return true;
    case CEU_ARM_MASKS: ceu_arm_apply_masks(); return true;
    case CEU_ARM_UNKNOWN: ceu_kit_report("assembly", "Arm"); return true;
    default: return false;
    }
}

void R_BSP_SoftwareDelay(uint32_t count, bsp_delay_units_t microseconds)
{
    ceu_delay_us((uint64_t)count * microseconds);
}

#ifdef BSP_STARTUP_CPUCLK_HZ
uint32_t SystemCoreClock = BSP_STARTUP_CPUCLK_HZ;
#else
uint32_t SystemCoreClock = 480000000;
#endif

void SystemCoreClockUpdate(void)
{
}

/* Drivers divide by it, and nothing here depends on the answer. */
static uint32_t any_source_clock(void)
{
    return SystemCoreClock;
}
EXPORT(R_BSP_SourceClockHzGet, any_source_clock)
