# yaml-language-server: $schema=../../schemas/suite.schema.json
# The project's own goldens. After `ceu test suite.yaml --update`, look at each one that changed.
version: 1

defaults:
  expect:
    golden: "{name}.png"

scenarios:
  - name: card cropped and scaled
    sensor: ov2640
    crop: 900x700+310+220
    size: 256x200

  - name: bars
    image: pattern:bars
    signal: 320x240:UYVY
    size: 128x32
    format: NV16

  # The low-pass filter works across only, so it weakens the false rings at the sides.
  - name: zone plate sharpness
    image: pattern:zone-plate
    signal: 256x192:YUYV
    size: 160x120
    matrix:
      sharpness: [0, 1]

  # The top right quarter: red rises from half to full across, and green from none to half downward.
  - name: ramps cropped
    image: pattern:ramps
    sensor: fixed
    crop: 640x480+640+0
    size: 96x72

  - name: card passed through as RGB565
    signal: 256x192:RGB565_LE
    format: RGBP

  # The bar moves between the two fields, so its edges are combed.
  - name: moving interlaced
    image: pattern:moving
    signal: 256x192:UYVY,fields=TB
    format: NV16
    frames: 4
