/** Notices registers that are declared `unsigned long`, which has 4 bytes on the chip and 8 here. */

import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import type { Access, CeuObserver } from '../../emulator/ceu/observer.js';
import { type Commands, nameIn } from './commands.js';

export class WidthWatch implements CeuObserver {
  /** Words that crossed the bus, and those of them that were half of a 64-bit integer. */
  private words = 0;
  private halves = 0;
  private firstIn: string | undefined;

  constructor(commands: Commands) {
    commands.news('ceu_wide', ([, , inFunction]) => {
      this.halves += 2;
      this.firstIn ??= nameIn(inFunction);
    });
  }

  access({ bytes }: Access): void {
    if (bytes === 4) this.words++;
  }

  /** Then the registers got nothing that the program meant, and no other finding about them is true. */
  get isHabit(): boolean {
    return 2 * this.halves > this.words;
  }

  get findings(): Finding[] {
    if (this.halves === 0) return [];
    const message =
      `The program accesses ${this.isHabit ? "the CEU's" : 'some'} registers 8 bytes at a time` +
      `${this.firstIn ? `, first in ${this.firstIn}()` : ''}. A register declared \`unsigned long\` has 4 bytes on the ` +
      'chip but 8 on this host, so every offset after it is wrong. Build with $(ceu run --cflags --long32), which makes ' +
      '`long` 32 bits wide and needs no edit to the header.';
    return [createFinding('registers-too-wide', message, this.isHabit ? {} : { severity: 'warning' })];
  }
}
