/** OV2640. docs/sensors.md gives the evidence for each behaviour. */
import type { Bars } from '../../bus/develop.js';
import {
  BANK_1,
  type Clocks,
  type Geometry,
  type Orientation,
  type OutputFormat,
  type SensorChip,
  type Syncs,
} from '../../registers/chip.js';
import { byte, type Setting, table, valueIn } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import { bayerCode, checkGating, isBayer, polarity, unknownFormat, ycbcrCode } from '../common.js';
import { COLOUR } from './colour.js';
import { BOUNDS, CIF, frame, geometry, modeFor } from './geometry.js';
import {
  BYPASS,
  CLKRC,
  COM7,
  COM10,
  DIVIDER,
  DUMMY_PIXELS,
  DUMMY_ROWS,
  DVP_SP,
  IMAGE_MODE,
  PLL,
  QS,
  RED_FIRST,
  REG04,
  RESET,
  RESET_VALUES,
  STANDBY,
  sensor,
  VSYNC_ROWS,
} from './registers.js';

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
    r.report('sensor-bank', stray, problem, [[byte(address), value]], value === 0 ? 'note' : undefined);
  }
  r.require('sensor-asleep', [[STANDBY, 0]], 'the sensor is left in standby');
  r.require('sensor-held-in-reset', [[RESET.port, 0]], 'the parallel port is held in reset');
  if (r.peek(IMAGE_MODE.jpeg))
    r.require('sensor-held-in-reset', [[RESET.jpeg, 0]], 'the JPEG encoder is held in reset');
}

function format(r: Reading): OutputFormat {
  const raw = { code: bayerCode(false, r.peek(REG04.flip) !== r.peek(REG04.rowShift)) };
  if (r.is(BYPASS)) {
    if (r.wrote(IMAGE_MODE.all))
      r.report(
        'sensor-format-source',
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

function clocks(r: Reading, _: Geometry, format: OutputFormat): Clocks {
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
  if (r.peek(IMAGE_MODE.jpeg) && r.peek(IMAGE_MODE.hrefAsVsync))
    r.notModelled(
      IMAGE_MODE.hrefAsVsync,
      'HREF timed as VSYNC',
      'in the emulator it marks just the bytes of the file',
      'note',
    );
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

function orientation(r: Reading, format: OutputFormat): Orientation {
  const flip = r.is(REG04.flip);
  if (flip !== r.is(REG04.rowShift) && !isBayer(format))
    r.report(
      'sensor-flip',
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
  indirect: { index: 0x7c, data: 0x7d },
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
  colour: COLOUR,
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation,
  bars,
};
