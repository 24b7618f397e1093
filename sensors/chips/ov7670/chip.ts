/** OV7670, the least certain of the five. docs/sensors.md gives the evidence for each behaviour. */
import { element } from '../../../base/errors.js';
import { clamp } from '../../../pipeline/geometry.js';
import type { Bars } from '../../bus/develop.js';
import type { Clocks, Geometry, OutputFormat, SensorChip, Syncs } from '../../registers/chip.js';
import { bits, type Setting, table } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import {
  checkEmbeddedSyncs,
  checkGating,
  internalClock,
  isBayer,
  polarity,
  reverseBits,
  reversesBits,
  sendsNegative,
  unknownFormat,
  unknownPattern,
  ycbcrCode,
} from '../common.js';
import { COLOUR } from './colour.js';
import { BOUNDS, clockDivider, frame, geometry, TOTAL } from './geometry.js';
import {
  BT656,
  COM3,
  COM7,
  COM10,
  COM15,
  DSP_BARS,
  DUMMY_PIXELS,
  DUMMY_ROWS,
  EXTRA_HREFS,
  FLIP,
  MIRROR,
  PATTERN,
  PLL,
  RED_FIRST,
  RESET_VALUES,
  RGB444,
  SLEEP,
  TSLB,
  VSYNC_ROWS,
} from './registers.js';

function format(r: Reading): OutputFormat {
  const [isBayerCode, isRgb] = [r.is(COM7.bayer), r.is(COM7.rgb)];
  const [least, most] =
    isRgb && !isBayerCode
      ? [0, 0xff]
      : element(
          [
            [0x10, 0xf0],
            [0x10, 0xf0],
            [1, 0xfe],
            [0, 0xff],
          ] as const,
          r.get(COM15.range),
        );
  const [negative, reversed] = [sendsNegative(r, TSLB.negative), reversesBits(r, COM3.reverseBits)];
  const toPins = (sample: number): number => {
    const level = clamp(negative ? 0xff - sample : sample, least, most);
    return reversed ? reverseBits(level) : level;
  };
  const common = negative || reversed || least > 0 ? { toPins } : {};
  checkEmbeddedSyncs(r, BT656);
  if (isBayerCode) return { ...common, code: 'SBGGR8' };
  if (!isRgb) return { ...common, code: ycbcrCode(!r.is(TSLB.chromaFirst), r.is(RED_FIRST)) };
  if (r.is(RGB444)) return unknownFormat(r, RGB444, 'RGB444');
  if (!r.is(COM15.packedRgb)) {
    const problem =
      'RGB is chosen without a layout, so it is GRB 4:2:2, not RGB565. That is not modelled; the emulator sends zeros.';
    r.report('sensor-format-source', COM15.packedRgb, problem, [
      [COM15.packedRgb, 1],
      [COM15.rgb555, 0],
    ]);
    return { code: undefined };
  }
  const uncertainOrder = r.peek(TSLB.chromaFirst)
    ? 'bit 3 of 0x3a, which is set, may exchange the bytes of RGB too'
    : undefined;
  return { ...common, code: r.is(COM15.rgb555) ? 'RGB555_BE' : 'RGB565_BE', uncertainOrder };
}

function clocks(r: Reading, _: Geometry, format: OutputFormat): Clocks {
  const clock = internalClock(r, PLL);
  const frameRows = TOTAL.height + r.get(DUMMY_ROWS) + r.get(VSYNC_ROWS);
  return {
    pixelClock: clock / clockDivider(r) / (isBayer(format) ? 2 : 1),
    fps: clock / (2 * (TOTAL.width + r.get(DUMMY_PIXELS)) * frameRows),
    frameRows,
  };
}

function syncs(r: Reading, { view }: Geometry): Syncs {
  const continuous = r.is(COM10.continuous);
  checkGating(r, COM10.gated);
  if (r.peek(EXTRA_HREFS))
    r.notModelled(EXTRA_HREFS, 'HREF on rows without picture', 'the emulator leaves those pulses out');
  return {
    hsync: polarity(r.is(continuous ? COM10.invertHsync : COM10.invertHref)),
    vsync: polarity(r.is(COM10.invertVsync)),
    pulse: { rows: 3 + r.peek(VSYNC_ROWS), back: 17 + view.top },
    continuous: continuous ? { lead: 45 + view.left, tail: 19 } : undefined,
    edge: r.is(COM10.invertClock) ? 'falling' : 'rising',
  };
}

/**
 * From one 320x240 frame that a board sent (mkvenkit/pico_ov7670_adapter). Its edges lie at 40, 81, 122 and so on, so
 * the eight bars span the array's 656 columns. They start with the window, which in that frame is off the picture.
 */
const MEASURED_BARS = {
  offset: -2,
  width: 82,
  ycbcr: [0xff8080, 0xdf0198, 0xafae01, 0x8f2e18, 0x6fd2e8, 0x4f52ff, 0x1fff68, 0x008080],
};

function bars(r: Reading, { view }: Geometry): Bars | undefined {
  const solid = { left: 0, width: BOUNDS.width / 8 };
  const pattern = r.get(PATTERN);
  if (pattern === 1) return unknownPattern(r, PATTERN, 'the walking 1');
  if (pattern === 3) r.notModelled(PATTERN, 'the fade to grey', 'the emulator sends the plain bars');
  const { offset, ...measured } = MEASURED_BARS;
  if (pattern > 1) return { ...measured, left: view.left + offset };
  if (r.is(DSP_BARS)) return solid;
  if (!r.is(COM7.bars)) return undefined;
  const problem = 'bit 1 lays colour bars over the picture. On the OV7725 it selects RGB, but not here.';
  r.report('sensor-overwritten', COM7.bars, problem, [[COM7.bars, 0]], r.peek(COM7.rgb) ? 'warning' : 'note');
  return { ...solid, translucent: true };
}

const formatted = (rgb: number, bayer: number, ...more: Setting[]): Setting[] => [
  [COM7.rgb, rgb],
  [COM7.bayer, bayer],
  ...more,
];
const ordered = (chromaFirst: number, redFirst: number): Setting[] =>
  formatted(0, 0, [TSLB.chromaFirst, chromaFirst], [RED_FIRST, redFirst], [COM15.packedRgb, 0]);
const packedRgb = (is555: number): Setting[] =>
  formatted(1, 0, [COM15.packedRgb, 1], [COM15.rgb555, is555], [RGB444, 0], [TSLB.chromaFirst, 0]);

export const OV7670: SensorChip = {
  name: 'ov7670',
  address: 0x21,
  registerBytes: 1,
  id: { 10: 0x76, 11: 0x73, 28: 0x7f, 29: 0xa2 },
  softReset: bits(0x12, 7),
  bounds: BOUNDS,
  // The datasheet says 10 MHz, but many projects run it from 8.
  xclk: { least: 8e6, most: 48e6 },
  resetValues: table(RESET_VALUES),
  recipes: {
    codes: {
      YUYV: ordered(0, 0),
      YVYU: ordered(0, 1),
      UYVY: ordered(1, 0),
      VYUY: ordered(1, 1),
      RGB565_BE: packedRgb(0),
      RGB555_BE: packedRgb(1),
      SBGGR8: formatted(1, 1),
    },
    frame,
    invert: { hsync: COM10.invertHref, vsync: COM10.invertVsync },
  },
  colour: COLOUR,
  port: (r) => r.require('sensor-asleep', [[SLEEP, 0]], 'the sensor is left in soft sleep'),
  format,
  geometry,
  clocks,
  syncs,
  orientation: (r) => ({ mirror: r.is(MIRROR), flip: r.is(FLIP) }),
  bars,
};
