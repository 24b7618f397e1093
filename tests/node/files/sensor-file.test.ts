import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readSensorFile } from '../../../node/files/sensor-file.js';
import { scratchFolder } from '../../support/cli.js';

function read(content) {
  const path = join(scratchFolder(), 'cam.yaml');
  writeFileSync(path, content);
  return readSensorFile(path);
}

const MINIMAL = 'bounds: 640x480\ncodes: [YUYV]\n';

test('a description is read as people type and save it', () => {
  const text =
    '\ufeffbounds: 640X480+0+2\r\ncodes: yuyv\r\nsizes:\r\n  - 320x240\r\nhsync: Low\r\ntiming: { pclk: 27 MHz, hblank: 0x80 }\r\n';
  for (const encoding of ['utf8', 'utf16le']) {
    expect(read(Buffer.from(text, encoding))).toMatchObject({
      name: 'cam',
      bounds: { left: 0, top: 2, width: 640, height: 480 },
      codes: ['YUYV8_2X8'],
      sizes: [{ width: 320, height: 240 }],
      wiring: { hsync: 'low', pixelClock: 27e6, hblank: 128 },
    });
  }
});

test.each([
  ['codes: [YUYV]\n', /cam.yaml:1: bounds: this key is required/],
  ['codes: [YUYV]\nbouns: 640x480\n', /cam.yaml:2: bouns: unknown key; did you mean "bounds"/],
  [
    `${MINIMAL}timing:\n  fps: 30\n  hblnak: 4\n`,
    /cam.yaml:5: timing.hblnak: unknown key; did you mean "hblank"/,
  ],
  [`${MINIMAL}sizes:\n  - 320x240\n  - 800x600\n`, /cam.yaml:5: sizes.1: 800x600 is larger than the bounds/],
  [`${MINIMAL}scales: [0.5]\n`, /cam.yaml:3: scales.0: a scale is input over output/],
  [`${MINIMAL}scales: free\nsizes: 320x240\n`, /cam.yaml:3: scales: give sizes or scales, not both/],
  [`${MINIMAL}version: 2\n`, /cam.yaml:3: version: this release reads only version 1/],
  ['bounds: 640x480\ncodes: [YUYV, H264]\n', /cam.yaml:2: codes.1: unknown bus code "H264"/],
  ['bounds: 640x480\nbus: 8\ncodes: [Y10]\n', /cam.yaml:3: codes.0: Y10 needs bus=16/],
  [`${MINIMAL}crop: [\n`, /cam.yaml:\d: /],
])('%j is refused with its line and key', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
