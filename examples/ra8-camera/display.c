/* A 480x272 picture with the frame in its middle. A real panel would need its pins and its sync signals too. */
#include "firmware.h"
#include "ra8d1.h"

#define PANEL_WIDTH 480
#define PANEL_HEIGHT 272
#define BACK_PORCH 8
/* A layer is fetched in pieces of this many bytes. */
#define BURST 64

/* An eighth of the PLL's 480 MHz. */
static void start_lcd_clock(void)
{
    PRCR = PRCR_UNLOCKED;
    PDCTRGD = 0;
    while (PDCTRGD) {}
    LCDCKCR |= CKCR_REQUEST;
    while (!(LCDCKCR & CKCR_READY)) {}
    LCDCKDIVCR = 4;
    LCDCKCR = CKCR_REQUEST | CLOCK_PLL1P;
    LCDCKCR = CLOCK_PLL1P;
    while (LCDCKCR & CKCR_READY) {}
    PRCR = PRCR_LOCKED;
}

void display_start(const uint16_t *frame)
{
    start_lcd_clock();
    MSTPCRC &= ~MSTPCRC_GLCDC;
    BG_EN = BG_EN_SWRST;
    /* 10 MHz, for about 60 pictures a second. */
    PANEL_CLK = PANEL_CLK_LCDCLK | PANEL_CLK_CLKEN | 6;
    BG_PERI = HALVES(PANEL_HEIGHT + 28, PANEL_WIDTH + 74);
    BG_VSIZE = HALVES(BACK_PORCH, PANEL_HEIGHT);
    BG_HSIZE = HALVES(BACK_PORCH, PANEL_WIDTH);

    GR1_FLM2 = (uint32_t)frame;
    GR1_FLM3 = HALVES(2 * WIDTH, 0);
    GR1_FLM5 = HALVES(HEIGHT - 1, 2 * WIDTH / BURST - 1);
    GR1_FLM6 = FLM6_RGB565;
    GR1_AB2 = HALVES(BACK_PORCH + (PANEL_HEIGHT - HEIGHT) / 2, HEIGHT);
    GR1_AB3 = HALVES(BACK_PORCH + (PANEL_WIDTH - WIDTH) / 2, WIDTH);
    GR1_AB1 = AB1_OPAQUE;
    GR2_AB1 = AB1_TRANSPARENT;
    GR1_FLMRD = 1;

    /* These leave the colours as they are. */
    OUT_BRIGHT1 = 512;
    OUT_BRIGHT2 = HALVES(512, 512);
    OUT_CONTRAST = 0x808080;
    BG_EN = BG_EN_SWRST | BG_EN_VEN | BG_EN_EN;
}
