/* Pixel loops: YUYV to RGB565, an edge filter, and a histogram. */
#include "kernel.h"

#define WIDTH 320
#define HEIGHT 200

static uint8_t yuyv[2 * WIDTH * HEIGHT], edges[WIDTH * HEIGHT];
static uint16_t rgb[WIDTH * HEIGHT];
static uint32_t histogram[256];

static inline int clip(int value) { return value < 0 ? 0 : value > 255 ? 255 : value; }
static inline int absolute(int value) { return value < 0 ? -value : value; }

static void convert(void) {
  for (int i = 0; i < WIDTH * HEIGHT; i++) {
    int y = 298 * (yuyv[2 * i] - 16) + 128, u = yuyv[(2 * i & ~3) + 1] - 128, v = yuyv[(2 * i & ~3) + 3] - 128;
    rgb[i] = clip((y + 409 * v) >> 8) >> 3 << 11 | clip((y - 100 * u - 208 * v) >> 8) >> 2 << 5 | clip((y + 516 * u) >> 8) >> 3;
  }
}

static void find_edges(void) {
  for (int y = 1; y < HEIGHT - 1; y++) {
    const uint8_t *above = yuyv + 2 * WIDTH * (y - 1), *row = above + 2 * WIDTH, *below = row + 2 * WIDTH;
    for (int x = 2; x < 2 * WIDTH - 2; x += 2) {
      int across = above[x + 2] - above[x - 2] + 2 * (row[x + 2] - row[x - 2]) + below[x + 2] - below[x - 2];
      int down = below[x - 2] - above[x - 2] + 2 * (below[x] - above[x]) + below[x + 2] - above[x + 2];
      edges[WIDTH * y + x / 2] = clip(absolute(across) + absolute(down));
    }
  }
}

static uint32_t kernel(void) {
  uint32_t result = 0;
  for (unsigned i = 0; i < sizeof yuyv; i++) yuyv[i] = i / 7 + next_random() % 32;
  for (int frame = 0; frame < 500; frame++) {
    convert();
    find_edges();
    for (int i = 0; i < WIDTH * HEIGHT; i++) histogram[edges[i]]++;
    yuyv[next_random() % sizeof yuyv] = frame;
    result = result * 31 + rgb[next_random() % (WIDTH * HEIGHT)] + histogram[frame % 256];
  }
  return result;
}
