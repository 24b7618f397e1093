#pragma once
#include "bsp_api.h"

typedef enum { I2C_MASTER_EVENT_ABORTED = 1, I2C_MASTER_EVENT_RX_COMPLETE, I2C_MASTER_EVENT_TX_COMPLETE } i2c_master_event_t;
typedef struct { void *p_context; i2c_master_event_t event; } i2c_master_callback_args_t;
typedef struct { bool open; } i2c_master_status_t;
typedef struct {
    uint32_t rate, slave;
    void (*p_callback)(i2c_master_callback_args_t *);
    void *p_context;
} i2c_master_cfg_t;
typedef struct {
    fsp_err_t (*open)(void *, const i2c_master_cfg_t *);
    fsp_err_t (*read)(void *, uint8_t *, uint32_t, bool);
    fsp_err_t (*write)(void *, uint8_t *, uint32_t, bool);
    void *abort, *slaveAddressSet, *callbackSet, *statusGet, *close;
} i2c_master_api_t;
