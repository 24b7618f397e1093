#ifndef CAMERA_H
#define CAMERA_H

#define FRAME_WIDTH  320
#define FRAME_HEIGHT 240

void camera_start(void);

#endif
