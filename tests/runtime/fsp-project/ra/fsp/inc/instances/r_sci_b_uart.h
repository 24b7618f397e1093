#pragma once
#include "bsp_api.h"

typedef enum { UART_EVENT_TX_COMPLETE = 2, UART_EVENT_TX_DATA_EMPTY = 128 } uart_event_t;
typedef struct { uart_event_t event; void *p_context; } uart_callback_args_t;
typedef struct { void (*p_callback)(uart_callback_args_t *); void *p_context; } uart_cfg_t;
typedef struct { void *open, *read, *write, *baudSet, *infoGet, *communicationAbort, *callbackSet, *close, *readStop; } uart_api_t;
typedef struct { uint32_t open; } sci_b_uart_instance_ctrl_t;

fsp_err_t R_SCI_B_UART_Open(void *control, const uart_cfg_t *settings);
fsp_err_t R_SCI_B_UART_Write(void *control, const void *bytes, uint32_t count);
