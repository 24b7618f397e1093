/* A driver that the kit does not provide. */
#pragma once
#include "bsp_api.h"

typedef struct { fsp_err_t (*open)(void *), (*close)(void *); } adc_api_t;

extern const adc_api_t g_adc_on_adc;
fsp_err_t R_ADC_Open(void *control);
fsp_err_t R_ADC_ScanStart(void *control);
