/** OV2640. docs/sensors.md gives the evidence for each behaviour. */
import {
  alignDown,
  atLeast,
  formatSize,
  limitedTo,
  onBothAxes,
  type Rect,
  type Size,
  sameSize,
  sizeByAxis,
} from '../../pipeline/geometry.js';
import type { Bars } from '../bus/develop.js';
import {
  BANK_1,
  type Clocks,
  type Format,
  type Geometry,
  type Orientation,
  type SensorChip,
  type Syncs,
} from '../registers/chip.js';
import { bits, byte, type Field, joined, type Setting, table, valueIn } from '../registers/fields.js';
import type { Reading } from '../registers/reading.js';
import { SENSOR_RULES as RULES } from '../registers/rules.js';
import {
  bayerCode,
  checkEnough,
  checkGating,
  com10,
  isBayer,
  polarity,
  unknownFormat,
  ycbcrCode,
} from './common.js';

/** The DSP bank, then the sensor bank from 100. */
const RESET_VALUES = `
  05=01 44=0c 51=40,f0 55=08 5a=58,48 86=0d c0=80,60,0c,ff d3=82 e0=04 ff=7f
  103=0f,20 10c=38 117=11,75,01,97 132=36 13d=34`;

const sensor = (register: number, high: number, low = high): Field => bits(BANK_1 + register, high, low);
const sensorByte = (register: number): Field => byte(BANK_1 + register);
const COM7 = { mode: sensor(0x12, 6, 4), bars: sensor(0x12, 1) };
const COM10 = com10(BANK_1 + 0x15);
const REG04 = { mirror: sensor(0x04, 7), flip: sensor(0x04, 6), rowShift: sensor(0x04, 4) };
const CLKRC = { doubler: sensor(0x11, 7), divider: sensor(0x11, 5, 0) };
const STANDBY = sensor(0x09, 4);
const PLL = sensor(0x3d, 5, 0);
const HREFST = joined(sensorByte(0x17), sensor(0x32, 2, 0));
const HREFEND = joined(sensorByte(0x18), sensor(0x32, 5, 3));
const VSTRT = joined(sensorByte(0x19), sensor(0x03, 1, 0));
const VEND = joined(sensorByte(0x1a), sensor(0x03, 3, 2));
const DUMMY_PIXELS = joined(sensor(0x2a, 7, 4), sensorByte(0x2b));
const DUMMY_ROWS = joined(sensorByte(0x47), sensorByte(0x46));
const VSYNC_ROWS = joined(sensorByte(0x2e), sensorByte(0x2d));

const BYPASS = bits(0x05, 0);
const QS = bits(0x44, 5, 0);
const RESET = { jpeg: bits(0xe0, 4), port: bits(0xe0, 2) };
const INPUT = {
  width: joined(bits(0x8c, 6), byte(0xc0), bits(0x8c, 5, 3)),
  height: joined(byte(0xc1), bits(0x8c, 2, 0)),
};
/** Sizes count in fours, and offsets in pixels. */
const CROP = {
  width: joined(bits(0x57, 7), bits(0x55, 3), byte(0x51)),
  height: joined(bits(0x55, 7), byte(0x52)),
};
const OFFSET = { width: joined(bits(0x55, 2, 0), byte(0x53)), height: joined(bits(0x55, 6, 4), byte(0x54)) };
const DIVIDER = { enable: bits(0x86, 5), width: bits(0x50, 2, 0), height: bits(0x50, 5, 3) };
const ZOOM = { width: joined(bits(0x5c, 1, 0), byte(0x5a)), height: joined(bits(0x5c, 2), byte(0x5b)) };
const DVP_SP = { automatic: bits(0xd3, 7), divider: bits(0xd3, 6, 0) };
const IMAGE_MODE = {
  all: byte(0xda),
  grey: bits(0xda, 6),
  jpeg: bits(0xda, 4),
  format: bits(0xda, 3, 2),
  swap: bits(0xda, 0),
};
const RED_FIRST = bits(0xc2, 4);

const BOUNDS = { left: 0, top: 0, width: 1600, height: 1200 };
/** The corner is in counts of two pixels, and `back` in pixel periods from VSYNC to the first line. */
const UXGA = {
  code: 0,
  width: 1600,
  height: 1200,
  step: 1,
  x: 142,
  y: 7,
  line: 1922,
  frame: 1248,
  back: 27193,
  values: undefined,
};
const SVGA = {
  code: 4,
  width: 800,
  height: 600,
  step: 2,
  x: 137,
  y: 2,
  line: 1190,
  frame: 672,
  back: 7415,
  values: table('103=0a 118=43,00 132=09'),
};
const CIF = {
  code: 2,
  width: 400,
  height: 296,
  step: 4,
  x: 137,
  y: 2,
  line: 595,
  frame: 336,
  back: 3707.5,
  values: table('103=06 118=43,00 132=09'),
};
type Mode = typeof UXGA | typeof SVGA;
const modeFor = (code: number): Mode => (code === 0 ? UXGA : code >= 4 ? SVGA : CIF);

/** Registers that matter in one bank, and that no working table writes in the other. */
const ONE_BANK_ONLY = [0xc0, 0xc1, 0xd3, 0xda, 0xe0, BANK_1 + 0x11, BANK_1 + 0x12];

function port(r: Reading): void {
  for (const address of ONE_BANK_ONLY) {
    const stray = byte(address ^ BANK_1);
    if (!r.wrote(stray) || r.peek(stray) === r.peek(byte(address)) || r.wroteLater(byte(address), stray))
      continue;
    const bank =
      address < BANK_1 ? 'DSP bank, which 0xff = 0x00 selects' : 'sensor bank, which 0xff = 0x01 selects';
    const problem = `this register is in the ${bank}, so the write missed it.`;
    // Shipping tables clear some of them in the wrong bank, and depend on that doing nothing.
    const value = r.peek(stray);
    r.report(RULES.bank, stray, problem, [[byte(address), value]], value === 0 ? 'note' : undefined);
  }
  r.require(RULES.asleep, [[STANDBY, 0]], 'the sensor is left in standby');
  r.require(RULES.heldInReset, [[RESET.port, 0]], 'the parallel port is held in reset');
  if (r.peek(IMAGE_MODE.jpeg))
    r.require(RULES.heldInReset, [[RESET.jpeg, 0]], 'the JPEG encoder is held in reset');
}

function format(r: Reading): Format {
  const raw = { code: bayerCode(false, r.peek(REG04.flip) !== r.peek(REG04.rowShift)) };
  if (r.is(BYPASS)) {
    if (r.wrote(IMAGE_MODE.all))
      r.report(
        RULES.source,
        BYPASS,
        'the DSP is bypassed, so the sensor sends raw Bayer whatever its format and size say.',
        [[BYPASS, 0]],
      );
    return raw;
  }
  if (r.is(IMAGE_MODE.jpeg)) return { code: 'JPEG', jpeg: { scale: r.get(QS) } };
  if (r.is(IMAGE_MODE.grey)) return { code: 'GREY' };
  const [kind, swapped] = [r.get(IMAGE_MODE.format), r.is(IMAGE_MODE.swap)];
  if (kind === 0) return { code: ycbcrCode(!swapped, r.is(RED_FIRST)), range: 'limited' };
  if (kind === 3) return unknownFormat(r, IMAGE_MODE.format, 'this reserved format');
  return kind === 1 ? raw : { code: swapped ? 'RGB565_LE' : 'RGB565_BE' };
}

const sized = (fields: Record<keyof Size, Field>, { width, height }: Size, unit = 1): Setting[] => [
  [fields.width, width / unit],
  [fields.height, height / unit],
];
const cropped = (rect: Rect): Setting[] => [
  ...sized(CROP, rect, 4),
  ...sized(OFFSET, { width: rect.left, height: rect.top }),
];

function geometry(r: Reading): Geometry {
  const mode = modeFor(r.get(COM7.mode));
  const spanned = { width: 2 * (r.get(HREFEND) - r.get(HREFST)), height: 2 * (r.get(VEND) - r.get(VSTRT)) };
  const window = limitedTo(spanned, mode);
  const corner = { width: 2 * (r.get(HREFST) - mode.x), height: 2 * (r.get(VSTRT) - mode.y) };
  const showing = (size: Size, part: Size, offset: Size): Geometry => ({
    size,
    view: {
      left: (corner.width + offset.width) * mode.step,
      top: (corner.height + offset.height) * mode.step,
      ...sizeByAxis((axis) => part[axis] * mode.step),
    },
    rows: part.height,
  });
  if (r.is(BYPASS)) return showing(window, window, { width: 0, height: 0 });

  const size = sizeByAxis((axis) => 4 * r.get(ZOOM[axis]));
  const crop = sizeByAxis((axis) => 4 * r.get(CROP[axis]));
  const offset = sizeByAxis((axis) => r.get(OFFSET[axis]));
  const input = sizeByAxis((axis) => r.peek(INPUT[axis]));
  const whole = cropped({ left: 0, top: 0, ...sizeByAxis((axis) => alignDown(window[axis], 4)) });
  if (!sameSize(input, window)) {
    const problem = `the DSP expects ${formatSize(input)}, but the sensor's mode and window give it ${formatSize(window)}.`;
    r.report(RULES.size, INPUT.width, problem, [...sized(INPUT, window), ...whole]);
  } else {
    checkEnough(
      r,
      CROP.width,
      'the crop with its offset',
      sizeByAxis((axis) => crop[axis] + offset[axis]),
      input,
      whole,
    );
  }
  const divided = sizeByAxis(
    (axis) => crop[axis] / (r.peek(DIVIDER.enable) ? 2 ** r.peek(DIVIDER[axis]) : 1),
  );
  const fix = atLeast(crop, size) ? sized(DIVIDER, dividerFor(crop, size)) : frame(size, BOUNDS);
  checkEnough(r, ZOOM.width, 'the output', size, divided, fix);
  return showing(size, crop, offset);
}

const dividerFor = (crop: Size, size: Size): Size =>
  sizeByAxis((axis) => Math.floor(Math.log2(crop[axis] / size[axis])));

/** At full resolution, which suits any size. */
function frame(size: Size, view: Rect): Setting[] | undefined {
  const crop = { ...view, ...sizeByAxis((axis) => alignDown(view[axis], 4)) };
  if (!atLeast(crop, size) || !onBothAxes((axis) => size[axis] % 4 === 0)) return undefined;
  return [
    [COM7.mode, UXGA.code],
    [HREFST, UXGA.x],
    [HREFEND, UXGA.x + UXGA.width / 2],
    [VSTRT, UXGA.y],
    [VEND, UXGA.y + UXGA.height / 2],
    ...sized(INPUT, UXGA),
    ...cropped(crop),
    [DIVIDER.enable, 1],
    ...sized(DIVIDER, dividerFor(crop, size)),
    ...sized(ZOOM, size, 4),
  ];
}

function clocks(r: Reading, _: Geometry, format: Format): Clocks {
  const mode = modeFor(r.get(COM7.mode));
  const base = (r.xclk * (64 - r.get(PLL)) * (r.get(CLKRC.doubler) + 1)) / 8 / (r.get(CLKRC.divider) + 1);
  const pixelRate = mode === CIF ? base / 2 : base;
  const line = mode.line + r.get(DUMMY_PIXELS) / (mode === CIF ? 2 : 1);
  const frameRows = mode.frame + r.get(DUMMY_ROWS) + r.get(VSYNC_ROWS);
  const divider = r.is(DVP_SP.automatic) ? 2 ** r.get(DIVIDER.width) : r.get(DVP_SP.divider) || 1;
  return {
    pixelClock: r.peek(BYPASS) ? pixelRate : ((isBayer(format) ? 1 : 2) * base) / divider,
    fps: pixelRate / (line * frameRows),
    frameRows,
    roomier: (factor) => [
      [DVP_SP.divider, Math.max(Math.floor(divider / factor), 1)],
      [DVP_SP.automatic, 0],
    ],
  };
}

function syncs(r: Reading): Syncs {
  const mode = modeFor(r.peek(COM7.mode));
  const continuous = r.is(COM10.continuous);
  checkGating(r, COM10.gated);
  if (continuous)
    r.notModelled(
      COM10.continuous,
      "the place of HSYNC's edges",
      'the emulator puts them at the ends of the data',
    );
  return {
    hsync: polarity(r.is(continuous ? COM10.invertHsync : COM10.invertHref)),
    vsync: polarity(r.is(COM10.invertVsync)),
    // Through the DSP it is a level, whatever the datasheet draws.
    pulse: r.is(BYPASS) ? { rows: 4 + r.peek(VSYNC_ROWS), back: mode.back / mode.line } : undefined,
    continuous: continuous ? { lead: 0, tail: 0 } : undefined,
    edge: r.is(COM10.invertClock) ? 'falling' : 'rising',
  };
}

function orientation(r: Reading, format: Format): Orientation {
  const flip = r.is(REG04.flip);
  if (flip !== r.is(REG04.rowShift) && !isBayer(format))
    r.report(
      RULES.flip,
      REG04.flip,
      'bit 4 must go with the flip in bit 6, or the colours are probably wrong.',
      [[REG04.rowShift, Number(flip)]],
    );
  return { mirror: r.is(REG04.mirror), flip };
}

const bars = (r: Reading): Bars | undefined =>
  r.is(COM7.bars) ? { left: 0, width: BOUNDS.width / 8, followsMirror: true } : undefined;

const formatted = (mode: number, redFirst = 0): Setting[] => [
  [IMAGE_MODE.all, mode],
  [RED_FIRST, redFirst],
  [BYPASS, 0],
];

export const OV2640: SensorChip = {
  name: 'ov2640',
  address: 0x30,
  registerBytes: 1,
  id: { 10: 0x26, 11: 0x42, 28: 0x7f, 29: 0xa2 },
  bankSelect: 0xff,
  softReset: sensor(0x12, 7),
  bounds: BOUNDS,
  xclk: { least: 6e6, most: 48e6 },
  resetValues: table(RESET_VALUES),
  modeValues: (read) => modeFor(valueIn(COM7.mode, read)).values,
  recipes: {
    codes: {
      YUYV: formatted(0x00),
      YVYU: formatted(0x00, 1),
      UYVY: formatted(0x01),
      VYUY: formatted(0x01, 1),
      RGB565_BE: formatted(0x08),
      RGB565_LE: formatted(0x09),
      SBGGR8: formatted(0x04),
      GREY: formatted(0x40),
      JPEG: formatted(0x10),
    },
    frame,
    invert: { hsync: COM10.invertHref, vsync: COM10.invertVsync },
  },
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation,
  bars,
};
