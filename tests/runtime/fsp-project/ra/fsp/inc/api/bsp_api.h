#pragma once
#include <stdbool.h>
#include <stddef.h>

#include "bsp_cfg.h"
#include "cmsis_compiler.h"
#include "core_cm85.h"
#include "vector_data.h"

typedef enum { FSP_SUCCESS, FSP_ERR_NOT_OPEN = 7 } fsp_err_t;
typedef enum { BSP_DELAY_UNITS_MICROSECONDS = 1, BSP_DELAY_UNITS_MILLISECONDS = 1000 } bsp_delay_units_t;

extern uint32_t SystemCoreClock;
extern void *gp_renesas_isr_context[96];
void R_BSP_SoftwareDelay(uint32_t count, bsp_delay_units_t unit);
void R_BSP_WarmStart(int event);
