/*
 * Tests camera.c on the emulator:
 *
 *     gcc camera.c camera_test.c $(ceu run --cflags) -o fw
 *     ceu run --chip ra8d1 --signal 320x240:RGB565_LE -o frame.png -- ./fw polled|interrupt [FRAMES [EXPECTED.raw]]
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "camera.h"
#include "ceu_runtime.h"

#ifndef WIDTH
#define WIDTH 320
#define HEIGHT 240
#endif

static uint16_t frame[HEIGHT][WIDTH] __attribute__((aligned(32)));
static volatile bool finished, succeeded;

static void on_done(bool whole)
{
    succeeded = whole;
    finished = true;
}

static bool capture_by_interrupt(void *buffer)
{
    finished = false;
    camera_start(buffer, on_done);
    while (!finished) ceu_wait_for_interrupt();
    return succeeded;
}

static bool frame_equals(const char *path)
{
    static uint8_t expected[sizeof frame];
    FILE *file = fopen(path, "rb");
    size_t length;
    if (!file) {
        perror(path);
        return false;
    }
    length = fread(expected, 1, sizeof expected, file);
    fclose(file);
    return length == sizeof frame && memcmp(frame, expected, sizeof frame) == 0;
}

int main(int argc, char **argv)
{
    const bool polled = argc > 1 && strcmp(argv[1], "polled") == 0;
    const int frames = argc > 2 ? atoi(argv[2]) : 1;

    ceu_on_interrupt(camera_interrupt);
    camera_open(WIDTH, HEIGHT);
    for (int count = 0; count < frames; count++) {
        if (polled ? camera_capture(frame) : capture_by_interrupt(frame)) continue;
        printf("frame %d was lost\n", count);
        return EXIT_FAILURE;
    }
    camera_close();
    printf("frames: %d, recoveries: %u\n", frames, camera_recoveries());

    if (argc > 3 && !frame_equals(argv[3])) {
        printf("the buffer differs from %s\n", argv[3]);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
