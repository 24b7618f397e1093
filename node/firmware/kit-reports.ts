/**
 * What a board kit reports with `ceu_kit WHAT DETAIL`: `kit FSP` as it starts, `stub NAME` for a driver's function that
 * did nothing, `input open|ended` when it finds no key, `mpu on`, and `breakpoint` or `assembly` when the program
 * cannot go on.
 */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import type { Board } from '../../emulator/board.js';
import type { Commands } from './commands.js';

/** In nanoseconds. A program that waits for a key asks every millisecond. */
const STILL_WAITING = 5e6;

export class KitReports {
  /** The program was built with a kit. */
  present = false;
  mpuIsOn = false;
  /** Why the program cannot go on. */
  trap: 'breakpoint' | 'assembly' | undefined;
  private readonly stubs = new Set<string>();
  private lastPoll: { readonly time: number; readonly ended: boolean } | undefined;

  constructor(
    private readonly board: Board,
    commands: Commands,
  ) {
    commands.timed('ceu_kit', ([what, detail = '']) => {
      this.present = true;
      if (what === 'stub') this.stubs.add(detail);
      if (what === 'mpu') this.mpuIsOn = true;
      if (what === 'input') this.lastPoll = { time: board.now, ended: detail === 'ended' };
      if (what === 'breakpoint' || what === 'assembly') this.trap = what;
    });
  }

  /** If the program is waiting for a key: whether one could still come. */
  get awaitedInput(): 'open' | 'ended' | undefined {
    if (!this.lastPoll || this.board.now - this.lastPoll.time > STILL_WAITING) return undefined;
    return this.lastPoll.ended ? 'ended' : 'open';
  }

  get findings(): Finding[] {
    if (this.stubs.size === 0) return [];
    const names = [...this.stubs].join(', ');
    return [
      createFinding('driver-stubbed', `These are not emulated, so they did nothing and succeeded: ${names}.`),
    ];
  }
}
