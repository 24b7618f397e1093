/** When frames arrive: as soon as the program wants one, or when a real camera would have sent it. */
import type { Board } from '../../emulator/board.js';
import type { FilledBuffer } from '../../emulator/driver/buffers.js';
import type { Driver } from '../../emulator/driver/driver.js';

export interface Pace {
  /** A time of the board, in nanoseconds, as the program is told it. */
  timestamp(time: number): number;
  /** Lets the time pass that has passed for the program. */
  catchUp(): void;
  /** The next filled buffer, if it is time for one. A buffer must be queued. */
  nextFrame(): FilledBuffer | undefined;
  /** Milliseconds after which a program that waits may find a frame, if frames come by themselves. */
  readonly tick: number | undefined;
}

/** Time stands still until the program waits, so it never misses a frame and every run is the same. */
export const onDemand = (driver: Driver): Pace => ({
  timestamp: (time) => time,
  catchUp: () => {},
  nextFrame: () => driver.dequeueBuffer(),
  tick: undefined,
});

/** The board keeps up with CLOCK_MONOTONIC, and a frame for which no buffer is queued is dropped. */
export function inRealTime(board: Board, driver: Driver): Pace {
  const monotonic = (): number => Number(process.hrtime.bigint());
  const powerOn = monotonic() - board.now;
  let waitingSince: number | undefined;
  return {
    timestamp: (time) => powerOn + time,
    catchUp: () => board.advance(Math.max(monotonic() - powerOn - board.now, 0)),
    nextFrame() {
      waitingSince ??= board.now;
      // When patience runs out, the driver's own wait says what is wrong.
      if (!driver.hasFilledBuffer && board.now - waitingSince < board.patience) return undefined;
      waitingSince = undefined;
      return driver.dequeueBuffer();
    },
    tick: 2,
  };
}
