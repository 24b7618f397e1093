#pragma once
#define VECTOR_NUMBER_CEU_CEUI (2)

void iic_master_rxi_isr(void);
void adc_scan_end_isr(void);
void ceu_isr(void);
