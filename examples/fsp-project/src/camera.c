/* An OV5640 on a 24 MHz clock: 320x240 RGB565, low byte first, at 30 frames a second. */
#include "hal_data.h"
#include "camera.h"

typedef struct
{
    uint16_t address;
    uint8_t value;
} sensor_write_t;

static const sensor_write_t qvga_rgb565[] = {
    {0x3008, 0x42}, /* standby, while it is set up */
    {0x3103, 0x03}, /* run from the PLL */
    {0x3017, 0x7f}, /* drive the syncs, the clock and the data pins */
    {0x3018, 0xf0},
    {0x3036, 0x46}, /* 56 MHz */
    {0x3037, 0x13},
    {0x3108, 0x01},
    {0x460c, 0x22}, /* PCLK is half of that */
    {0x3824, 0x04},
    {0x3803, 0x04}, /* every other pixel of the array: 1280x960 */
    {0x3807, 0x9b},
    {0x3813, 0x06},
    {0x3814, 0x31},
    {0x3815, 0x31},
    {0x3821, 0x07},
    {0x380c, 0x07}, /* 1896x984 with blanking */
    {0x380d, 0x68},
    {0x380e, 0x03},
    {0x380f, 0xd8},
    {0x3808, FRAME_WIDTH >> 8},
    {0x3809, FRAME_WIDTH & 0xff},
    {0x380a, FRAME_HEIGHT >> 8},
    {0x380b, FRAME_HEIGHT & 0xff},
    {0x5000, 0x07}, /* demosaic and scale */
    {0x5001, 0x23},
    {0x501f, 0x01}, /* RGB565 */
    {0x4300, 0x6f},
    {0x3008, 0x02}, /* run */
};

static volatile bool sent;

void on_sccb(i2c_master_callback_args_t *p_args)
{
    (void) p_args;
    sent = true;
}

static void write_register(uint16_t address, uint8_t value)
{
    uint8_t bytes[] = {(uint8_t) (address >> 8), (uint8_t) address, value};
    sent = false;
    R_IIC_MASTER_Write(&g_sccb_ctrl, bytes, sizeof bytes, false);
    while (!sent)
        __WFI();
}

void camera_start(void)
{
    R_GPT_Open(&g_xclk_ctrl, &g_xclk_cfg);
    R_GPT_Start(&g_xclk_ctrl);
    R_IIC_MASTER_Open(&g_sccb_ctrl, &g_sccb_cfg);
    write_register(0x3008, 0x82); /* reset */
    R_BSP_SoftwareDelay(5, BSP_DELAY_UNITS_MILLISECONDS);
    for (unsigned i = 0; i < sizeof qvga_rgb565 / sizeof qvga_rgb565[0]; i++)
        write_register(qvga_rgb565[i].address, qvga_rgb565[i].value);
}
