/* What FSP's start-up code does before main, as far as an application can tell. */

static const struct {
    uintptr_t address;
    size_t size;
} PLAIN_RAM[] = {
    {0x40000000, 0x01000000}, /* peripherals */
    {0x50000000, 0x01000000}, /* their non-secure addresses */
    {0xe0000000, 0x00100000}, /* the processor's own: NVIC, SCB, SysTick, DWT */
    {0x02c00000, 0x00500000}, /* option settings and the unique ID */
};

extern void (*const vector_table[])(void) __asm__("g_vector_table");

#ifdef VECTOR_NUMBER_CEU_CEUI
static void take_ceu_interrupt(void)
{
    take_exception(VECTOR_NUMBER_CEU_CEUI, vector_table[VECTOR_NUMBER_CEU_CEUI]);
}
#endif

/* The application's, if it has one, and the board's. */
extern void warm_start(int event) __asm__("R_BSP_WarmStart") __attribute__((weak));
extern void start_board(void *unused) __asm__("bsp_init") __attribute__((weak));

/* The values of bsp_warm_start_event_t. */
enum { AFTER_RESET, AFTER_CLOCKS, AFTER_C_RUNTIME };

/* After the runtime's own start, and before any constructor of the application's. */
__attribute__((constructor(102))) static void start_kit(void)
{
    size_t index;
    int event;
    for (index = 0; index < COUNT(PLAIN_RAM); index++) ceu_plain_ram(PLAIN_RAM[index].address, PLAIN_RAM[index].size);
    ceu_kit_report("kit", "FSP");
    ceu_kit_on_breakpoint(run_arm_instruction);
    ceu_kit_alarm(&counters, 0);
#ifdef VECTOR_NUMBER_CEU_CEUI
    ceu_on_interrupt(take_ceu_interrupt);
#endif
#if BSP_CFG_DCACHE_ENABLED
    ceu_arm_dcache(true);
#endif
    for (event = AFTER_RESET; warm_start && event <= AFTER_C_RUNTIME; event++) warm_start(event);
    if (start_board) start_board(NULL);
}
