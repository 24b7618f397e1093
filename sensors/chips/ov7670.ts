/** OV7670, the least certain of the five. docs/sensors.md gives the evidence for each behaviour. */
import { element } from '../../pipeline/errors.js';
import { clamp, formatSize, type Rect, type Size, sameRect } from '../../pipeline/geometry.js';
import type { Bars } from '../bus/develop.js';
import type { Clocks, Format, Geometry, SensorChip, Syncs } from '../registers/chip.js';
import { bits, byte, type Field, joined, type Setting, table } from '../registers/fields.js';
import type { Reading } from '../registers/reading.js';
import { SENSOR_RULES as RULES } from '../registers/rules.js';
import {
  checkEmbeddedSyncs,
  checkGating,
  checkOnArray,
  com10,
  internalClock,
  isBayer,
  polarity,
  reverseBits,
  unknownFormat,
  unknownPattern,
  ycbcrCode,
} from './common.js';

const RESET_VALUES = `
  09=01 0f=43 11=80,00,8f 17=11,61,03,7b 1e=01 30=08,30,80 3a=0d,00,68,88 40=c0 6b=0a 70=3a,35,11 a2=02`;

const COM3 = { reverseBits: bits(0x0c, 6), zoom: bits(0x0c, 3), decimate: bits(0x0c, 2) };
const COM7 = {
  presets: bits(0x12, 5, 3),
  cif: bits(0x12, 5),
  qvga: bits(0x12, 4),
  qcif: bits(0x12, 3),
  rgb: bits(0x12, 2),
  bars: bits(0x12, 1),
  bayer: bits(0x12, 0),
};
const COM10 = com10(0x15);
const TSLB = {
  negative: bits(0x3a, 5),
  fixedChroma: bits(0x3a, 4),
  chromaFirst: bits(0x3a, 3),
  autoWindow: bits(0x3a, 0),
};
const COM14 = { divides: bits(0x3e, 4), manual: bits(0x3e, 3), divider: bits(0x3e, 2, 0) };
const COM15 = { range: bits(0x40, 7, 6), rgb555: bits(0x40, 5), packedRgb: bits(0x40, 4) };
const SCALING = {
  across: bits(0x70, 6, 0),
  down: bits(0x71, 6, 0),
  skipDown: bits(0x72, 5, 4),
  skipAcross: bits(0x72, 1, 0),
  divider: bits(0x73, 2, 0),
};
const BT656 = bits(0x04, 6);
const SLEEP = bits(0x09, 4);
const MIRROR = bits(0x1e, 5);
const FLIP = bits(0x1e, 4);
const RED_FIRST = bits(0x3d, 0);
const RGB444 = bits(0x8c, 1);
const PLL = bits(0x6b, 7, 6);
const DSP_BARS = bits(0x42, 3);
const PATTERN = joined(bits(0x71, 7), bits(0x70, 7));
const EXTRA_HREFS = joined(bits(0x3c, 7), bits(0x0f, 7));
const HSTART = joined(byte(0x17), bits(0x32, 2, 0));
const HSTOP = joined(byte(0x18), bits(0x32, 5, 3));
const VSTART = joined(byte(0x19), bits(0x03, 1, 0));
const VSTOP = joined(byte(0x1a), bits(0x03, 3, 2));
const WINDOW = joined(byte(0x17), byte(0x18), byte(0x19), byte(0x1a));
const DUMMY_PIXELS = joined(bits(0x2a, 7, 4), byte(0x2b));
const DUMMY_ROWS = joined(byte(0x93), byte(0x92));
const VSYNC_ROWS = joined(byte(0x2e), byte(0x2d));

const BOUNDS = { left: 0, top: 0, width: 640, height: 480 };
const TOTAL = { width: 784, height: 510 };
/** The picture's corner in timing counts, by the width of the full view. The scaler delays it. */
const CORNERS = [
  [640, 158, 10],
  [352, 170, 14],
  [320, 172, 10],
  [176, 456, 14],
  [160, 180, 10],
  [88, 468, 14],
  [80, 210, 12],
  [0, 252, 15],
] as const;
const cornerFor = (width: number): (typeof CORNERS)[number] =>
  CORNERS.find(([least]) => width >= least) ?? CORNERS[0];

function format(r: Reading): Format {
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
  const [negative, reversed] = [r.is(TSLB.negative), r.is(COM3.reverseBits)];
  const toPins = (sample: number): number => {
    const level = clamp(negative ? 0xff - sample : sample, least, most);
    return reversed ? reverseBits(level) : level;
  };
  const common = negative || reversed || least > 0 ? { toPins } : {};
  checkEmbeddedSyncs(r, BT656);
  if (isBayerCode) return { ...common, code: 'SBGGR8' };
  if (!isRgb) {
    const fixedChroma = r.is(TSLB.fixedChroma)
      ? ([r.get(byte(0x67)), r.get(byte(0x68))] as const)
      : undefined;
    return { ...common, fixedChroma, code: ycbcrCode(!r.is(TSLB.chromaFirst), r.is(RED_FIRST)) };
  }
  if (r.is(RGB444)) return unknownFormat(r, RGB444, 'RGB444');
  if (!r.is(COM15.packedRgb)) {
    const problem =
      'RGB is chosen without a layout, so it is GRB 4:2:2, not RGB565. That is not modelled; the emulator sends zeros.';
    r.report(RULES.source, COM15.packedRgb, problem, [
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

const usesPreset = (r: Reading): boolean => r.is(COM7.presets) && !r.is(COM14.manual);
const clockDivider = (r: Reading): number =>
  r.is(COM14.divides) ? 2 ** r.get(COM14.divider) : usesPreset(r) ? 2 : 1;

/** The size at which the scaler gives the whole array, and whether it zooms to get there. */
function fullView(r: Reading): Size & { readonly zooms: boolean } {
  if (usesPreset(r)) {
    const skip = r.is(COM7.qvga) || r.is(COM7.qcif) ? 2 : 1;
    const zooms = r.is(COM7.cif) || r.is(COM7.qcif);
    return { width: (zooms ? 352 : 640) / skip, height: (zooms ? 288 : 480) / skip, zooms };
  }
  const [skips, zooms] = [r.is(COM3.decimate), r.is(COM3.zoom)];
  const length = (
    whole: number,
    skip: Field,
    zoom: Field,
    [usual, cif]: readonly [number, number],
  ): number => {
    const zoomed = !zooms ? whole : r.get(zoom) === usual ? cif : (whole * 32) / clamp(r.get(zoom), 32, 64);
    return zoomed / (skips ? 2 ** r.get(skip) : 1);
  };
  return {
    width: length(640, SCALING.skipAcross, SCALING.across, [0x3a, 352]),
    height: length(480, SCALING.skipDown, SCALING.down, [0x35, 288]),
    zooms,
  };
}

const wrapped = (count: number, total: number): number => ((count % total) + total) % total;

function windowAt(x: number, y: number): Setting[] {
  return [
    [HSTART, x],
    [HSTOP, (x + BOUNDS.width) % TOTAL.width],
    [VSTART, y],
    [VSTOP, y + BOUNDS.height],
  ];
}

function checkScaler(r: Reading, full: Size & { readonly zooms: boolean }, divider: number): boolean {
  const skip = Math.log2(BOUNDS.width / full.width);
  const agrees = full.zooms || divider === 2 ** skip;
  if (!agrees) {
    const problem = `the scaler gives 1 pixel in ${2 ** skip}, but PCLK is divided by ${divider}, so pixels are repeated or lost.`;
    r.report(RULES.scaler, COM14.divider, problem, [
      [COM14.divides, 1],
      [COM14.divider, skip],
      [SCALING.divider, skip],
    ]);
  } else if (r.peek(COM14.divides) && r.peek(SCALING.divider) !== r.peek(COM14.divider)) {
    const problem =
      "the scaler's clock divider differs from PCLK's in 0x3e, so pixels may be repeated or lost.";
    r.report(RULES.scaler, SCALING.divider, problem, [[SCALING.divider, r.peek(COM14.divider)]]);
  }
  const lost = r.clobbered(COM7.presets, joined(COM7.rgb, COM7.bayer), joined(WINDOW, COM3.decimate));
  if (lost)
    r.report(
      RULES.overwritten,
      COM7.presets,
      'this write sets the format, and loses the size that was set before.',
      [[COM7.presets, lost]],
    );
  return agrees;
}

/** There is no register for the size. The width follows from the window and the divider of PCLK. */
function geometry(r: Reading): Geometry {
  const [full, divider] = [fullView(r), clockDivider(r)];
  const agrees = checkScaler(r, full, divider);
  if (r.is(TSLB.autoWindow) && !r.wrote(WINDOW))
    return {
      size: { width: Math.floor(full.width), height: Math.floor(full.height) },
      view: BOUNDS,
      rows: BOUNDS.height,
    };

  const [, x, y] = cornerFor(full.width);
  const columns = wrapped(r.get(HSTOP) - r.get(HSTART), TOTAL.width);
  const rows = wrapped(r.get(VSTOP) - r.get(VSTART), TOTAL.height);
  const size = {
    width: Math.floor(columns / divider),
    height: Math.floor((rows * full.height) / BOUNDS.height),
  };
  const perCount = agrees ? BOUNDS.width / full.width / divider : 1;
  // A start may lie past the end of the line, or some way ahead of the picture.
  const early = (TOTAL.width - BOUNDS.width) / 2;
  const view = {
    left: (wrapped(r.get(HSTART) - x + early, TOTAL.width) - early) * perCount,
    top: r.get(VSTART) - y,
    width: size.width * divider * perCount,
    height: (size.height * BOUNDS.height) / full.height,
  };
  const fix = full.zooms ? undefined : windowAt(x, y);
  checkOnArray(r, HSTART, view, BOUNDS, fix);
  if (agrees && (size.width > full.width || size.height > full.height))
    r.report(
      RULES.window,
      HSTOP,
      `the window makes the frame ${formatSize(size)}, a little more than the picture's ${formatSize(full)}.`,
      fix,
      'note',
    );
  return { size, view, rows: view.height };
}

function frame(size: Size, view: Rect): Setting[] | undefined {
  const skip = [0, 1, 2, 3].find(
    (power) => size.width << power === BOUNDS.width && size.height << power === BOUNDS.height,
  );
  if (skip === undefined || !sameRect(view, BOUNDS)) return undefined;
  const [, x, y] = cornerFor(size.width);
  return [
    ...[COM7.presets, COM3.zoom, TSLB.autoWindow].map((field): Setting => [field, 0]),
    ...[COM3.decimate, COM14.divides, COM14.manual].map((field): Setting => [field, Number(skip > 0)]),
    ...[COM14.divider, SCALING.skipAcross, SCALING.skipDown, SCALING.divider].map(
      (field): Setting => [field, skip],
    ),
    ...windowAt(x, y),
  ];
}

function clocks(r: Reading, _: Geometry, format: Format): Clocks {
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

function bars(r: Reading): Bars | undefined {
  const solid = { left: 0, width: BOUNDS.width / 8 };
  const pattern = r.get(PATTERN);
  if (pattern === 1) return unknownPattern(r, PATTERN, 'the walking 1');
  if (pattern === 3) r.notModelled(PATTERN, 'the fade to grey', 'the emulator sends the plain bars');
  if (pattern > 1 || r.is(DSP_BARS)) return solid;
  if (!r.is(COM7.bars)) return undefined;
  const problem = 'bit 1 lays colour bars over the picture. On the OV7725 it selects RGB, but not here.';
  r.report(RULES.overwritten, COM7.bars, problem, [[COM7.bars, 0]], r.peek(COM7.rgb) ? 'warning' : 'note');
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
  port: (r) => r.require(RULES.asleep, [[SLEEP, 0]], 'the sensor is left in soft sleep'),
  format,
  geometry,
  clocks,
  syncs,
  orientation: (r) => ({ mirror: r.is(MIRROR), flip: r.is(FLIP) }),
  bars,
};
