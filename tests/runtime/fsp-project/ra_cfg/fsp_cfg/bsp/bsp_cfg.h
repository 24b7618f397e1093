#pragma once
#include "bsp_linker_info.h"
#include "bsp_mcu_device_pn_cfg.h"

#define BSP_CFG_DCACHE_ENABLED (1)
