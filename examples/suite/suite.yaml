# yaml-language-server: $schema=../../schemas/suite.schema.json
# Run it with: ceu test suite.yaml
version: 1

defaults:
  image: pattern:bars

scenarios:
  # Eight scenarios. NV21 holds the same picture as NV12, so the two share a golden.
  - name: preview
    matrix:
      sensor: [ov2640, mt9m111]
      size: [160x120, 320x240]
      format: [NV12, NV21]
    expect:
      golden: goldens/{sensor}-{size}.png

  - name: the CEU halves what a fixed camera sends
    signal: 640x480:UYVY
    size: 320x240
    expect:
      registers:
        CFLCR: 0x20002000
        CFSZR.HFCLP: 320
      golden: goldens/ov2640-320x240.png
      min-psnr: 25

  - name: a frame that breaks off is reported
    signal: 320x240:UYVY
    fault: break-off,line=80
    frames: 2
    expect:
      events: [VBP, CPE]
      findings: [frame-not-ended]

  - name: the registers of our firmware
    dump: registers.txt
    signal: 320x240:UYVY
    format: NV12
    expect:
      findings: []
      golden: goldens/firmware.png
