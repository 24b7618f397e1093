import { firstIndex } from '../../base/search.js';
import { arena } from '../../pipeline/arena.js';
import { BLACK_LUMA, NEUTRAL_CHROMA } from '../../pipeline/colour.js';
import { bytesPerClock, type Signal } from './signal.js';
import type { Waveform } from './waveform.js';

export type Parity = 'top' | 'bottom';

/** One frame or field as it goes by on the camera bus: edges in virtual time, and bytes on demand. */
export class BusFrame {
  /** In nanoseconds, like `start`. */
  readonly end: number;
  private readonly clockPeriod: number;

  constructor(
    /** Counts VD periods. */
    readonly index: number,
    readonly start: number,
    readonly signal: Signal,
    readonly waveform: Waveform,
    /** FLD is high for the top field, and low on a progressive signal. */
    readonly parity: Parity,
    /** Renders the frame if need be, and gives the arena address that row offsets count from. */
    readonly bytes: () => number,
    /** Of a JPEG frame: all its bytes. */
    readonly stream?: Uint8Array,
  ) {
    this.clockPeriod = 1e9 / signal.pixelClock;
    this.end = this.timeOf(waveform.clocks);
  }

  timeOf(clock: number): number {
    return this.start + Math.floor(clock * this.clockPeriod + 0.5);
  }

  /** The offset of a run of clocks in the frame's bytes, if it lies within the data of one row. */
  locate(start: number, clocks: number): number | undefined {
    const { rows } = this.waveform;
    const row = rows[firstIndex(rows, (candidate) => candidate.start > start) - 1];
    if (!row || start + clocks > row.start + row.clocks) return undefined;
    return row.offset + (start - row.start) * bytesPerClock(this.signal);
  }

  /** The bytes that a receiver `receiverBytes` wide sees during a run of clocks, blanking included. Copy them at once. */
  sample(start: number, clocks: number, receiverBytes: number): Uint8Array {
    const sent = this.sentBytes(start, clocks);
    const width = bytesPerClock(this.signal);
    if (receiverBytes === width) return sent;
    // Assumed: the first byte of a clock is on the pins that both widths share, and open pins read 0.
    const seen = new Uint8Array(clocks * receiverBytes);
    for (let clock = 0; clock < clocks; clock++) seen[clock * receiverBytes] = sent[clock * width] ?? 0;
    return seen;
  }

  private sentBytes(start: number, clocks: number): Uint8Array {
    const { rows } = this.waveform;
    const width = bytesPerClock(this.signal);
    const offset = this.locate(start, clocks);
    if (offset !== undefined) return arena.view({ address: this.bytes() + offset, length: clocks * width });
    const sent = new Uint8Array(clocks * width);
    const { encoding } = this.signal.code;
    if (encoding.kind === 'ycbcr') {
      // Black, in step with the data of the line that the run starts in.
      const line = rows[firstIndex(rows, (row) => row.start - this.signal.lead > start) - 1];
      const phase = (start - (line?.start ?? this.signal.lead)) * width + encoding.order.indexOf('Y');
      for (let i = 0; i < sent.length; i++) sent[i] = (phase + i) % 2 === 0 ? BLACK_LUMA : NEUTRAL_CHROMA;
    }
    for (let index = firstIndex(rows, (row) => row.start + row.clocks > start); ; index++) {
      const row = rows[index];
      if (!row || row.start >= start + clocks) return sent;
      const from = Math.max(start, row.start);
      const to = Math.min(start + clocks, row.start + row.clocks);
      const address = this.bytes() + row.offset + (from - row.start) * width;
      sent.set(arena.view({ address, length: (to - from) * width }), (from - start) * width);
    }
  }
}
