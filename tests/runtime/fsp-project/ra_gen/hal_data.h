#pragma once
#include "r_adc.h"
#include "r_ceu.h"
#include "r_iic_master.h"
#include "r_sci_b_uart.h"

extern ceu_instance_ctrl_t g_ceu0_ctrl;
extern const capture_cfg_t g_ceu0_cfg;
extern iic_master_instance_ctrl_t g_sccb_ctrl;
extern const i2c_master_cfg_t g_sccb_cfg;

void on_capture(capture_callback_args_t *arguments);
void on_i2c(i2c_master_callback_args_t *arguments);
void hal_entry(void);
