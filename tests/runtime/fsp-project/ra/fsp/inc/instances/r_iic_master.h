#pragma once
#include "r_i2c_master_api.h"

typedef struct { uint32_t other, open; } iic_master_instance_ctrl_t;

extern const i2c_master_api_t g_i2c_master_on_iic;
fsp_err_t R_IIC_MASTER_Open(void *control, const i2c_master_cfg_t *settings);
fsp_err_t R_IIC_MASTER_Write(void *control, uint8_t *bytes, uint32_t count, bool restart);
fsp_err_t R_IIC_MASTER_SlaveAddressSet(void *control, uint32_t address, int mode);
fsp_err_t R_IIC_MASTER_Close(void *control);
