#ifndef FIRMWARE_H
#define FIRMWARE_H

#include <stdbool.h>
#include <stdint.h>

#define WIDTH 320
#define HEIGHT 240
#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

/* board.c */
void board_start(void);
void delay_ms(uint32_t milliseconds);
bool button_is_pressed(void);
void print(const char *text);
void print_number(uint32_t number);
/* 0 if no key has come. */
char read_key(void);

/* sensor.c */
bool sensor_start(void);
void sensor_show_bars(bool on);

/* camera.c */
void camera_start(void);
void camera_capture(uint16_t *frame);
void camera_interrupt(void);

/* display.c */
void display_start(const uint16_t *frame);

int main(void);

#endif
