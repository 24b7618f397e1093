import type { Board } from '../../../emulator/board.js';
import { settlingTime } from '../../../emulator/ceu/chips.js';
import type { CaptureEnd, CeuObserver } from '../../../emulator/ceu/observer.js';
import { pack } from '../../../emulator/ceu/registers/fields.js';
import type { RegisterFile } from '../../../emulator/ceu/registers/register-file.js';

/** Enough VD periods to finish the one under way, reach the right field, and take two. */
const PERIODS_PER_CAPTURE = 5;

/** Lets time run for a recording, which has none of its own. No wait outlasts one capture. */
export class Pacer implements CeuObserver {
  /** Captures that have ended with CPE or with VBP. */
  ended = 0;
  private readonly registers: RegisterFile;

  constructor(private readonly board: Board) {
    this.registers = board.ceu.registers;
    board.observe(this);
  }

  captureEnded({ outcome }: CaptureEnd): void {
    if (outcome === 'frame' || outcome === 'VBP') this.ended++;
  }

  get busy(): boolean {
    return this.registers.field('CE') === 1 || this.registers.field('CPTON') === 1;
  }

  /** Runs until the condition holds, a capture ends, or it is plain that neither will happen. */
  until(holds: () => boolean): void {
    if (holds()) return;
    const { board, ended } = this;
    const frame = board.frameTime;
    const deadline = board.now + frame * PERIODS_PER_CAPTURE * (1 + this.registers.field('FDRP'));
    while (!holds() && this.ended === ended && board.now < deadline) {
      board.clock.advanceTo(Math.min(board.clock.nextDeadline, deadline));
    }
  }

  finishCapture(): void {
    this.until(() => !this.busy);
  }

  /** Software is given the benefit of the doubt about a delay that its accesses cannot show. */
  settle(): void {
    this.board.advance(settlingTime(this.board.sensor.signal().pixelClock));
  }

  /** Starts as the manual says to, and takes one frame. */
  captureOne(): void {
    const { board } = this;
    board.write('CETCR', 0);
    this.settle();
    this.until(() => this.registers.field('VD') === 1);
    board.write('CETCR', 0);
    board.write('CAPSR', pack('CAPSR', { CE: 1 }));
    this.finishCapture();
  }
}
