/** Lines that give no register, but look as if they were meant to. They matter only where one turns out to be missing. */

import { misspeltAs } from '../../base/errors.js';
import { hex } from '../../base/notation.js';
import { CHIPS } from '../../emulator/ceu/chips.js';
import { REGISTER, registerNamed } from '../../emulator/ceu/registers/fields.js';
import { fieldNamed } from './addresses.js';
import type { UnreadableLine } from './recording.js';

const ASSIGNED_NAME = /\b(C[A-Z]{3,5}2?)\s*(?:[|&]?=|[:,])\s*[\d(]/;

export class NearMisses {
  /** By the offset of the register that is probably meant. */
  private readonly misspelt = new Map<number, UnreadableLine>();
  private elsewhere: { readonly line: number; readonly address: number } | undefined;

  /** Takes a statement that names no register. */
  noteStatement(text: string, line: number): void {
    const [, word] = ASSIGNED_NAME.exec(text) ?? [];
    if (word === undefined || fieldNamed(word)) return;
    const name = misspeltAs(word, Object.keys(REGISTER));
    const meant = name && registerNamed(name);
    if (!meant || this.misspelt.has(meant.offset)) return;
    const why = `there is no register ${word} (is it ${meant.name}?)`;
    this.misspelt.set(meant.offset, { line, text, why, offset: meant.offset });
  }

  /** Takes a row of a memory display that lies in no CEU. */
  noteRow(address: number, line: number): void {
    this.elsewhere ??= { line, address };
  }

  misspellings(isGiven: (offset: number) => boolean): UnreadableLine[] {
    return [...this.misspelt].flatMap(([offset, line]) => (isGiven(offset) ? [] : [line]));
  }

  get wrongBase(): string | undefined {
    const { elsewhere } = this;
    const bases = [...new Set(CHIPS.flatMap((chip) => chip.bases))].map((base) => hex(base)).join(', ');
    return (
      elsewhere &&
      `line ${elsewhere.line} shows memory at ${hex(elsewhere.address)}, but a CEU is at one of ${bases}`
    );
  }
}
