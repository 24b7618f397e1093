/* SysTick and the cycle counter. Their registers are plain RAM, so an alarm looks at them and keeps them moving. */

/* In nanoseconds: how often, while a counter runs and while none does. */
#define COUNTING_STEP 10000
#define IDLE_STEP 100000

static uint64_t cycles_at(uint64_t time)
{
    return (uint64_t)((unsigned __int128)time * SystemCoreClock / 1000000000);
}

#ifdef SysTick_CTRL_ENABLE_Msk
extern void SysTick_Handler(void) __attribute__((weak));

static bool systick_is(uint32_t bits)
{
    return (SysTick->CTRL & bits) == bits && SysTick->LOAD > 0;
}

static uint64_t systick_period(void)
{
    return (SysTick->LOAD + (uint64_t)1) * 1000000000 / SystemCoreClock + 1;
}

static void on_systick(ceu_alarm *alarm)
{
    if (!systick_is(SysTick_CTRL_ENABLE_Msk | SysTick_CTRL_TICKINT_Msk)) return;
    /* From when it was due, so that no tick is lost when a poll of the CEU skips ahead. */
    ceu_kit_alarm(alarm, alarm->at + systick_period());
    take_exception(SysTick_IRQn, SysTick_Handler);
}

static bool move_systick(uint64_t now, uint64_t cycles)
{
    static ceu_alarm tick = {.handler = on_systick};
    const uint64_t period = SysTick->LOAD + (uint64_t)1;
    if (!systick_is(SysTick_CTRL_ENABLE_Msk)) return false;
    SysTick->VAL = (uint32_t)((SysTick->VAL + period - cycles % period) % period);
    if (systick_is(SysTick_CTRL_TICKINT_Msk) && SysTick_Handler && !tick.set && !tick.running)
        ceu_kit_alarm(&tick, now + systick_period());
    return true;
}
#endif

/* Only the last region that was written can be seen, so with the MPU on any memory may be uncached. */
static void watch_mpu(void)
{
#ifdef MPU_CTRL_ENABLE_Msk
    static bool seen;
    if (seen || !(MPU->CTRL & MPU_CTRL_ENABLE_Msk)) return;
    seen = true;
    ceu_kit_report("mpu", "on");
#endif
}

static void move_counters(ceu_alarm *alarm)
{
    static uint64_t last;
    const uint64_t now = ceu_kit_time(), cycles = cycles_at(now) - cycles_at(last);
    bool counting = false;
    last = now;
#ifdef DWT_CTRL_CYCCNTENA_Msk
    counting = DWT->CTRL & DWT_CTRL_CYCCNTENA_Msk;
    if (counting) DWT->CYCCNT += (uint32_t)cycles;
#endif
#ifdef SysTick_CTRL_ENABLE_Msk
    counting = move_systick(now, cycles) || counting;
#endif
    (void)cycles;
    watch_mpu();
    ceu_kit_alarm(alarm, now + (counting ? COUNTING_STEP : IDLE_STEP));
}

static ceu_alarm counters = {.handler = move_counters, .unseen = true};

void ceu_arm_wfi(void)
{
    /* SysTick may have been started just now, and be what ends the sleep. */
    ceu_kit_alarm(&counters, 0);
    ceu_wait_for_interrupt();
}
