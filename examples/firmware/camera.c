#include "camera.h"

#include "camera_registers.h"

#define MOST_TRIES 3
#define ERRORS (EVENT_VBP | EVENT_CDTOF)

typedef enum { BUSY, WHOLE, LOST } Progress;

static unsigned tries, recoveries;
static void (*on_done)(bool whole);

static void reset(void)
{
    CEU->CAPSR = CAPSR_CPKIL;
    while (CEU->CSTSR_b.CPTON || CEU->CAPSR_b.CPKIL) {
    }
}

static void arm(void)
{
    CEU->CETCR = 0;
    CEU->CAPSR_b.CE = 1;
}

static void begin(void *buffer, uint32_t interrupts)
{
    tries = 1;
    CEU->CDAYR = (uint32_t)buffer;
    CEU->CEIER = interrupts;
    arm();
}

/* Deals with the flags that are up. After an error the unit must be reset before it can capture again. */
static Progress service(void)
{
    const uint32_t events = CEU->CETCR & (EVENT_CPE | ERRORS);
    if (events == 0) return BUSY;
    /* A 0 clears a flag, and a 1 leaves it. */
    CEU->CETCR = ~events;
    if (!(events & ERRORS)) return WHOLE;

    reset();
    if (tries++ == MOST_TRIES) return LOST;
    recoveries++;
    arm();
    return BUSY;
}

void camera_open(unsigned width, unsigned height)
{
    reset();
    CEU->CAPCR = CAPCR_BURST_256;
    CEU->CAMCR = CAMCR_DATA_SYNC_FETCH;
    CEU->CAMOR = 0;
    /* The window is in clocks, two to a pixel. */
    CEU->CAPWR = SIZE(2 * width, height);
    CEU->CFSZR = SIZE(width, height);
    CEU->CDWDR = 2 * width;
    /* All three swaps together keep the bytes in the order in which they arrive. */
    CEU->CDOCR = CDOCR_CDS | CDOCR_COLS | CDOCR_COWS | CDOCR_COBS;
}

void camera_close(void)
{
    CEU->CEIER = 0;
    reset();
}

bool camera_capture(void *buffer)
{
    Progress progress;
    begin(buffer, 0);
    do progress = service();
    while (progress == BUSY);
    return progress == WHOLE;
}

void camera_start(void *buffer, void (*done)(bool whole))
{
    on_done = done;
    begin(buffer, EVENT_CPE | ERRORS);
}

void camera_interrupt(void)
{
    const Progress progress = service();
    if (progress != BUSY) on_done(progress == WHOLE);
}

unsigned camera_recoveries(void)
{
    return recoveries;
}
