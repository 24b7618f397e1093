/* Captures 320x240 RGB565 from an OV5640, shows it on an LCD, and prints how bright each frame is. */
#include "firmware.h"
#include "ra8d1.h"

static uint16_t frame[WIDTH * HEIGHT] __attribute__((aligned(CACHE_LINE)));
uint32_t frame_count;

/* The mean of green, from 0 to 255. */
static uint32_t brightness_of(const uint16_t *pixels)
{
    uint32_t sum = 0;
    for (unsigned i = 0; i < WIDTH * HEIGHT; i++) sum += pixels[i] >> 3 & 0xfc;
    return sum / (WIDTH * HEIGHT);
}

int main(void)
{
    board_start();
    print("RA8D1 camera\r\n");
    if (!sensor_start()) {
        print("no OV5640 answers\r\n");
        return 1;
    }
    print("OV5640 found; b turns its colour bars on and off\r\n");
    bool bars = button_is_pressed();
    sensor_show_bars(bars);
    camera_start();
    display_start(frame);

    for (;;) {
        camera_capture(frame);
        frame_count++;
        print("frame ");
        print_number(frame_count);
        print(": brightness ");
        print_number(brightness_of(frame));
        print("\r\n");
        if (read_key() == 'b') sensor_show_bars(bars = !bars);
    }
}
