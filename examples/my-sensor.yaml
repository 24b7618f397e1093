# A 5-megapixel sensor that crops on a grid and bins by 1, 2 or 4. docs/sensors.md lists every key.
version: 1
name: my-sensor
bounds: 2592x1944+16+4
crop:
  step: 8x2
  least: 64x48
scales: [1, 2, 4]
codes: [YUYV, UYVY, RGB565_LE]
hsync: high
vsync: low
timing:
  pclk: 72MHz
  fps: 30
  hblank: 252
