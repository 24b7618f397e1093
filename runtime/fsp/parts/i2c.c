/* FSP's I2C masters. They all reach the one bus that the sensor is on. */
#if __has_include("r_i2c_master_api.h")
#include "r_i2c_master_api.h"

/* A read's bytes arrive only now, so a program that does not wait for them misses them, as it would on a board. */
static void i2c_done(ceu_alarm *alarm)
{
    Channel *channel = (Channel *)alarm;
    i2c_master_callback_args_t arguments = {.p_context = channel->context};
    if (channel->received) channel->result = ceu_kit_i2c(channel->address, NULL, channel->received, channel->count);
    arguments.event = channel->result != 0 ? I2C_MASTER_EVENT_ABORTED
                      : channel->received  ? I2C_MASTER_EVENT_RX_COMPLETE
                                           : I2C_MASTER_EVENT_TX_COMPLETE;
    call_back(channel, &arguments);
}

static void i2c_open(void *control, const i2c_master_cfg_t *settings)
{
    Channel *channel = open_channel(control, i2c_done, (void *)settings->p_callback, settings->p_context);
    channel->address = settings->slave;
    /* The values of i2c_master_rate_t are in hertz. */
    channel->hertz = settings->rate >= 10000 ? (uint32_t)settings->rate : 100000;
}

static fsp_err_t i2c_transfer(void *control, const uint8_t *sent, uint8_t *received, uint32_t count)
{
    Channel *channel = channel_of(control);
    const uint64_t now = ceu_kit_time();
    if (!channel->hertz) return FSP_ERR_NOT_OPEN;
    /* The bus is still busy with the last transfer. */
    if (channel->done.set && channel->done.at > now) ceu_delay_us((channel->done.at - now) / 1000 + 1);
    channel->received = received;
    channel->count = count;
    if (!received) channel->result = ceu_kit_i2c(channel->address, sent, NULL, count);
    return finish_in(channel, ceu_kit_i2c_time(count, channel->hertz));
}

/* The sensor keeps its register pointer over a stop, so `restart` changes nothing. */
static fsp_err_t i2c_write(void *control, const uint8_t *bytes, uint32_t count)
{
    return i2c_transfer(control, bytes, NULL, count);
}

static fsp_err_t i2c_read(void *control, uint8_t *bytes, uint32_t count)
{
    return i2c_transfer(control, NULL, bytes, count);
}

static fsp_err_t i2c_set_address(void *control, uint32_t address)
{
    channel_of(control)->address = address;
    return FSP_SUCCESS;
}

static fsp_err_t i2c_status(void *control, i2c_master_status_t *status)
{
    status->open = channel_of(control)->hertz != 0;
    return FSP_SUCCESS;
}

/* Error handlers look at the control block's `open`, which lies elsewhere for each driver. */
#define I2C_DRIVER(NAME, Control, table)                                            \
    static fsp_err_t open_##NAME(Control *control, const i2c_master_cfg_t *settings) \
    {                                                                               \
        i2c_open(control, settings);                                                \
        control->open = 1;                                                          \
        return FSP_SUCCESS;                                                         \
    }                                                                               \
    static fsp_err_t close_##NAME(Control *control)                                 \
    {                                                                               \
        control->open = channel_of(control)->hertz = 0;                             \
        return cancel(control);                                                     \
    }                                                                               \
    EXPORT(NAME##_Open, open_##NAME)                                                \
    EXPORT(NAME##_Close, close_##NAME)                                              \
    EXPORT(NAME##_Read, i2c_read)                                                   \
    EXPORT(NAME##_Write, i2c_write)                                                 \
    EXPORT(NAME##_Abort, cancel)                                                    \
    EXPORT(NAME##_SlaveAddressSet, i2c_set_address)                                 \
    EXPORT(NAME##_CallbackSet, set_callback)                                        \
    EXPORT(NAME##_StatusGet, i2c_status)                                            \
    const i2c_master_api_t table = {                                                \
        .open = (void *)open_##NAME,                                                \
        .close = (void *)close_##NAME,                                              \
        .read = (void *)i2c_read,                                                   \
        .write = (void *)i2c_write,                                                 \
        .abort = (void *)cancel,                                                    \
        .slaveAddressSet = (void *)i2c_set_address,                                 \
        .callbackSet = (void *)set_callback,                                        \
        .statusGet = (void *)i2c_status,                                            \
    };

/* The configurator writes a driver's _cfg.h only if the project uses it. */
#if __has_include("r_iic_master_cfg.h")
#include "r_iic_master.h"
I2C_DRIVER(R_IIC_MASTER, iic_master_instance_ctrl_t, g_i2c_master_on_iic)
#endif

#if __has_include("r_iic_b_master_cfg.h")
#include "r_iic_b_master.h"
I2C_DRIVER(R_IIC_B_MASTER, iic_b_master_instance_ctrl_t, g_i2c_master_on_iic_b)
#endif

#if __has_include("r_sci_b_i2c_cfg.h")
#include "r_sci_b_i2c.h"
I2C_DRIVER(R_SCI_B_I2C, sci_b_i2c_instance_ctrl_t, g_i2c_master_on_sci_b)
#endif

#endif
