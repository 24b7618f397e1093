/** OV7725. docs/sensors.md gives the evidence for each behaviour. */

import { formatHertz } from '../../../base/notation.js';
import { clamp } from '../../../pipeline/geometry.js';
import type { Bars } from '../../bus/develop.js';
import type { Clocks, Geometry, OutputFormat, SensorChip, Syncs } from '../../registers/chip.js';
import { bits, joined, type Setting, table, valueIn } from '../../registers/fields.js';
import type { Reading } from '../../registers/reading.js';
import {
  bayerCode,
  CLKRC,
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
import { BOUNDS, frame, geometry, modeOf, QVGA, VGA } from './geometry.js';
import {
  COM3,
  COM7,
  COM10,
  DSP_BARS,
  DUMMY_PIXELS,
  DUMMY_ROWS,
  HSTART,
  PLL,
  QVGA_VALUES,
  RAW_BITS,
  RED_FIRST,
  RESET_VALUES,
  SINGLE_FRAME,
  SLEEP,
  VSTART,
  VSYNC_ROWS,
  WALKING_BIT,
} from './registers.js';

const FASTEST_CLOCK = 48e6;
function port(r: Reading): void {
  r.require('sensor-asleep', [[SLEEP, 0]], 'the sensor is left in soft sleep');
  r.require(
    'sensor-port-off',
    [[SINGLE_FRAME, 0]],
    'the sensor waits for a trigger in single-frame mode, which is not modelled',
  );
}

function format(r: Reading): OutputFormat {
  const [kind, isRaw] = [r.get(COM7.format), r.is(COM7.sensorRaw)];
  const [negative, narrow, reversed] = [
    sendsNegative(r, COM10.negative),
    r.is(COM10.narrowRange) && kind !== 2,
    reversesBits(r, COM3.reverseBits),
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
        'sensor-format-source',
        COM7.format,
        'an RGB layout is chosen, but the format is still YUV.',
        [[COM7.format, 2]],
        'note',
      );
    if (r.clobbered(COM3.lumaFirst, joined(COM3.flip, COM3.mirror)))
      r.report(
        'sensor-overwritten',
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

function clocks(r: Reading, _: Geometry, format: OutputFormat): Clocks {
  const clock = internalClock(r, PLL);
  const mode = modeOf(r);
  const frameRows = mode.frame + r.get(DUMMY_ROWS) + r.get(VSYNC_ROWS);
  if (clock > FASTEST_CLOCK) {
    const before = r.peek(CLKRC.direct) ? 1 : r.peek(CLKRC.prescaler) + 1;
    const problem = `from an XCLK of ${formatHertz(r.xclk)} the sensor's clock is ${formatHertz(clock)}, above its ${formatHertz(FASTEST_CLOCK)}.`;
    r.report('sensor-clock', PLL, problem, [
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
  const mode = r.peek(COM7.qvga) ? QVGA : VGA;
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
  colour: COLOUR,
  port,
  format,
  geometry,
  clocks,
  syncs,
  orientation: (r) => ({ mirror: r.is(COM3.mirror), flip: r.is(COM3.flip) }),
  bars,
};
