#include <string.h>

#include "Checksum.h"
#include "SEGGER_RTT/SEGGER_RTT.h"
#include "hal_data.h"
#include "inference.h"

#define SAY(...) SEGGER_RTT_printf(0, __VA_ARGS__)
#define IS(name) (strcmp(line, name "\n") == 0)
#define BYTES (320 * 240 * 2)

static uint8_t frame[BYTES] __ALIGNED(32);
static uint8_t uncached[BYTES] __attribute__((section(".nocache"))) __ALIGNED(32);
static uint8_t in_sdram[BYTES] __attribute__((section(".sdram"))) __ALIGNED(32);
/* In a section of their own they lie together. */
static uint8_t before[8] __attribute__((section(".shared"), used)) __ALIGNED(32);
static uint8_t crowded[BYTES] __attribute__((section(".shared"), used)) __ALIGNED(8);
static uint8_t after[8] __attribute__((section(".shared"), used)) __ALIGNED(8);

static uint8_t too_many[6][BYTES] __ALIGNED(32);

static volatile bool captured, sent;
static volatile i2c_master_event_t i2c_event;
static volatile unsigned ticks;
static int warm_starts;

void R_BSP_WarmStart(int event) { warm_starts = warm_starts * 10 + event + 1; }
void SysTick_Handler(void) { ticks++; }
void on_capture(capture_callback_args_t *arguments) { captured = arguments->event & CEU_EVENT_FRAME_END; }
void on_i2c(i2c_master_callback_args_t *arguments) { i2c_event = arguments->event; }
static void on_uart(uart_callback_args_t *arguments) { sent = arguments->event == UART_EVENT_TX_COMPLETE; }

/* It clears the event after starting the transfer, which works only if the callback comes later. */
static bool i2c_ends(void)
{
    i2c_event = 0;
    while (!i2c_event) {}
    return i2c_event != I2C_MASTER_EVENT_ABORTED;
}

static void sensor_write(uint16_t number, uint8_t value)
{
    uint8_t bytes[] = {number >> 8, number, value};
    R_IIC_MASTER_Write(&g_sccb_ctrl, bytes, sizeof bytes, false);
    if (!i2c_ends()) __asm("BKPT #0\n");
}

static unsigned sensor_read(uint16_t number)
{
    uint8_t bytes[] = {number >> 8, number};
    g_i2c_master_on_iic.write(&g_sccb_ctrl, bytes, sizeof bytes, true);
    if (!i2c_ends()) __BKPT(0);
    g_i2c_master_on_iic.read(&g_sccb_ctrl, bytes, 1, false);
    i2c_ends();
    return bytes[0];
}

/* QVGA in RGB565, from the whole array. */
static void set_up_sensor(void)
{
    static const uint16_t TABLE[][2] = {
        {0x3017, 0xff}, {0x3018, 0xff}, {0x3103, 0x03}, {0x3808, 0x01}, {0x3809, 0x40}, {0x380a, 0x00},
        {0x380b, 0xf0}, {0x4300, 0x6f}, {0x501f, 0x01}, {0x5001, 0x21}, {0x4740, 0x21}, {0x5000, 0x07}, {0x3035, 0x41},
    };
    SAY("id %02x%02x\n", sensor_read(0x300a), sensor_read(0x300b));
    for (unsigned row = 0; row < sizeof TABLE / sizeof *TABLE; row++) sensor_write(TABLE[row][0], TABLE[row][1]);
    R_BSP_SoftwareDelay(300, BSP_DELAY_UNITS_MILLISECONDS);
}

static void wait_for_frame(void)
{
    while (!captured) __asm volatile("wfi");
}

static void capture(uint8_t *buffer, int invalidated)
{
    captured = false;
    R_CEU_CaptureStart(&g_ceu0_ctrl, buffer);
    wait_for_frame();
    SCB_InvalidateDCache_by_Addr(buffer, invalidated);
}

static void critical_section(void)
{
    uint32_t outer, during;
    captured = false;
    __asm volatile("mrs %0, primask\n cpsid i" : "=r"(outer));
    during = __get_PRIMASK();
    R_CEU_CaptureStart(&g_ceu0_ctrl, uncached);
    R_BSP_SoftwareDelay(100, BSP_DELAY_UNITS_MILLISECONDS);
    SAY("mask %u %u, frame %d", outer, during, captured);
    __asm volatile("MSR PRIMASK, %0" : : "r"(outer));
    SAY(" %d\n", captured);
}

static void counters(void)
{
    SysTick->LOAD = SystemCoreClock / 1000 - 1;
    SysTick->CTRL = SysTick_CTRL_ENABLE_Msk | SysTick_CTRL_TICKINT_Msk;
    DWT->CTRL = DWT_CTRL_CYCCNTENA_Msk;
    while (ticks < 1) __WFI();
    DWT->CYCCNT = 0;
    while (ticks < 21) {}
    SysTick->CTRL = 0;
    SAY("%u ms\n", (DWT->CYCCNT + SystemCoreClock / 2000) / (SystemCoreClock / 1000));
}

static void uart(void)
{
    static sci_b_uart_instance_ctrl_t control;
    R_SCI_B_UART_Open(&control, &(uart_cfg_t){.p_callback = on_uart});
    R_SCI_B_UART_Write(&control, "by wire\n", 8);
    while (!sent) {}
    R_SCI_B_UART_Write(&control, "\1\2\3", 3);
}

/* The C library has functions by these names, and the runtime must not get these in their place. */
int read(int number) { return number; }
int write(int number) { return number; }
int poll(void) { return 0; }

char *itoa(int, char *, int);
int iprintf(const char *, ...);
void initialise_monitor_handles(void);

static void newlib(void)
{
    char text[2][12];
    initialise_monitor_handles();
    iprintf("%s %s %ld%% %3lx\n", itoa(-25, text[0], 10), itoa(-2, text[1], 16), (int32_t)-5, (uint32_t)10);
}

static void below_priority(uint8_t limit)
{
    ((volatile uint8_t *)0xe000e400)[VECTOR_NUMBER_CEU_CEUI] = 0x80;
    __set_BASEPRI(limit);
    captured = false;
    R_CEU_CaptureStart(&g_ceu0_ctrl, uncached);
    R_BSP_SoftwareDelay(100, BSP_DELAY_UNITS_MILLISECONDS);
    SAY("%x: frame %d\n", limit, captured);
    __set_BASEPRI(0);
}

static void play(const char *line)
{
    if (IS("frame")) capture(frame, BYTES), SAY("sum %08x\n", checksum(frame, BYTES));
    if (IS("endless")) for (;;) capture(frame, BYTES);
    if (IS("stale")) capture(frame, 0);
    if (IS("half")) capture(frame, BYTES / 2);
    if (IS("uncached")) capture(uncached, 0);
    if (IS("sdram")) capture(in_sdram, BYTES);
    if (IS("crowded")) capture(crowded, BYTES + before[0] + after[0]);
    if (IS("cache off")) SCB_DisableDCache();
    if (IS("mpu")) MPU->CTRL = MPU_CTRL_ENABLE_Msk;
    if (IS("sensor")) set_up_sensor();
    if (IS("expander")) R_IIC_MASTER_SlaveAddressSet(&g_sccb_ctrl, 0x43, 1), sensor_write(1, 7), SAY("kept %u\n", sensor_read(1));
    if (IS("others")) SAY("errors %d\n", R_ADC_Open(NULL) + g_adc_on_adc.close(NULL) + infer(frame));
    if (IS("start")) SAY("warm starts %d, open %d\n", warm_starts, g_sccb_ctrl.open != 0);
    if (IS("masked")) critical_section();
    if (IS("counters")) counters();
    if (IS("uart")) uart();
    if (IS("never")) captured = false, wait_for_frame();
    if (IS("disabled")) __disable_irq();
    if (IS("no event")) *(volatile uint32_t *)0x40348070 = 0;
    if (IS("too many")) capture(too_many[0], BYTES);
    if (IS("newlib")) newlib();
    if (IS("priority")) below_priority(0x90), below_priority(0x80);
    if (IS("divide")) SAY("%d\n", warm_starts / ticks);
    if (IS("fault")) __asm volatile("svc #1");
}

void hal_entry(void)
{
    R_IIC_MASTER_Open(&g_sccb_ctrl, &g_sccb_cfg);
    R_CEU_Open(&g_ceu0_ctrl, &g_ceu0_cfg);
    for (;;) {
        char line[32] = "";
        while (!SEGGER_RTT_HasKey()) {}
        SEGGER_RTT_Read(0, line, sizeof line - 1);
        if (IS("end")) return;
        play(line);
    }
}
