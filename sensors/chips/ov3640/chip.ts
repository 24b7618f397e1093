/** OV3640, from public drivers and Renesas' dumps: no datasheet is to be had. docs/sensors.md gives the evidence. */
import { element } from '../../../base/errors.js';
import type { Bars } from '../../bus/develop.js';
import type { Clocks, OutputFormat, SensorChip, Syncs } from '../../registers/chip.js';
import { bits, byte, type Field, type Setting, table } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { polarity, reverseBits, reversesBits, unknownFormat, ycbcrCode } from '../common.js';
import { COLOUR } from './colour.js';
import { BOUNDS, frame, geometry, originOf } from './geometry.js';
import {
  BARS,
  CLKRC,
  DVP,
  FLIP,
  JPEG,
  MIRROR,
  MIRROR_ARRAY,
  PACKING,
  PADS,
  PLL,
  PORT_DIVIDER,
  PORT_OFF,
  RESET_VALUES,
  SLEEP,
  SOURCE,
  START,
  TIMING,
  TOTAL,
} from './registers.js';

/** As Renesas dumped them from a board. */
const BAR_COLOURS = [0xfe8080, 0xfe048d, 0xd4da04, 0xc40404, 0x4efafa, 0x3e23fa, 0x0efa70, 0x008080];

const USUAL_VSYNC_STYLE = 0b110;
/** Assumed, since the register is not known. */
const JPEG_SCALE = 8;

function port(r: Reading): void {
  const outputs = PADS.map((pads): Setting => [pads, 0xff]);
  r.require('sensor-asleep', [[SLEEP, 0]], 'the sensor is left asleep');
  r.require('sensor-port-off', [[PORT_OFF, 0]], 'the parallel port is off, and CSI-2 is not modelled');
  // Which bit is which pad is not known, and tables for CSI-2 write only the second register.
  if (!r.wrote(PADS[0]) && r.peek(PADS[1]) === 0xff) {
    const problem =
      'every table for the parallel port makes these pads outputs. Without that a board probably gets nothing.';
    r.report('sensor-pads', PADS[0], problem, outputs, 'warning');
  } else r.require('sensor-pads', outputs, 'not all pads of the parallel port are outputs');
}

const RGB_PACKINGS: Readonly<Record<number, string>> = { 17: 'RGB565_BE', 19: 'RGB555_BE', 48: 'RGB565_LE' };
const RAW_PACKING = 0x18;

function format(r: Reading): OutputFormat {
  const toPins = reversesBits(r, DVP.reverseBits) ? reverseBits : undefined;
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
    r.report('sensor-format-source', SOURCE, `${code} is packed from raw data, so the colours are wrong.`, [
      [SOURCE, Number(!isYcbcr)],
    ]);
    return { ...common, source: 'raw' };
  }
  if (source === 2 && isYcbcr) return common;
  r.report(
    'sensor-format-source',
    SOURCE,
    `${code} is packed from ${isYcbcr ? 'RGB' : 'YUV'}, so the colours are wrong.`,
    [[SOURCE, Number(!isYcbcr)]],
  );
  return { ...common, source: isYcbcr ? 'rgb' : 'ycbcr' };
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
  colour: COLOUR,
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation(r) {
    const mirror = r.is(MIRROR);
    if (mirror && !r.peek(MIRROR_ARRAY))
      r.report(
        'sensor-flip',
        MIRROR,
        'some drivers set bit 3 of 0x3090 with the mirror, against line artefacts.',
        [[MIRROR_ARRAY, 1]],
        'note',
      );
    return { mirror, flip: r.is(FLIP) };
  },
  bars,
};
