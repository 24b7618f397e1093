/* The CEU of an RA8D1, as far as this driver uses it. */
#ifndef CAMERA_REGISTERS_H
#define CAMERA_REGISTERS_H

#include <stdint.h>

typedef volatile struct {
    union {
        uint32_t CAPSR;
        struct {
            uint32_t CE : 1, : 15, CPKIL : 1, : 15;
        } CAPSR_b;
    };
    uint32_t CAPCR, CAMCR, CMCYR, CAMOR, CAPWR, CAIFR;
    uint32_t reserved_1c[5];
    uint32_t CFLCR, CFSZR, CDWDR, CDAYR, CDACR;
    uint32_t reserved_44[8];
    uint32_t CDOCR;
    uint32_t reserved_68[2];
    uint32_t CEIER, CETCR;
    uint32_t reserved_78;
    union {
        uint32_t CSTSR;
        struct {
            uint32_t CPTON : 1, : 31;
        } CSTSR_b;
    };
} CeuRegisters;

#define CEU ((CeuRegisters *)0x40348000)

#define CAPSR_CPKIL (1u << 16)
#define CAPCR_BURST_256 (3u << 20)
#define CAMCR_DATA_SYNC_FETCH (1u << 4)

#define CDOCR_COBS (1u << 0)
#define CDOCR_COWS (1u << 1)
#define CDOCR_COLS (1u << 2)
#define CDOCR_CDS (1u << 4)

/* In CEIER and CETCR alike. */
#define EVENT_CPE (1u << 0)
#define EVENT_CDTOF (1u << 16)
#define EVENT_VBP (1u << 20)

/* CAPWR and CFSZR hold a height above a width. */
#define SIZE(width, height) ((uint32_t)(height) << 16 | (width))

#endif
