/**
 * One VD period on the wires, in clocks from its start. It opens with vertical blanking:
 *
 *     VD    ‾|________|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|_
 *     or    ____|‾‾|______________________________________________    as a pulse, from vdStart to vdEnd
 *     HD    __________|‾‾‾‾‾‾‾‾‾‾‾‾|______|‾‾‾‾‾‾‾‾‾‾‾‾|_________
 *     data            lead [ row 0 ]hblank lead [ row 1 ]hblank
 *            0    dataStart                                clocks
 */
import { dataClocks, type Signal } from './signal.js';

/** A way for the signal to go wrong. Lines count from the first one with data. */
export type SignalFault =
  /** The next frame begins where `line` should have. */
  | { readonly kind: 'break-off'; readonly line: number }
  /** `lines` lines come without their HD pulse. */
  | { readonly kind: 'lost-hd'; readonly line: number; readonly lines: number }
  /** VD keeps its level through the blanking ahead of the frame. */
  | { readonly kind: 'lost-vd' }
  /** One line is `clocks` longer, or shorter if that is negative. */
  | { readonly kind: 'line-length'; readonly line: number; readonly clocks: number };

/** The clocks during which HD is asserted. */
export interface Pulse {
  readonly start: number;
  readonly end: number;
}

/** Where the bytes of one line lie in the camera's frame buffer, and how many clocks they take. */
export interface RowBytes {
  readonly offset: number;
  readonly clocks: number;
}

export interface BusRow extends RowBytes {
  readonly start: number;
}

export interface Waveform {
  readonly clocks: number;
  /** Where the first line with data begins. */
  readonly dataStart: number;
  /** Where VD is asserted and released. As a level it is released at 0, ahead of its start. */
  readonly vdStart: number;
  readonly vdEnd: number;
  readonly hasVd: boolean;
  readonly pulses: readonly Pulse[];
  readonly rows: readonly BusRow[];
  /** All rows are alike, and evenly spaced both in time and in the buffer. */
  readonly regular: boolean;
}

/** Every line lasts as long as one that carries `slotClocks` of data, however much it carries itself. */
export function buildWaveform(
  signal: Signal,
  sources: readonly RowBytes[],
  slotClocks: number,
  faults: readonly SignalFault[],
): Waveform {
  const period = signal.lead + slotClocks + signal.hblank;
  const hasVd = !faults.some((fault) => fault.kind === 'lost-vd');
  const pulses: Pulse[] = [];
  const rows: BusRow[] = [];

  let clock = 0;
  for (let line = 0; line < signal.vblank; line++, clock += period) {
    if (signal.hd === 'continuous')
      pulses.push({ start: clock, end: clock + period - signal.hblank + signal.tail });
  }
  const dataStart = clock;
  const vdEnd = signal.vpulse && dataStart - signal.vback * period;
  const vdStart = signal.vpulse ? vdEnd - signal.vpulse * period : dataStart;

  for (const [line, source] of sources.entries()) {
    if (faults.some((fault) => fault.kind === 'break-off' && line >= fault.line)) break;
    let length = period;
    let hasHd = source.clocks > 0;
    for (const fault of faults) {
      if (fault.kind === 'line-length' && fault.line === line) length = Math.max(1, period + fault.clocks);
      if (fault.kind === 'lost-hd' && line >= fault.line && line < fault.line + fault.lines) hasHd = false;
    }
    const valid = Math.min(signal.lead + source.clocks, length);
    if (hasHd) pulses.push({ start: clock, end: clock + Math.min(valid + signal.tail, length) });
    const lead = Math.min(signal.lead, valid);
    rows.push({ start: clock + lead, clocks: valid - lead, offset: source.offset });
    clock += length;
  }

  const regular = faults.length === 0 && rows.every((row) => row.clocks === dataClocks(signal));
  return { clocks: Math.max(clock, period), dataStart, vdStart, vdEnd, hasVd, pulses, rows, regular };
}
