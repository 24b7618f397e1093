#include "bsp_api.h"

void *gp_renesas_isr_context[96];
