/* Drivers whose callbacks a camera application waits for: the UART, SPI and the display. */

/* In nanoseconds. It is faster than any real line, so that sending a frame does not look like being stuck. */
#define TIME_OF_A_BYTE 1000

#if __has_include("r_sci_b_uart_cfg.h")
#include "r_sci_b_uart.h"

static void uart_done(ceu_alarm *alarm)
{
    const Channel *channel = (Channel *)alarm;
    uart_callback_args_t arguments = {.event = UART_EVENT_TX_DATA_EMPTY, .p_context = channel->context};
    call_back(channel, &arguments);
    arguments.event = UART_EVENT_TX_COMPLETE;
    if (!alarm->set) call_back(channel, &arguments);
}

static fsp_err_t uart_open(sci_b_uart_instance_ctrl_t *control, const uart_cfg_t *settings)
{
    open_channel(control, uart_done, (void *)settings->p_callback, settings->p_context);
    control->open = 1;
    return FSP_SUCCESS;
}

static fsp_err_t uart_close(sci_b_uart_instance_ctrl_t *control)
{
    control->open = 0;
    return cancel(control);
}

/* Text is shown. A picture sent down the line would only upset the terminal. */
static fsp_err_t uart_write(void *control, const uint8_t *bytes, uint32_t count)
{
    Channel *channel = channel_of(control);
    uint32_t text = 0, length = count;
    if (!channel->done.handler) return FSP_ERR_NOT_OPEN;
    while (length > 0 && bytes[length - 1] == '\0') length--;
    while (text < length && (bytes[text] >= ' ' || memchr("\a\b\t\n\f\r\033", bytes[text], 7))) text++;
    if (text == length) fwrite(bytes, 1, length, stdout);
    return finish_in(channel, (uint64_t)(count + 1) * TIME_OF_A_BYTE);
}

static fsp_err_t uart_other(void)
{
    ceu_kit_report("stub", "g_uart_on_sci_b");
    return FSP_SUCCESS;
}

EXPORT(R_SCI_B_UART_Open, uart_open)
EXPORT(R_SCI_B_UART_Close, uart_close)
EXPORT(R_SCI_B_UART_Write, uart_write)
EXPORT(R_SCI_B_UART_CallbackSet, set_callback)

const uart_api_t g_uart_on_sci_b = {
    .open = (void *)uart_open,
    .close = (void *)uart_close,
    .write = (void *)uart_write,
    .callbackSet = (void *)set_callback,
    .communicationAbort = (void *)cancel,
    .read = (void *)uart_other,
    .readStop = (void *)uart_other,
    .baudSet = (void *)uart_other,
    .infoGet = (void *)uart_other,
};
#endif

#if __has_include("r_spi_b_cfg.h") || __has_include("r_sci_b_spi_cfg.h")
#include "r_spi_api.h"

static void spi_done(ceu_alarm *alarm)
{
    spi_callback_args_t arguments = {.event = SPI_EVENT_TRANSFER_COMPLETE, .p_context = ((Channel *)alarm)->context};
    call_back((Channel *)alarm, &arguments);
}

static fsp_err_t spi_transfer(void *control)
{
    Channel *channel = channel_of(control);
    return channel->done.handler ? finish_in(channel, TIME_OF_A_BYTE) : FSP_ERR_NOT_OPEN;
}

/* Nothing is on the bus: a transfer only ends. */
#define SPI_DRIVER(NAME, table)                                                              \
    static fsp_err_t open_##NAME(void *control, const spi_cfg_t *settings)                   \
    {                                                                                        \
        ceu_kit_report("stub", #NAME "_Open");                                               \
        open_channel(control, spi_done, (void *)settings->p_callback, settings->p_context);  \
        return FSP_SUCCESS;                                                                  \
    }                                                                                        \
    EXPORT(NAME##_Open, open_##NAME)                                                         \
    EXPORT(NAME##_Close, cancel)                                                             \
    EXPORT(NAME##_Read, spi_transfer)                                                        \
    EXPORT(NAME##_Write, spi_transfer)                                                       \
    EXPORT(NAME##_WriteRead, spi_transfer)                                                   \
    EXPORT(NAME##_CallbackSet, set_callback)                                                 \
    const spi_api_t table = {                                                                \
        .open = (void *)open_##NAME,                                                         \
        .close = (void *)cancel,                                                             \
        .read = (void *)spi_transfer,                                                        \
        .write = (void *)spi_transfer,                                                       \
        .writeRead = (void *)spi_transfer,                                                   \
        .callbackSet = (void *)set_callback,                                                 \
    };

SPI_DRIVER(R_SPI_B, g_spi_on_spi_b)
SPI_DRIVER(R_SCI_B_SPI, g_spi_on_sci_b)
#endif

#if __has_include("r_glcdc_cfg.h")
#include "r_display_api.h"

/* In nanoseconds: 60 Hz. */
#define REFRESH_PERIOD 16666667

static void display_refreshed(ceu_alarm *alarm)
{
    Channel *channel = (Channel *)alarm;
    display_callback_args_t arguments = {.event = DISPLAY_EVENT_LINE_DETECTION, .p_context = channel->context};
    finish_in(channel, REFRESH_PERIOD);
    call_back(channel, &arguments);
}

/* Nothing is shown, but the refresh comes. */
static fsp_err_t display_open(void *control, const display_cfg_t *settings)
{
    ceu_kit_report("stub", "R_GLCDC_Open");
    return finish_in(open_channel(control, display_refreshed, (void *)settings->p_callback, settings->p_context),
                     REFRESH_PERIOD);
}

static fsp_err_t display_other(void)
{
    ceu_kit_report("stub", "g_display_on_glcdc");
    return FSP_SUCCESS;
}

/* A display_api_t begins with open and close. The rest differs between releases of FSP. */
void *const display_table[32] __asm__("g_display_on_glcdc") = {display_open, cancel, [2 ... 31] = display_other};

EXPORT(R_GLCDC_Open, display_open)
EXPORT(R_GLCDC_Close, cancel)
#endif
