#include "hal_data.h"

ceu_instance_ctrl_t g_ceu0_ctrl;
const ceu_extended_cfg_t g_ceu0_extended_cfg = {
    .capture_format = CEU_CAPTURE_FORMAT_DATA_SYNCHRONOUS,
    .byte_swapping = {.swap_8bit_units = 1, .swap_16bit_units = 1, .swap_32bit_units = 1},
    .interrupts_enabled = R_CEU_CEIER_CPEIE_Msk | R_CEU_CEIER_CDTOFIE_Msk | R_CEU_CEIER_VBPIE_Msk,
    .ceu_irq = VECTOR_NUMBER_CEU_CEUI,
};
const capture_cfg_t g_ceu0_cfg = {
    .x_capture_pixels = 320,
    .y_capture_pixels = 240,
    .bytes_per_pixel = 2,
    .p_callback = on_capture,
    .p_extend = &g_ceu0_extended_cfg,
};

iic_master_instance_ctrl_t g_sccb_ctrl;
const i2c_master_cfg_t g_sccb_cfg = {.rate = 400000, .slave = 0x3c, .p_callback = on_i2c};
