/* A driver for data synchronous fetch. Like FSP's, it touches other peripherals, and finds its instance by xPSR. */
#include "r_ceu.h"

#define WORD(address) (*(volatile uint32_t *)(address))
#define CEU(offset) WORD(0x40348000 + (offset))
#define MODULE_STOP WORD(0x40203008)

enum { CAPSR = 0, CAMCR = 8, CMCYR = 12, CAPWR = 0x14, CFSZR = 0x34, CDWDR = 0x38, CDAYR = 0x3c, CDOCR = 0x64, CEIER = 0x70, CETCR = 0x74 };

fsp_err_t R_CEU_Open(ceu_instance_ctrl_t *control, const capture_cfg_t *settings)
{
    const ceu_extended_cfg_t *more = settings->p_extend;
    const uint32_t lines = settings->y_capture_pixels << 16, bytes = settings->x_capture_pixels * settings->bytes_per_pixel;
    control->p_cfg = settings;
    gp_renesas_isr_context[more->ceu_irq] = control;
    MODULE_STOP &= ~(1u << 16);
    CEU(CAMCR) = more->capture_format << 4;
    CEU(CMCYR) = lines | settings->x_capture_pixels;
    CEU(CAPWR) = lines | bytes;
    CEU(CFSZR) = lines | bytes / 2;
    CEU(CDWDR) = bytes;
    CEU(CDOCR) = 0x10 | more->byte_swapping.swap_32bit_units << 2 | more->byte_swapping.swap_16bit_units << 1 | more->byte_swapping.swap_8bit_units;
    CEU(CETCR) = 0;
    CEU(CEIER) = more->interrupts_enabled;
    R_BSP_SoftwareDelay(10, BSP_DELAY_UNITS_MICROSECONDS);
    return FSP_SUCCESS;
}

fsp_err_t R_CEU_CaptureStart(ceu_instance_ctrl_t *control, void *buffer)
{
    if (!control->p_cfg) return FSP_ERR_NOT_OPEN;
    CEU(CDAYR) = (uint32_t)buffer;
    CEU(CAPSR) = 1;
    return FSP_SUCCESS;
}

void ceu_isr(void)
{
    const ceu_instance_ctrl_t *control = gp_renesas_isr_context[__get_xPSR() % 512 - 16];
    capture_callback_args_t arguments = {CEU(CETCR) & CEU(CEIER)};
    CEU(CETCR) = ~arguments.event;
    control->p_cfg->p_callback(&arguments);
}
