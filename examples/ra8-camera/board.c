/* Clocks, a button, and a console on SCI9. The board has a 20 MHz crystal. */
#include "firmware.h"
#include "ra8d1.h"

#define CORE_KHZ 480000
#define BUTTON PIN(0, 8)

static void start_clocks(void)
{
    PRCR = PRCR_UNLOCKED;
    MOSCCR = 0;
    while (!(OSCSF & OSCSF_MOSCSF)) {}
    /* 20 MHz times 48, and each output a half of that. */
    PLLCCR = (48 - 1) << 8;
    PLLCCR2 = 0x111;
    PLLCR = 0;
    while (!(OSCSF & OSCSF_PLLSF)) {}
    FLWT = 4;
    /* A digit each, as a power of two: FCLK, ICLK, PCLKE, BCLK, then PCLKA to PCLKD. */
    SCKDIVCR = 0x31122332;
    SCKSCR = CLOCK_PLL1P;
    PRCR = PRCR_LOCKED;
}

/* 115200 baud from PCLKA's 120 MHz. */
static void start_console(void)
{
    MSTPCRB &= ~MSTPCRB_SCI9;
    PFS(PIN(2, 8)) = PFS(PIN(2, 9)) = PFS_FUNCTION(PSEL_SCI);
    SCI_CCR3 = CCR3_PCLK_8N1;
    SCI_CCR2 = (65 - 1) << 8 | CCR2_BGDM;
    SCI_CCR0 = CCR0_TE | CCR0_RE;
}

void board_start(void)
{
    start_clocks();
    PWPRS = 0;
    PWPRS = PWPRS_PFSWE;
    PFS(BUTTON) = PFS_PULL_UP;
    start_console();
    CCR |= CCR_DC;
}

/* A Cortex-M85 takes one cycle for each turn of this loop. */
void delay_ms(uint32_t milliseconds)
{
    uint32_t turns = milliseconds * CORE_KHZ;
    __asm__ volatile("1: sub %0, %0, #1\n cmp %0, #0\n bne 1b" : "+r"(turns) : : "cc");
}

bool button_is_pressed(void)
{
    return !(PFS(BUTTON) & PFS_PIDR);
}

static void put(char letter)
{
    while (!(SCI_CSR & CSR_TDRE)) {}
    SCI_TDR = (uint8_t)letter;
}

void print(const char *text)
{
    while (*text) put(*text++);
}

void print_number(uint32_t number)
{
    if (number >= 10) print_number(number / 10);
    put((char)('0' + number % 10));
}

char read_key(void)
{
    return SCI_CSR & CSR_RDRF ? (char)SCI_RDR : 0;
}
