import type { Board } from '../../emulator/board.js';
import type { CaptureEnd, CaptureStart, CeuObserver } from '../../emulator/ceu/observer.js';
import type { EventFlag } from '../../emulator/ceu/registers/table.js';
import type { BusFrame } from '../../sensors/bus/bus-frame.js';

/** The flags that mean something went wrong. */
export const TROUBLE: readonly EventFlag[] = ['VBP', 'CDTOF', 'FWF', 'IGRW', 'IGHS', 'IGVS', 'NHD', 'NVD'];

const PERIODS_KEPT = 4;
/** Of each kind in one period. Enough for an interrupt on every line. */
const MOST_ENTRIES = 10_000;

export interface Levels {
  readonly time: number;
  readonly armed: boolean;
  readonly irq: boolean;
}

/** From one frame on the bus to the next, or a time when the camera was stopped. */
export interface Period {
  readonly start: number;
  end: number | undefined;
  readonly frame: BusFrame | undefined;
  readonly levels: Levels[];
  readonly events: { readonly flag: EventFlag; readonly time: number }[];
  readonly captures: CaptureEnd[];
}

/** The last few VD periods of a board or, once something has gone wrong, those around the first trouble. */
export class History implements CeuObserver {
  readonly periods: Period[] = [];
  /** Whether earlier or later periods were left out. */
  partial = false;
  troubled = false;
  underWay: CaptureStart | undefined;
  private current: Period | undefined;
  private periodsToGo = Number.POSITIVE_INFINITY;

  constructor(private readonly board: Board) {}

  frame(frame: BusFrame | undefined): void {
    const { now } = this.board;
    if (this.current) this.current.end = now;
    this.current = undefined;
    if (frame && this.periodsToGo-- <= 0) this.partial = true;
    if (this.periodsToGo < 0) return;
    this.current = { start: now, end: undefined, frame, levels: [], events: [], captures: [] };
    this.periods.push(this.current);
    this.status(now);
    while (this.periods.filter((period) => period.frame).length > PERIODS_KEPT) {
      this.periods.shift();
      this.partial = true;
    }
  }

  status(time: number): void {
    const { registers, irq } = this.board.ceu;
    const armed = registers.field('CE') === 1;
    const last = this.current?.levels.at(-1);
    if (last?.armed !== armed || last.irq !== irq) add(this.current?.levels, { time, armed, irq });
  }

  event(flag: EventFlag, time: number): void {
    add(this.current?.events, { flag, time });
    if (this.troubled || !TROUBLE.includes(flag)) return;
    this.troubled = true;
    this.periodsToGo = Math.max(1, PERIODS_KEPT - this.periods.filter((period) => period.frame).length);
  }

  captureStarted(capture: CaptureStart): void {
    if (this.current) this.underWay = capture;
  }

  captureEnded(capture: CaptureEnd): void {
    if (!this.current) return;
    add(this.current.captures, capture);
    this.underWay = undefined;
  }
}

function add<T>(entries: T[] | undefined, entry: T): void {
  if (entries && entries.length < MOST_ENTRIES) entries.push(entry);
}
