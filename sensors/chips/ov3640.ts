/** OV3640, from public drivers and Renesas' dumps: no datasheet is to be had. docs/sensors.md gives the evidence. */
import { element } from '../../pipeline/errors.js';
import { atLeast, limitedTo, type Rect, type Size, sizeByAxis } from '../../pipeline/geometry.js';
import type { Bars } from '../bus/develop.js';
import type { Clocks, Format, Geometry, SensorChip, Syncs } from '../registers/chip.js';
import { bits, byte, type Field, joined, type Setting, table, word } from '../registers/fields.js';
import type { Reading } from '../registers/reading.js';
import { SENSOR_RULES as RULES } from '../registers/rules.js';
import {
  checkCorner,
  checkEnough,
  checkOnArray,
  polarity,
  reverseBits,
  unknownFormat,
  ycbcrCode,
} from './common.js';

const RESET_VALUES = `
  300e=32,21,20 3020=01,1d,00,0a,08,18,06,0c,09,48,06,20 304c=81 3088=08,00,06,00
  3100=02 3302=cf 335f=68,18,0c,68,08,04 3403=42 3600=c0`;

const HALVED = bits(0x3012, 6, 4);
const SLEEP = bits(0x3086, 0);
const PADS = [byte(0x30b0), byte(0x30b1)] as const;
const PORT_OFF = bits(0x3602, 4);
const START = { width: word(0x3020), height: word(0x3022) };
const WINDOW = { width: word(0x3024), height: word(0x3026) };
const SCALER_IN = {
  width: joined(bits(0x335f, 3, 0), byte(0x3360)),
  height: joined(bits(0x335f, 6, 4), byte(0x3361)),
};
const SCALER_OUT = {
  width: joined(bits(0x3362, 3, 0), byte(0x3363)),
  height: joined(bits(0x3362, 6, 4), byte(0x3364)),
};
const SCALE = bits(0x3302, 5);
const OFFSET = { width: bits(0x3403, 7, 4), height: bits(0x3403, 3, 0) };
const OUTPUT = { width: word(0x3088, 12), height: word(0x308a, 11) };
const PLL = {
  feedback: bits(0x300e, 5, 0),
  multiplier: bits(0x300f, 7, 6),
  bypass: bits(0x300f, 3),
  divider: bits(0x300f, 1, 0),
  halve: bits(0x3010, 4),
};
const CLKRC = { doubler: bits(0x3011, 7), divider: bits(0x3011, 5, 0) };
const TOTAL = { line: word(0x3028), frame: word(0x302a), extraClocks: byte(0x302c), extraRows: word(0x302d) };
const PORT_DIVIDER = bits(0x304c, 4, 0);
const JPEG = bits(0x3100, 4);
const SOURCE = bits(0x3400, 2, 0);
const PACKING = bits(0x3404, 5, 0);
const DVP = {
  style: joined(bits(0x3600, 7, 6), bits(0x3600, 1)),
  invertClock: bits(0x3600, 4),
  invertHref: bits(0x3600, 3),
  invertVsync: bits(0x3600, 2),
  reverseBits: bits(0x3600, 0),
};
const TIMING = { invertHref: bits(0x3077, 3), invertVsync: bits(0x3077, 1) };
const MIRROR = bits(0x307c, 1);
const FLIP = bits(0x307c, 0);
const MIRROR_ARRAY = bits(0x3090, 3);
const BARS = { enable: bits(0x307d, 7), digital: bits(0x3080, 7) };
/** As Renesas dumped them from a board. */
const BAR_COLOURS = [0xfe8080, 0xfe048d, 0xd4da04, 0xc40404, 0x4efafa, 0x3e23fa, 0x0efa70, 0x008080];

const BOUNDS = { left: 0, top: 0, width: 2072, height: 1548 };
/** Where the array starts. Halved, rows are counted after skipping and columns before. */
const originOf = (step: number): Size => ({ width: 285, height: step === 2 ? 6 : 10 });
const USUAL_VSYNC_STYLE = 0b110;
/** Assumed, since the register is not known. */
const JPEG_SCALE = 8;

function port(r: Reading): void {
  const outputs = PADS.map((pads): Setting => [pads, 0xff]);
  r.require(RULES.asleep, [[SLEEP, 0]], 'the sensor is left asleep');
  r.require(RULES.portOff, [[PORT_OFF, 0]], 'the parallel port is off, and CSI-2 is not modelled');
  // Which bit is which pad is not known, and tables for CSI-2 write only the second register.
  if (!r.wrote(PADS[0]) && r.peek(PADS[1]) === 0xff) {
    const problem =
      'every table for the parallel port makes these pads outputs. Without that a board probably gets nothing.';
    r.report(RULES.pads, PADS[0], problem, outputs, 'warning');
  } else r.require(RULES.pads, outputs, 'not all pads of the parallel port are outputs');
}

const RGB_PACKINGS: Readonly<Record<number, string>> = { 17: 'RGB565_BE', 19: 'RGB555_BE', 48: 'RGB565_LE' };
const RAW_PACKING = 0x18;

function format(r: Reading): Format {
  const toPins = r.is(DVP.reverseBits) ? reverseBits : undefined;
  if (r.is(JPEG)) return { code: 'JPEG', jpeg: { scale: JPEG_SCALE }, toPins };
  const [packing, source] = [r.get(PACKING), r.get(SOURCE)];
  if (packing === RAW_PACKING)
    return { code: 'SBGGR8', toPins, uncertainOrder: 'Espressif calls it BGGR, and TI GRBG' };
  const isYcbcr = packing < 4;
  const code = isYcbcr ? ycbcrCode(packing < 2, packing % 2 === 1) : RGB_PACKINGS[packing];
  if (!code) return unknownFormat(r, PACKING, 'this format');
  const isGuess = code === 'RGB555_BE' || (isYcbcr && packing % 2 === 1);
  const common = {
    code,
    toPins,
    uncertainOrder: isGuess ? 'no source confirms the order of this format' : undefined,
  };
  if (source === Number(!isYcbcr)) return common;
  if (source > 2) {
    r.report(RULES.source, SOURCE, `${code} is packed from raw data, so the colours are wrong.`, [
      [SOURCE, Number(!isYcbcr)],
    ]);
    return { ...common, source: 'raw' };
  }
  if (source === 2 && isYcbcr) return common;
  r.report(
    RULES.source,
    SOURCE,
    `${code} is packed from ${isYcbcr ? 'RGB' : 'YUV'}, so the colours are wrong.`,
    [[SOURCE, Number(!isYcbcr)]],
  );
  return { ...common, source: isYcbcr ? 'rgb' : 'ycbcr' };
}

const sizeIn = (r: Reading, fields: Record<keyof Size, Field>): Size =>
  sizeByAxis((axis) => r.get(fields[axis]));
const sized = (fields: Record<keyof Size, Field>, { width, height }: Size): Setting[] => [
  [fields.width, width],
  [fields.height, height],
];

function geometry(r: Reading): Geometry {
  const size = sizeIn(r, OUTPUT);
  const step = r.is(HALVED) ? 2 : 1;
  const window = { width: Math.floor(r.get(WINDOW.width) / step), height: r.get(WINDOW.height) };
  const input = limitedTo(sizeIn(r, SCALER_IN), window);
  const scaled = r.is(SCALE) ? sizeIn(r, SCALER_OUT) : input;
  const [start, offset, origin] = [sizeIn(r, START), sizeIn(r, OFFSET), originOf(step)];
  const ratio = sizeByAxis((axis) => (step * input[axis]) / Math.max(scaled[axis], 1));
  const view = {
    left: start.width - origin.width + offset.width * ratio.width,
    top: (start.height - origin.height) * step + offset.height * ratio.height,
    ...sizeByAxis((axis) => size[axis] * ratio[axis]),
  };
  const needed = sizeByAxis((axis) => size[axis] + 2 * offset[axis]);
  const scaling = atLeast(input, needed)
    ? [[SCALE, 1] as const, ...sized(SCALER_OUT, needed)]
    : frame(size, BOUNDS);
  if (!atLeast(scaled, size)) checkEnough(r, OUTPUT.width, 'the output', size, scaled, scaling);
  else if (!atLeast(input, scaled))
    checkEnough(r, SCALER_OUT.width, "the scaler's output", scaled, input, scaling);
  else checkOnArray(r, START.width, view, BOUNDS, sized(START, origin));
  checkCorner(r, r.peek(SCALE) ? SCALER_OUT.width : SCALE, size, scaled, scaling);
  return { size, view, rows: view.height / step };
}

/** From the full array, with a pixel clock that keeps up with any width. */
function frame(size: Size, view: Rect): Setting[] | undefined {
  if (!atLeast(view, size)) return undefined;
  const origin = originOf(1);
  return [
    [HALVED, 0],
    ...sized(START, { width: origin.width + view.left, height: origin.height + view.top }),
    ...sized(WINDOW, view),
    [TOTAL.line, 2376],
    [TOTAL.frame, 1568],
    [PORT_DIVIDER, Math.min(Math.floor((BOUNDS.width * view.height) / (size.width * size.height)), 4)],
    [SCALE, 1],
    ...sized(SCALER_IN, view),
    ...sized(SCALER_OUT, size),
    ...sized(OFFSET, { width: 0, height: 0 }),
    ...sized(OUTPUT, size),
  ];
}

function clocks(r: Reading): Clocks {
  const factor = (field: Field): number => element([1, 1.5, 2, 3], r.get(field));
  const pll = (r.xclk * (64 - r.get(PLL.feedback)) * factor(PLL.multiplier)) / factor(PLL.divider) / 4;
  const system = pll / (r.get(PLL.halve) + 1) / (r.get(CLKRC.divider) + 1);
  for (const [field, what] of [
    [PLL.bypass, 'bypassing the PLL'],
    [CLKRC.doubler, 'the clock doubler'],
  ] as const)
    if (r.peek(field)) r.notModelled(field, what, 'the rates leave it out');
  const line = Math.max(r.get(TOTAL.line) + r.get(TOTAL.extraClocks), 1);
  const frameRows = Math.max(r.get(TOTAL.frame) + r.get(TOTAL.extraRows), 1);
  const divider = r.get(PORT_DIVIDER) || 1;
  return {
    pixelClock: (2 * system) / divider,
    fps: system / (line * frameRows),
    frameRows,
    roomier: (more) =>
      divider >= more ? [[PORT_DIVIDER, Math.floor(divider / more)]] : [[TOTAL.line, Math.ceil(line * more)]],
  };
}

function syncs(r: Reading): Syncs {
  if (r.get(DVP.style) !== USUAL_VSYNC_STYLE)
    r.notModelled(DVP.style, 'this kind of VSYNC', 'the emulator sends the usual level');
  return {
    hsync: polarity(r.is(DVP.invertHref) !== r.is(TIMING.invertHref)),
    vsync: polarity(r.is(DVP.invertVsync) !== r.is(TIMING.invertVsync)),
    edge: r.is(DVP.invertClock) ? 'falling' : 'rising',
  };
}

function bars(r: Reading): Bars | undefined {
  if (!r.is(BARS.enable) && !r.is(BARS.digital)) return undefined;
  return {
    left: r.peek(START.width) - originOf(1).width + 3.5,
    width: 256,
    repeats: true,
    ycbcr: BAR_COLOURS,
  };
}

const packed = (source: number, packing: number): Setting[] => [
  [byte(0x3100), 0x02],
  [SOURCE, source],
  [PACKING, packing],
];

export const OV3640: SensorChip = {
  name: 'ov3640',
  address: 0x3c,
  registerBytes: 2,
  id: { 12298: 0x36, 12299: 0x4c, 12300: 0x78 },
  softReset: bits(0x3012, 7),
  bounds: BOUNDS,
  xclk: { least: 6e6, most: 27e6 },
  resetValues: table(RESET_VALUES),
  recipes: {
    codes: {
      UYVY: packed(0, 0x02),
      YUYV: packed(0, 0x00),
      RGB565_LE: packed(1, 0x30),
      RGB565_BE: packed(1, 0x11),
      JPEG: [...packed(2, 0x22), [byte(0x3100), 0x32]],
    },
    frame,
    invert: { hsync: DVP.invertHref, vsync: DVP.invertVsync },
  },
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation(r) {
    const mirror = r.is(MIRROR);
    if (mirror && !r.peek(MIRROR_ARRAY))
      r.report(
        RULES.flip,
        MIRROR,
        'some drivers set bit 3 of 0x3090 with the mirror, against line artefacts.',
        [[MIRROR_ARRAY, 1]],
        'note',
      );
    return { mirror, flip: r.is(FLIP) };
  },
  bars,
};
