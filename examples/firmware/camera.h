/* A small driver for a camera that sends two bytes a pixel. It knows nothing of the emulator. */
#ifndef CAMERA_H
#define CAMERA_H

#include <stdbool.h>
#include <stdint.h>

void camera_open(unsigned width, unsigned height);
void camera_close(void);

/* Captures a frame without the interrupt. False if no try gave a whole one. */
bool camera_capture(void *buffer);

/* Starts a capture and returns. `done` is called from the interrupt, with what camera_capture would give. */
void camera_start(void *buffer, void (*done)(bool whole));

/* For the vector table. */
void camera_interrupt(void);

/* How many frames were spoilt, and tried again. */
unsigned camera_recoveries(void);

#endif
