/** What a chip's registers make it send. */

import { formatHertz } from '../../base/notation.js';
import { busCode } from '../../pipeline/formats.js';
import {
  clamp,
  formatSize,
  movedInside,
  type Rect,
  rectByAxis,
  sameSize,
  sizeByAxis,
  spanOf,
} from '../../pipeline/geometry.js';
import type { Look } from '../bus/develop.js';
import { fixesChroma } from '../bus/effects.js';
import { LARGEST_FRAME, PIXEL_CLOCKS, type Signal } from '../bus/signal.js';
import type { Geometry, Orientation, OutputFormat, SensorChip, Syncs } from './chip.js';
import { checkControls, checkMatrix, effectsOf, noteIgnored } from './colour.js';
import { registerName } from './names.js';
import { Reading, type SensorViolation } from './reading.js';
import type { RegisterStore } from './register-store.js';
import { signalOf } from './timing.js';

export type Aspect = 'size' | 'format' | 'clock' | 'syncs' | 'orientation' | 'bars';

/** If it is not streaming, the rest says what it would send. */
export interface SensorOutput extends Orientation, Pick<OutputFormat, 'uncertainOrder'>, Pick<Syncs, 'edge'> {
  readonly streaming: boolean;
  readonly signal: Signal;
  /** Otherwise the signal's code only stands in for the format, and the lines hold zeros. */
  readonly isModelled: boolean;
  readonly fps: number;
  readonly view: Rect;
  readonly look: Look;
  /** The registers that decide each aspect. */
  readonly deciders: Readonly<Record<Aspect, readonly number[]>>;
  readonly violations: readonly SensorViolation[];
}

const STAND_IN = 'RGB565_BE';
const LEAST_SIDE = 2;
const USUAL_SIZE = { width: 640, height: 480 };

/** The nearest rectangle of whole pixels on the array. */
export function wholeView(view: Rect, bounds: Rect): Rect {
  const whole = rectByAxis((axis) => ({
    start: Math.round(spanOf(view, axis).start),
    length: Math.round(view[axis]),
  }));
  return movedInside(whole, bounds);
}

/** Registers can hold any size, but a bus cannot carry it. */
function carried(r: Reading, chip: SensorChip, geometry: Geometry): Geometry {
  const size = sizeByAxis((axis) => clamp(geometry.size[axis], LEAST_SIDE, LARGEST_FRAME[axis]));
  const view = { ...geometry.view, ...sizeByAxis((axis) => Math.max(geometry.view[axis] || 0, 1)) };
  const isEmpty = !(geometry.view.width >= 1 && geometry.view.height >= 1);
  if (isEmpty || !sameSize(size, geometry.size)) {
    const fix = chip.recipes.frame(size, chip.bounds) ?? chip.recipes.frame(USUAL_SIZE, chip.bounds);
    const cause = sameSize(size, geometry.size)
      ? 'the window is empty'
      : `the frame would be ${formatSize(geometry.size)}`;
    r.silence('sensor-no-frame', [], cause, fix);
  }
  return { size, view, rows: Math.max(geometry.rows || 0, 1) };
}

function checkClocks(r: Reading, { xclk }: SensorChip, pixelClock: number): void {
  if (r.xclk < xclk.least || r.xclk > xclk.most) {
    const range = `${formatHertz(xclk.least)} to ${formatHertz(xclk.most)}`;
    r.report('sensor-clock', [], `XCLK is ${formatHertz(r.xclk)}, but it is specified for ${range}.`);
  }
  if (pixelClock < PIXEL_CLOCKS.least || pixelClock > PIXEL_CLOCKS.most)
    r.silence('sensor-no-frame', [], `the pixel clock would be ${formatHertz(pixelClock)}`);
}

export function outputOf(chip: SensorChip, registers: RegisterStore, xclk: number): SensorOutput {
  const r = new Reading(registers, xclk);
  chip.port(r);
  const [format, forFormat] = r.deciding(() => chip.format(r));
  const { encoding } = busCode(format.code ?? STAND_IN);
  const isProcessed = encoding.kind !== 'bayer' && format.source !== 'raw';
  const [effects, forEffects] = r.deciding(() =>
    isProcessed ? effectsOf(r, chip.colour.effects) : undefined,
  );
  const [geometry, forSize] = r.deciding(() => carried(r, chip, chip.geometry(r)));
  const [clocks, forClock] = r.deciding(() => chip.clocks(r, geometry, format));
  const [syncs, forSyncs] = r.deciding(() => chip.syncs(r, geometry, clocks));
  const [orientation, forOrientation] = r.deciding(() => chip.orientation(r, format));
  const [bars, forBars] = r.deciding(() => chip.bars(r, geometry));
  checkClocks(r, chip, clocks.pixelClock);
  if (!bars || bars.translucent) {
    const isInColour = encoding.kind !== 'grey' && !fixesChroma(effects);
    if (isInColour && isProcessed) checkMatrix(r, chip.colour);
    checkControls(r, chip.colour, isInColour);
    noteIgnored(r, chip.colour, (address) => registerName(chip, address));
  }
  const running =
    clocks.pixelClock > 0 && clocks.fps > 0 ? clocks : { ...clocks, pixelClock: 1e6, fps: 1e-3 };
  const signal = signalOf(r, { geometry, format, clocks: running, syncs }, busCode(format.code ?? STAND_IN));

  const { source, jpeg, uncertainOrder } = format;
  const toPins = format.code ? format.toPins : (): number => 0;
  const pins = toPins && Array.from({ length: 256 }, (_, byte) => toPins(byte));
  return {
    ...orientation,
    streaming: !r.violations.some(({ silences }) => silences),
    signal,
    isModelled: format.code !== undefined,
    fps: clocks.fps,
    edge: syncs.edge,
    view: geometry.view,
    uncertainOrder,
    look: { ...orientation, bars, source, effects, jpeg, pins },
    deciders: {
      size: forSize,
      format: [...new Set([...forFormat, ...forEffects])],
      clock: forClock,
      syncs: forSyncs,
      orientation: forOrientation,
      bars: forBars,
    },
    violations: r.violations,
  };
}
