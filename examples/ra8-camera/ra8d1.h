/* The registers of an RA8D1, as far as this firmware uses them. */
#ifndef RA8D1_H
#define RA8D1_H

#include <stdint.h>

#define REG8(address) (*(volatile uint8_t *)(address))
#define REG16(address) (*(volatile uint16_t *)(address))
#define REG32(address) (*(volatile uint32_t *)(address))
#define BIT(number) (1u << (number))
/* Many registers hold one number in each half. */
#define HALVES(high, low) ((uint32_t)(high) << 16 | (uint16_t)(low))

/* The core. */
#define NVIC_ISER0 REG32(0xe000e100)
#define CCR REG32(0xe000ed14)
#define CCR_DC BIT(16)
#define CPACR REG32(0xe000ed88)
#define CPACR_FPU (0xfu << 20)
#define DCIMVAC REG32(0xe000ef5c)
#define CACHE_LINE 32

/* Clocks and power. */
#define SCKDIVCR REG32(0x4001e020)
#define SCKSCR REG8(0x4001e026)
#define PLLCCR REG16(0x4001e028)
#define PLLCR REG8(0x4001e02a)
#define MOSCCR REG8(0x4001e032)
#define OSCSF REG8(0x4001e03c)
#define OSCSF_MOSCSF BIT(3)
#define OSCSF_PLLSF BIT(5)
#define PLLCCR2 REG16(0x4001e04c)
#define LCDCKDIVCR REG8(0x4001e05e)
#define LCDCKCR REG8(0x4001e05f)
#define CKCR_REQUEST BIT(6)
#define CKCR_READY BIT(7)
#define CLOCK_PLL1P 5
#define PDCTRGD REG8(0x4001e110)
#define PRCR REG16(0x4001e3fa)
#define PRCR_UNLOCKED 0xa503
#define PRCR_LOCKED 0xa500
#define FLWT REG8(0x4001c11c)

/* A module runs while its bit is 0. */
#define MSTPCRB REG32(0x40203004)
#define MSTPCRB_IIC1 BIT(8)
#define MSTPCRB_SCI9 BIT(22)
#define MSTPCRC REG32(0x40203008)
#define MSTPCRC_GLCDC BIT(4)
#define MSTPCRC_CEU BIT(16)
#define MSTPCRE REG32(0x40203010)
#define MSTPCRE_GPT7 BIT(24)

/* A pin goes by its name as a hex port and a decimal number: PIN(7, 10) is P710. */
#define PIN(port, number) (16 * (port) + (number))
#define PFS(pin) REG32(0x40400800 + 4 * (pin))
#define PFS_PIDR BIT(1)
#define PFS_PULL_UP BIT(4)
#define PFS_FUNCTION(psel) ((uint32_t)(psel) << 24 | BIT(16))
#define PWPRS REG8(0x40400d14)
#define PWPRS_PFSWE BIT(6)
enum { PSEL_GPT = 3, PSEL_SCI = 5, PSEL_IIC = 7, PSEL_CEU = 15, PSEL_LCD = 25 };

/* Which event each interrupt line gets. */
#define IELSR(line) REG32(0x4000c300 + 4 * (line))
#define IELSR_IR BIT(16)
#define EVENT_CEU 0x1da

/* SCI9. */
#define SCI_RDR REG32(0x40358900)
#define SCI_TDR REG8(0x40358904)
#define SCI_CCR0 REG32(0x40358908)
#define CCR0_RE BIT(0)
#define CCR0_TE BIT(4)
#define SCI_CCR2 REG32(0x40358910)
#define CCR2_BGDM BIT(4)
#define SCI_CCR3 REG32(0x40358914)
#define CCR3_PCLK_8N1 0x1280
#define SCI_CSR REG32(0x40358948)
#define CSR_TDRE BIT(29)
#define CSR_RDRF BIT(31)

/* IIC1. */
#define ICCR1 REG8(0x4025e100)
#define ICCR1_IICRST BIT(6)
#define ICCR1_ICE BIT(7)
#define ICCR2 REG8(0x4025e101)
#define ICCR2_ST BIT(1)
#define ICCR2_SP BIT(3)
#define ICCR2_BBSY BIT(7)
#define ICMR1 REG8(0x4025e102)
#define ICMR3 REG8(0x4025e104)
#define ICMR3_ACKBT BIT(3)
#define ICMR3_ACKWP BIT(4)
#define ICMR3_WAIT BIT(6)
#define ICSR2 REG8(0x4025e109)
#define ICSR2_STOP BIT(3)
#define ICSR2_NACKF BIT(4)
#define ICSR2_RDRF BIT(5)
#define ICSR2_TEND BIT(6)
#define ICSR2_TDRE BIT(7)
#define ICBRL REG8(0x4025e110)
#define ICBRH REG8(0x4025e111)
#define ICDRT REG8(0x4025e112)
#define ICDRR REG8(0x4025e113)

/* GPT7. */
#define GTCR REG32(0x4032272c)
#define GTCR_CST BIT(0)
#define GTIOR REG32(0x40322734)
#define GTIOR_PWM_ON_B HALVES(0x0109, 0)
#define GTCCRB REG32(0x40322750)
#define GTPR REG32(0x40322764)

/* The CEU. */
#define CAPSR REG32(0x40348000)
#define CAPSR_CE BIT(0)
#define CAPSR_CPKIL BIT(16)
#define CAPCR REG32(0x40348004)
#define CAPCR_BURST_256 (3u << 20)
#define CAMCR REG32(0x40348008)
#define CAMCR_DATA_SYNC_FETCH BIT(4)
#define CAMOR REG32(0x40348010)
#define CAPWR REG32(0x40348014)
#define CFSZR REG32(0x40348034)
#define CDWDR REG32(0x40348038)
#define CDAYR REG32(0x4034803c)
#define CDOCR REG32(0x40348064)
#define CDOCR_COBS BIT(0)
#define CDOCR_COWS BIT(1)
#define CDOCR_COLS BIT(2)
#define CDOCR_CDS BIT(4)
#define CEIER REG32(0x40348070)
#define CETCR REG32(0x40348074)
#define CETCR_CPE BIT(0)
#define CETCR_CDTOF BIT(16)
#define CETCR_VBP BIT(20)

/* The GLCDC: its background, its first layer, and the rest. */
#define BG_EN REG32(0x40343000)
#define BG_EN_EN BIT(0)
#define BG_EN_VEN BIT(8)
#define BG_EN_SWRST BIT(16)
#define BG_PERI REG32(0x40343004)
#define BG_VSIZE REG32(0x4034300c)
#define BG_HSIZE REG32(0x40343010)
#define GR1_FLMRD REG32(0x40343104)
#define GR1_FLM2 REG32(0x4034310c)
#define GR1_FLM3 REG32(0x40343110)
#define GR1_FLM5 REG32(0x40343118)
#define GR1_FLM6 REG32(0x4034311c)
#define FLM6_RGB565 0
#define GR1_AB1 REG32(0x40343120)
#define GR2_AB1 REG32(0x40343220)
#define AB1_TRANSPARENT 1
#define AB1_OPAQUE 2
#define GR1_AB2 REG32(0x40343124)
#define GR1_AB3 REG32(0x40343128)
#define OUT_BRIGHT1 REG32(0x403433c8)
#define OUT_BRIGHT2 REG32(0x403433cc)
#define OUT_CONTRAST REG32(0x403433d0)
#define PANEL_CLK REG32(0x40343450)
#define PANEL_CLK_CLKEN BIT(6)
#define PANEL_CLK_LCDCLK BIT(8)

#endif
