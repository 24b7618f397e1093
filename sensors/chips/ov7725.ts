/** OV7725. docs/sensors.md gives the evidence for each behaviour. */
import { atLeast, clamp, type Rect, type Size, sameRect } from '../../pipeline/geometry.js';
import { formatHertz } from '../../pipeline/notation.js';
import type { Bars } from '../bus/develop.js';
import type { Clocks, Format, Geometry, SensorChip, Syncs } from '../registers/chip.js';
import { bits, byte, type Field, joined, type Setting, table, valueIn } from '../registers/fields.js';
import type { Reading } from '../registers/reading.js';
import { SENSOR_RULES as RULES } from '../registers/rules.js';
import {
  bayerCode,
  CLKRC,
  checkCorner,
  checkEmbeddedSyncs,
  checkEnough,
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
  09=01 0c=10,41,01,43 11=80,00,8f,4a 17=23,a0,07,f0,40 20=10 29=a0 2c=f0 64=1f,00,10 a1=40,40 ac=ff`;
const QVGA_VALUES = table('17=3f,50,03,78 29=50 2c=78');

const COM3 = {
  flip: bits(0x0c, 7),
  mirror: bits(0x0c, 6),
  blueFirst: bits(0x0c, 5),
  lumaFirst: bits(0x0c, 4),
  reverseBits: bits(0x0c, 3),
  bars: bits(0x0c, 0),
};
const COM7 = {
  qvga: bits(0x12, 6),
  bt656: bits(0x12, 5),
  sensorRaw: bits(0x12, 4),
  rgb: bits(0x12, 3, 2),
  format: bits(0x12, 1, 0),
};
const COM10 = { ...com10(0x15), negative: bits(0x15, 7), narrowRange: bits(0x15, 0) };
const SLEEP = bits(0x09, 4);
const PLL = bits(0x0d, 7, 6);
const SINGLE_FRAME = bits(0x20, 1);
const WALKING_BIT = bits(0x32, 3);
const RED_FIRST = bits(0x66, 7);
const DSP_BARS = bits(0x66, 5);
const HSTART = joined(byte(0x17), bits(0x32, 5, 4));
const HSIZE = joined(byte(0x18), bits(0x32, 1, 0));
const VSTART = joined(byte(0x19), bits(0x32, 6));
const VSIZE = joined(byte(0x1a), bits(0x32, 2));
const HOUTSIZE = joined(byte(0x29), bits(0x2a, 1, 0));
const VOUTSIZE = joined(byte(0x2c), bits(0x2a, 2));
const DUMMY_PIXELS = joined(bits(0x2a, 7, 4), byte(0x2b));
const DUMMY_ROWS = joined(byte(0x34), byte(0x33));
const VSYNC_ROWS = joined(byte(0x2e), byte(0x2d));
const SCALER = { enables: bits(0x65, 3, 0), automatic: bits(0xac, 3, 2) };
const ACROSS = {
  decimate: bits(0x65, 2),
  zoom: bits(0x65, 0),
  decimation: bits(0xa0, 1, 0),
  divisor: byte(0xa1),
};
const DOWN = {
  decimate: bits(0x65, 3),
  zoom: bits(0x65, 1),
  decimation: bits(0xa0, 3, 2),
  divisor: byte(0xa2),
};

const BOUNDS = { left: 0, top: 0, width: 640, height: 480 };
const LARGEST_SCALED = { width: 352, height: 288 };
const FASTEST_CLOCK = 48e6;
/** The picture's corner and the totals in timing counts; the idle rows after VSYNC; HSYNC around the data. */
const VGA = { step: 1, x: 140, y: 14, line: 784, frame: 510, back: 18, lead: 37, tail: 13 };
const QVGA = { step: 2, x: 252, y: 6, line: 576, frame: 278, back: 22, lead: 149, tail: 43 };
const modeOf = (r: Reading): typeof VGA => (r.is(COM7.qvga) ? QVGA : VGA);

function port(r: Reading): void {
  r.require(RULES.asleep, [[SLEEP, 0]], 'the sensor is left in soft sleep');
  r.require(
    RULES.portOff,
    [[SINGLE_FRAME, 0]],
    'the sensor waits for a trigger in single-frame mode, which is not modelled',
  );
}

function format(r: Reading): Format {
  const [kind, isRaw] = [r.get(COM7.format), r.is(COM7.sensorRaw)];
  const [negative, narrow, reversed] = [
    r.is(COM10.negative),
    r.is(COM10.narrowRange) && kind !== 2,
    r.is(COM3.reverseBits),
  ];
  const toPins = (sample: number): number => {
    const level = narrow ? clamp(sample, 0x10, 0xf0) : sample;
    const sent = negative ? 0xff - level : level;
    return reversed ? reverseBits(sent) : sent;
  };
  const common = negative || narrow || reversed ? { toPins } : {};
  checkEmbeddedSyncs(r, COM7.bt656);
  if (isRaw || kind % 2 === 1)
    return {
      ...common,
      code: bayerCode(r.get(HSTART) % 2 === 1, r.is(COM3.flip) !== (r.get(VSTART) % 2 === 1)),
    };
  if (kind === 0) {
    if (r.peek(COM7.rgb))
      r.report(
        RULES.source,
        COM7.format,
        'an RGB layout is chosen, but the format is still YUV.',
        [[COM7.format, 2]],
        'note',
      );
    if (r.clobbered(COM3.lumaFirst, joined(COM3.flip, COM3.mirror)))
      r.report(
        RULES.overwritten,
        COM3.lumaFirst,
        'this write turns the picture, and also puts chroma ahead of luma.',
        [[COM3.lumaFirst, 1]],
        'note',
      );
    return { ...common, code: ycbcrCode(r.is(COM3.lumaFirst), r.is(RED_FIRST)) };
  }
  const layout = r.get(COM7.rgb);
  if (layout === 0 || layout === 3) return unknownFormat(r, COM7.rgb, layout ? 'RGB444' : 'GBR 4:2:2');
  const uncertainOrder = r.peek(COM3.lumaFirst)
    ? undefined
    : 'with bit 4 of 0x0c clear, the datasheet and Linux have the high byte first, but two Renesas examples read the low byte first';
  return {
    ...common,
    code: `${r.is(COM3.blueFirst) ? 'BGR' : 'RGB'}${layout === 1 ? 565 : 555}_BE`,
    uncertainOrder,
  };
}

/** Pixels of the window for each pixel of the output. */
function ratioOf(r: Reading, axis: typeof ACROSS, window: number, output: number): number {
  const [decimates, zooms] = [r.is(axis.decimate), r.is(axis.zoom)];
  if ((decimates || zooms) && r.get(SCALER.automatic) === 3) return Math.max(window / output, 1);
  return (decimates ? 2 ** r.get(axis.decimation) : 1) * (zooms ? Math.max(r.get(axis.divisor) / 64, 1) : 1);
}

const windowIn = (mode: typeof VGA, { left, top, width, height }: Rect): Setting[] => [
  [HSTART, mode.x + left / mode.step],
  [VSTART, mode.y + top / mode.step],
  [HSIZE, width / mode.step],
  [VSIZE, height / mode.step],
];
const SCALING: Setting[] = [
  [SCALER.enables, 0xf],
  [SCALER.automatic, 3],
];

function frame(size: Size, view: Rect): Setting[] | undefined {
  const mode = sameRect(view, BOUNDS) && atLeast({ width: 320, height: 240 }, size) ? QVGA : VGA;
  const scales = view.width !== size.width * mode.step || view.height !== size.height * mode.step;
  if (!atLeast(view, size) || (scales && !atLeast(LARGEST_SCALED, size))) return undefined;
  return [
    [COM7.qvga, Number(mode === QVGA)],
    ...windowIn(mode, view),
    [HOUTSIZE, size.width],
    [VOUTSIZE, size.height],
    ...(scales ? SCALING : [[SCALER.enables, 0] as const]),
  ];
}

function geometry(r: Reading): Geometry {
  const size = { width: r.get(HOUTSIZE), height: r.get(VOUTSIZE) };
  const mode = modeOf(r);
  const window = { width: r.get(HSIZE), height: r.get(VSIZE) };
  const across = ratioOf(r, ACROSS, window.width, size.width);
  const down = ratioOf(r, DOWN, window.height, size.height);
  const view = {
    left: (r.get(HSTART) - mode.x) * mode.step,
    top: (r.get(VSTART) - mode.y) * mode.step,
    width: size.width * across * mode.step,
    height: size.height * down * mode.step,
  };
  const scaled = { width: Math.round(window.width / across), height: Math.round(window.height / down) };
  const whole = frame(size, BOUNDS);
  if (mode === VGA && r.peek(HSTART) === QVGA.x && r.peek(VSTART) === QVGA.y && size.height <= 240)
    r.report(
      RULES.window,
      COM7.qvga,
      'the window is the one for QVGA, but the readout is VGA, so only part of the view shows.',
      [[COM7.qvga, 1]],
    );
  else checkOnArray(r, HSTART, view, BOUNDS, whole);
  checkEnough(r, HOUTSIZE, 'the output', size, scaled, whole);
  checkCorner(
    r,
    SCALER.enables,
    size,
    scaled,
    atLeast(LARGEST_SCALED, size)
      ? SCALING
      : [
          [HSIZE, size.width],
          [VSIZE, size.height],
        ],
  );
  return { size, view, rows: size.height * down };
}

function clocks(r: Reading, _: Geometry, format: Format): Clocks {
  const clock = internalClock(r, PLL);
  const mode = modeOf(r);
  const frameRows = mode.frame + r.get(DUMMY_ROWS) + r.get(VSYNC_ROWS);
  if (clock > FASTEST_CLOCK) {
    const before = r.peek(CLKRC.direct) ? 1 : r.peek(CLKRC.prescaler) + 1;
    const problem = `from an XCLK of ${formatHertz(r.xclk)} the sensor's clock is ${formatHertz(clock)}, above its ${formatHertz(FASTEST_CLOCK)}.`;
    r.report(RULES.clock, PLL, problem, [
      [CLKRC.direct, 0],
      [CLKRC.prescaler, Math.ceil((before * clock) / FASTEST_CLOCK) - 1],
    ]);
  }
  const line = mode.line + r.get(DUMMY_PIXELS);
  return {
    pixelClock: isBayer(format) ? clock / 2 : clock,
    fps: clock / (2 * line * frameRows),
    frameRows,
    roomier: (factor) => [[DUMMY_PIXELS, Math.ceil(line * factor) - mode.line]],
  };
}

function syncs(r: Reading, { view }: Geometry): Syncs {
  const mode = modeOf(r);
  checkGating(r, COM10.gated);
  return {
    hsync: polarity(r.is(COM10.invertHref)),
    vsync: polarity(r.is(COM10.invertVsync)),
    pulse: { rows: 4 + r.peek(VSYNC_ROWS), back: mode.back + view.top / mode.step },
    continuous: r.is(COM10.continuous)
      ? { lead: mode.lead + view.left / mode.step, tail: mode.tail }
      : undefined,
    edge: r.is(COM10.invertClock) ? 'falling' : 'rising',
  };
}

function bars(r: Reading): Bars | undefined {
  if (r.peek(WALKING_BIT)) return unknownPattern(r, WALKING_BIT, 'the walking-bit pattern');
  return r.is(COM3.bars) || r.is(DSP_BARS) ? { left: 0, width: BOUNDS.width / 8 } : undefined;
}

const formatted = (kind: number, layout: number, ...more: Setting[]): Setting[] => [
  [COM7.format, kind],
  [COM7.rgb, layout],
  [COM7.sensorRaw, 0],
  ...more,
];
const ordered = (lumaFirst: number, redFirst: number): Setting[] =>
  formatted(0, 0, [COM3.lumaFirst, lumaFirst], [RED_FIRST, redFirst]);
const RAW_BITS: Field = bits(0x67, 1, 0);

export const OV7725: SensorChip = {
  name: 'ov7725',
  address: 0x21,
  registerBytes: 1,
  id: { 10: 0x77, 11: 0x21, 28: 0x7f, 29: 0xa2 },
  softReset: bits(0x12, 7),
  bounds: BOUNDS,
  xclk: { least: 10e6, most: 48e6 },
  resetValues: table(RESET_VALUES),
  modeValues: (read) => (valueIn(COM7.qvga, read) ? QVGA_VALUES : undefined),
  recipes: {
    codes: {
      YUYV: ordered(1, 0),
      YVYU: ordered(1, 1),
      UYVY: ordered(0, 0),
      VYUY: ordered(0, 1),
      RGB565_BE: formatted(2, 1, [COM3.blueFirst, 0], [COM3.lumaFirst, 1]),
      RGB555_BE: formatted(2, 2, [COM3.blueFirst, 0], [COM3.lumaFirst, 1]),
      SBGGR8: formatted(1, 0, [RAW_BITS, 2]),
    },
    frame,
    invert: { hsync: COM10.invertHref, vsync: COM10.invertVsync },
  },
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation: (r) => ({ mirror: r.is(COM3.mirror), flip: r.is(COM3.flip) }),
  bars,
};
