#pragma once
#include "bsp_api.h"

#define R_CEU_CEIER_CPEIE_Msk 0x1u
#define R_CEU_CEIER_CDTOFIE_Msk 0x10000u
#define R_CEU_CEIER_VBPIE_Msk 0x100000u

enum { CEU_CAPTURE_FORMAT_DATA_SYNCHRONOUS = 1, CEU_EVENT_FRAME_END = 1 };

typedef struct { uint32_t event; } capture_callback_args_t;
typedef struct {
    uint32_t capture_format;
    struct { uint8_t swap_8bit_units : 1, swap_16bit_units : 1, swap_32bit_units : 1; } byte_swapping;
    uint32_t interrupts_enabled;
    int ceu_irq;
} ceu_extended_cfg_t;
typedef struct {
    uint16_t x_capture_pixels, y_capture_pixels;
    uint8_t bytes_per_pixel;
    void (*p_callback)(capture_callback_args_t *);
    const void *p_extend;
} capture_cfg_t;
typedef struct { const capture_cfg_t *p_cfg; } ceu_instance_ctrl_t;

fsp_err_t R_CEU_Open(ceu_instance_ctrl_t *control, const capture_cfg_t *settings);
fsp_err_t R_CEU_CaptureStart(ceu_instance_ctrl_t *control, void *buffer);
