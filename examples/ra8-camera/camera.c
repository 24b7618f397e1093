#include "firmware.h"
#include "ra8d1.h"

#define CEU_LINE 0

/* D0 to D7, then the clock, HD and VD. */
static const uint8_t camera_pins[] = {
    PIN(4, 0), PIN(4, 1), PIN(4, 5), PIN(4, 6), PIN(7, 0),  PIN(7, 1),
    PIN(7, 2), PIN(7, 3), PIN(7, 8), PIN(7, 9), PIN(7, 10),
};

#define ERRORS (CETCR_VBP | CETCR_CDTOF)

/* The flags that ended the capture. */
static volatile uint32_t outcome;

void camera_start(void)
{
    for (unsigned i = 0; i < COUNT_OF(camera_pins); i++) PFS(camera_pins[i]) = PFS_FUNCTION(PSEL_CEU);
    MSTPCRC &= ~MSTPCRC_CEU;

    CAPCR = CAPCR_BURST_256;
    CAMCR = CAMCR_DATA_SYNC_FETCH;
    CAMOR = 0;
    /* The window is in clocks, two to a pixel. */
    CAPWR = HALVES(HEIGHT, 2 * WIDTH);
    CFSZR = HALVES(HEIGHT, WIDTH);
    CDWDR = 2 * WIDTH;
    /* All three swaps together keep the bytes in the order in which they arrive. */
    CDOCR = CDOCR_CDS | CDOCR_COLS | CDOCR_COWS | CDOCR_COBS;
    CEIER = CETCR_CPE | ERRORS;

    IELSR(CEU_LINE) = EVENT_CEU;
    NVIC_ISER0 = BIT(CEU_LINE);
    delay_ms(1);
}

void camera_interrupt(void)
{
    const uint32_t flags = CETCR & (CETCR_CPE | ERRORS);
    /* A 0 clears a flag, and a 1 leaves it. */
    CETCR = ~flags;
    IELSR(CEU_LINE) &= ~IELSR_IR;
    outcome |= flags;
}

/* The CEU writes past the data cache, which may still hold the frame before. */
static void invalidate(const uint16_t *frame)
{
    for (unsigned at = 0; at < 2 * WIDTH * HEIGHT; at += CACHE_LINE) DCIMVAC = (uint32_t)frame + at;
    __asm__ volatile("dsb" ::: "memory");
}

void camera_capture(uint16_t *frame)
{
    CDAYR = (uint32_t)frame;
    for (;;) {
        outcome = 0;
        CETCR = 0;
        CAPSR = CAPSR_CE;
        while (!outcome) __asm__ volatile("wfe");
        if (!(outcome & ERRORS)) break;
        /* After an error the unit must be reset before it can capture again. */
        CAPSR = CAPSR_CPKIL;
        while (CAPSR & CAPSR_CPKIL) {}
    }
    invalidate(frame);
}
