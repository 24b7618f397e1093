#include "bsp_api.h"

void (*const g_vector_table[])(void) = {iic_master_rxi_isr, adc_scan_end_isr, ceu_isr};
