/** OV5640 on its parallel port. docs/sensors.md gives the evidence for each behaviour. */
import type { Bars, ColourSource } from '../../bus/develop.js';
import type { JpegSettings } from '../../bus/jpeg-framing.js';
import type { Clocks, Geometry, Orientation, OutputFormat, SensorChip, Syncs } from '../../registers/chip.js';
import { byte, type Field, rows, type Setting, table } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import {
  checkEmbeddedSyncs,
  checkGating,
  polarity,
  reverseBits,
  reversesBits,
  unknownFormat,
  unknownPattern,
} from '../common.js';
import { autofocusStatus } from './autofocus.js';
import { COLOUR } from './colour.js';
import { BOUNDS, frame, geometry, ORIGIN } from './geometry.js';
import { BARS, BLOCKS, CLOCK, FORMAT, JPEG, PORT, RESET_VALUES, SYNC, TURN, WINDOW } from './registers.js';

/** The pulse and the idle rows after the last line. */
const ROWS_AROUND = 7;

const JPEG_RUNS: Setting[] = [
  [JPEG.resets, 0],
  [JPEG.clocks, 3],
];

function port(r: Reading): void {
  r.require('sensor-asleep', [[PORT.standby, 0]], 'the sensor is left in standby');
  r.require(
    'sensor-port-off',
    [[PORT.mipi, 0]],
    'this table is for the MIPI port, which is not modelled and which the CEU cannot read',
  );
  r.require(
    'sensor-pads',
    [
      [PORT.outputs, 0x7ff],
      [PORT.static, 0],
    ],
    'not all pads of the parallel port are outputs',
  );
  r.require('sensor-port-off', [[PORT.frameMask, 0]], 'all frames are masked');
  if (r.peek(JPEG.enable))
    r.require('sensor-held-in-reset', JPEG_RUNS, 'the JPEG encoder is in reset or has no clock');
  for (const [address, idle] of table(BLOCKS.idleInReset))
    if (r.peek(byte(address)) & ~idle)
      r.notModelled(byte(address), 'holding these blocks in reset', 'it may stop the frames on a board');
  for (const [address, running] of table(BLOCKS.clocked))
    if (~r.peek(byte(address)) & running)
      r.notModelled(byte(address), "stopping these blocks' clocks", 'it may stop the frames on a board');
}

const PACKINGS: Readonly<Record<number, string>> = {
  0: 'SBGGR8',
  1: 'SGBRG8',
  2: 'SGRBG8',
  3: 'SRGGB8',
  48: 'YUYV',
  49: 'YVYU',
  50: 'UYVY',
  51: 'VYUY',
  63: 'UYVY',
  96: 'BGR565_BE',
  97: 'RGB565_BE',
  111: 'RGB565_LE',
  129: 'RGB555_BE',
  248: 'SBGGR8',
};
/** By the high digit of the packing: what it is, and the value of the multiplexer that feeds it. */
const FAMILIES: Readonly<Record<number, readonly [name: string, mux: number]>> = {
  0: ['raw', 3],
  1: ['grey', 0],
  2: ['24-bit', 0],
  3: ['YUV 4:2:2', 0],
  4: ['YUV 4:2:0', 0],
  5: ['YUV 4:2:0', 0],
  6: ['RGB565', 1],
  7: ['RGB555', 1],
  8: ['RGB555', 1],
  9: ['RGB444', 1],
  10: ['RGB444', 1],
};
const sourceOf = (mux: number): ColourSource => (['ycbcr', 'rgb', 'rgb'] as const)[mux] ?? 'raw';
const SOURCE_NAMES = { ycbcr: 'YUV', rgb: 'RGB', raw: 'raw data' };

function jpegSettings(r: Reading): JpegSettings {
  const mode = r.get(JPEG.mode);
  const isFixed = mode >= 4 || (mode === 2 && r.is(JPEG.fixedHeight));
  if (mode < 1 || mode > 6)
    r.notModelled(JPEG.mode, `JPEG mode ${mode}`, 'the emulator sends the plain file');
  const fixedPadding = isFixed ? 0xff : undefined;
  const countByMode: Record<number, 'first' | 'last'> = { 4: 'first', 5: 'last' };
  return {
    scale: r.get(JPEG.scale),
    lineBytes: mode >= 2 && mode <= 6 ? r.get(JPEG.lineBytes) : undefined,
    lines: isFixed ? r.get(JPEG.lines) : undefined,
    padding: mode === 2 ? r.get(JPEG.padding) : fixedPadding,
    count: countByMode[mode],
  };
}

function format(r: Reading): OutputFormat {
  const [packing, mux, isJpeg] = [r.get(FORMAT.packing), r.get(FORMAT.mux), r.is(JPEG.enable)];
  const toPins = reversesBits(r, FORMAT.reverseBits) ? reverseBits : undefined;
  const [family = 'raw', needed = mux] = FAMILIES[packing >> 4] ?? [];
  checkEmbeddedSyncs(r, FORMAT.bt656);
  if (r.clobbered(JPEG.enable, TURN.mirror, FORMAT.packing))
    r.report('sensor-overwritten', JPEG.enable, 'this write sets the mirror, and turns JPEG off.', [
      [JPEG.enable, 1],
    ]);
  if (isJpeg && (family !== 'YUV 4:2:2' || mux !== 0))
    r.report(
      'sensor-format-source',
      FORMAT.packing,
      'JPEG is on, but its encoder is not given YUV.',
      rows('4300=30 501f=00'),
    );
  if (isJpeg) return { code: 'JPEG', jpeg: jpegSettings(r), toPins };

  const code = family === 'grey' ? 'GREY' : PACKINGS[packing];
  if (!code)
    return unknownFormat(r, FORMAT.packing, packing > 0xaf ? 'this format' : `this ${family} format`);
  const source = sourceOf(mux);
  // One driver takes its Bayer samples from the RGB.
  if (source !== sourceOf(needed) && !(family === 'raw' && source === 'rgb')) {
    const problem = `${code} is packed from ${SOURCE_NAMES[source]}, so the colours are wrong.`;
    r.report('sensor-format-source', FORMAT.mux, problem, [[FORMAT.mux, needed]]);
    return { code, source, toPins };
  }
  if (family === 'raw' || r.is(FORMAT.demosaic)) return { code, toPins };
  r.report('sensor-format-source', FORMAT.demosaic, `${code} needs the demosaic, which is off.`, [
    [FORMAT.demosaic, 1],
  ]);
  return { code, toPins };
}

function clocks(r: Reading, { size, rows: shown }: Geometry): Clocks {
  const pre = r.get(CLOCK.preDivider);
  const vco = (r.xclk / ({ 0: 1, 5: 1.5, 7: 2.5 }[pre] ?? pre)) * r.get(CLOCK.multiplier);
  const bitDivider = { 8: 2, 10: 2.5 }[r.get(CLOCK.bitMode)] ?? 1;
  const pll = vco / (r.get(CLOCK.systemDivider) || 1) / (r.is(CLOCK.halve) ? 2 : 1) / bitDivider;
  const root = r.is(CLOCK.fromPll) && !r.is(CLOCK.bypass) ? pll : r.xclk;
  const [lineLength, frameRows] = [Math.max(r.get(CLOCK.lineLength), 1), Math.max(r.get(CLOCK.frameRows), 1)];
  const divider = r.is(CLOCK.manualDivider) ? r.get(CLOCK.portDivider) || 1 : 1;
  if (frameRows <= shown) {
    const problem = `a frame of ${frameRows} rows is too short for the ${shown} that are read.`;
    r.report('sensor-size', CLOCK.frameRows, problem, [[CLOCK.frameRows, shown + 24]]);
  }
  return {
    pixelClock: root / 2 ** r.get(CLOCK.pclkRoot) / divider,
    fps: root / 2 ** r.get(CLOCK.sclkRoot) / (lineLength * frameRows),
    frameRows,
    elastic: shown > size.height,
    roomier: (factor) =>
      divider >= factor
        ? [[CLOCK.portDivider, Math.floor(divider / factor)]]
        : [[CLOCK.lineLength, Math.ceil(lineLength * factor)]],
  };
}

function syncs(r: Reading, { rows: shown }: Geometry, { frameRows }: Clocks): Syncs {
  const [inverted, style, width] = [r.is(SYNC.invertVsync), r.get(SYNC.vsyncStyle), r.get(SYNC.pulseRows)];
  checkGating(r, SYNC.gated);
  if (r.is(SYNC.continuous))
    r.notModelled(
      SYNC.continuous,
      "the place of HSYNC's edges",
      'the emulator puts them at the ends of the data',
    );
  const common = {
    hsync: polarity(r.is(SYNC.invertHref)),
    continuous: r.is(SYNC.continuous) ? { lead: 0, tail: 0 } : undefined,
    edge: r.is(SYNC.sampleOnRise) ? 'rising' : 'falling',
  } as const;
  // Active through the whole blanking, which is a level of the other polarity.
  if (style === 0) return { ...common, vsync: polarity(!inverted) };
  const back = style === 2 ? 0 : frameRows - shown - ROWS_AROUND;
  return { ...common, vsync: polarity(inverted), pulse: { rows: width, back } };
}

function orientation(r: Reading): Orientation {
  const isOn = (pair: Field, name: string): boolean => {
    const value = r.get(pair);
    if (value === 1 || value === 2) {
      const problem = `only one of the two bits of the ${name} is set, which probably spoils the colours.`;
      r.report('sensor-flip', pair, problem, [[pair, 3]]);
    }
    return value % 2 === 1;
  };
  if (r.peek(WINDOW.xStep[0]) > 1 && r.clobbered(TURN.binning, TURN.mirror, WINDOW.xStep[0]))
    r.report(
      'sensor-overwritten',
      TURN.binning,
      'this write sets the mirror, and turns binning off.',
      [[TURN.binning, 1]],
      'note',
    );
  // The array reads out mirrored unless the mirror is set.
  return { mirror: !isOn(TURN.mirror, 'mirror'), flip: isOn(TURN.flip, 'flip') };
}

function bars(r: Reading): Bars | undefined {
  if (r.is(BARS.portPattern)) return unknownPattern(r, BARS.portPattern, "the port's test pattern");
  if (!r.is(BARS.enable)) return undefined;
  if (r.is(BARS.style)) r.notModelled(BARS.style, 'this test pattern', 'the emulator sends the plain bars');
  const left = r.peek(WINDOW.x0);
  return { left: left - ORIGIN.x, width: (r.peek(WINDOW.x1) - left + 1) / 8, ...BARS.colours };
}

const packed = (packing: number, mux: number): Setting[] => [
  [FORMAT.packing, packing],
  [FORMAT.mux, mux],
  [JPEG.enable, 0],
];

export const OV5640: SensorChip = {
  name: 'ov5640',
  address: 0x3c,
  addressField: PORT.address,
  registerBytes: 2,
  id: { 12298: 0x56, 12299: 0x40, 12330: 0xb0 },
  status: autofocusStatus,
  groupHold: 0x3212,
  softReset: PORT.softReset,
  bounds: BOUNDS,
  xclk: { least: 6e6, most: 27e6 },
  resetValues: table(RESET_VALUES),
  recipes: {
    codes: {
      YUYV: packed(0x30, 0),
      YVYU: packed(0x31, 0),
      UYVY: packed(0x32, 0),
      VYUY: packed(0x33, 0),
      RGB565_LE: packed(0x6f, 1),
      RGB565_BE: packed(0x61, 1),
      RGB555_BE: packed(0x81, 1),
      GREY: packed(0x10, 0),
      SBGGR8: packed(0x00, 3),
      JPEG: [...packed(0x30, 0), [JPEG.enable, 1], ...JPEG_RUNS, [JPEG.mode, 3]],
    },
    frame,
    invert: { hsync: SYNC.invertHref, vsync: SYNC.invertVsync },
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
