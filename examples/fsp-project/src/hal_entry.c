#include "hal_data.h"
#include "camera.h"

/* RGB565, as the display reads it. */
static uint16_t frame[FRAME_WIDTH * FRAME_HEIGHT] BSP_ALIGN_VARIABLE(32);
static volatile bool frame_done;

void on_capture(capture_callback_args_t *p_args)
{
    if (p_args->event & CEU_EVENT_FRAME_END)
        frame_done = true;
}

void hal_entry(void)
{
    camera_start();
    R_CEU_Open(&g_ceu0_ctrl, &g_ceu0_cfg);
    while (true)
    {
        frame_done = false;
        R_CEU_CaptureStart(&g_ceu0_ctrl, (uint8_t *) frame);
        while (!frame_done)
            __WFI();
    }
}
