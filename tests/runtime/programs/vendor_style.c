/*
 * The habits of a vendor's driver: unions with bit-fields at a fixed address, a control block, a callback.
 * It prints nothing. The test reads its trace, which must be what a build for Arm would do.
 */
#include <stdint.h>

#include "ceu_runtime.h"

#define REGISTER(name, fields) \
    union { \
        volatile uint32_t name; \
        struct { fields } name##_b; \
    }
#define FIELD(name, width) volatile uint32_t name : width;
#define GAP(width) uint32_t : width;

typedef struct {
    REGISTER(CAPSR, FIELD(CE, 1) GAP(15) FIELD(CPKIL, 1) GAP(15));
    REGISTER(CAPCR, GAP(16) FIELD(CTNCP, 1) GAP(3) FIELD(MTCM, 2) GAP(2) FIELD(FDRP, 8));
    REGISTER(CAMCR, FIELD(HDPOL, 1) FIELD(VDPOL, 1) GAP(2) FIELD(JPG, 2) GAP(26));
    volatile const uint32_t RESERVED[2];
    REGISTER(CAPWR, FIELD(HWDTH, 13) GAP(3) FIELD(VWDTH, 12) GAP(4));
    volatile const uint32_t RESERVED1[7];
    REGISTER(CFSZR, FIELD(HFCLP, 12) GAP(4) FIELD(VFCLP, 12) GAP(4));
    REGISTER(CDWDR, FIELD(CHDW, 13) GAP(19));
    REGISTER(CDAYR, FIELD(CAYR, 32));
    volatile const uint32_t RESERVED2[9];
    REGISTER(CDOCR, FIELD(SWAPS, 3) GAP(1) FIELD(CDS, 1) GAP(27));
    volatile const uint32_t RESERVED3[2];
    REGISTER(CEIER, FIELD(CPEIE, 1) GAP(31));
    REGISTER(CETCR, FIELD(CPE, 1) GAP(31));
    volatile const uint32_t RESERVED4;
    REGISTER(CSTSR, FIELD(CPTON, 1) GAP(31));
} Unit;

#define UNIT ((Unit *)BASE)
#define PLANE_B ((Unit *)(BASE + 0x1000))

static struct {
    void (*callback)(uint8_t *buffer);
} control;

static uint8_t *volatile delivered;

static void callback(uint8_t *buffer)
{
    delivered = buffer;
}

static void handler(void)
{
    if (!UNIT->CETCR_b.CPE) return;
    UNIT->CETCR = ~1u;
    control.callback((uint8_t *)UNIT->CDAYR);
}

int main(void)
{
    uint8_t *const buffer = (uint8_t *)RAM;
    control.callback = callback;
    ceu_on_interrupt(handler);
    if (UNIT->CSTSR_b.CPTON || UNIT->CAPSR_b.CPKIL) return 2;
    UNIT->CAPCR_b.FDRP = 0;
    UNIT->CAMCR_b.JPG = 1;
    UNIT->CAPWR_b.HWDTH = 640;
    UNIT->CAPWR |= 240 << 16;
    UNIT->CFSZR = 240 << 16 | 320;
    UNIT->CDWDR += 640;
    UNIT->CDOCR = 0x17;
    UNIT->CDAYR_b.CAYR = (uint32_t)buffer;
    PLANE_B->CDWDR = UNIT->CDWDR;
    UNIT->CEIER_b.CPEIE = 1;
    UNIT->CETCR = 0;
    UNIT->CAPSR_b.CE = 1;
    while (!delivered) ceu_delay_us(10);
    return delivered != buffer;
}
