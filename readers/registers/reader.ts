/** Reads a dump or a trace a line at a time. Each line is recognised on its own, so forms can be mixed. */

import type { AccessWidth } from '../../emulator/ceu/observer.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { CeuError } from '../../pipeline/errors.js';
import { firstNamed, locate, NAME_PATTERN, offsetNamed } from './addresses.js';
import { AssignmentReader } from './assignments.js';
import { HeaderReader } from './header.js';
import { possibleRows, wordsOf } from './memory-rows.js';
import { NearMisses } from './near-misses.js';
import { NumberBase } from './number-base.js';
import { NotUnderstood, type Recording, type Step, StepList, type Unreadable } from './recording.js';
import { StatementJoiner } from './statements.js';
import { Symbols } from './symbols.js';

const MOST_UNREADABLE = 20;

const ACCESS = new RegExp(
  `(?:^|[\\s\\]>:])([WR])\\s+(?:${NAME_PATTERN}|(?:0x)?([0-9a-f]{1,8}))(?:\\s*[,:=]\\s*|\\s+)(?:0x)?([0-9a-f]{1,8})(?:\\s*/([124]))?$`,
  'i',
);
const DAMAGED_ACCESS = /(?:^|[\]>:]\s*)[WR]\s+0x/i;
const INTERRUPT = /(?:^|[\]>:]\s*|^[\d.:TZ -]+\s)IRQ$/i;
/** A command that reads or writes one word: BusyBox's and Zephyr's devmem, devmem2, and the debuggers' writes. */
const COMMAND =
  /\b(?:devmem2?\s+(0x[0-9a-f]+)(?:\s+(\w+))?(?:\s+(\w+))?|(?:mww|mw\.l|w4)\s+(\w+),?\s+(\w+))$/i;
const GDB_PRINT = /^\(gdb\)\s*p(?:rint)?\b/i;
const ANSWER = /(?:^|[\]=]\s*|value\s+|^[\d.:TZ -]+\s)(0x[0-9a-f]{1,8})$|^\$\d+ = (\d{1,10})$/i;
const CONDITION = /^#\s*(?:if|ifdef|ifndef)\b|\bif\s*\(|\bswitch\s*\(/;
/** Renesas' name for the register block of an RA8. */
const RA8_STRUCTURE = /\bR_CEU(?:->|_Type)/i;

export class RecordingReader {
  private readonly steps = new StepList();
  /** The last write to each register. */
  private readonly latest = new Map<number, Step>();
  /** Rows whose addresses are small enough to be offsets. They count only if nothing else is found. */
  private readonly byOffset = new StepList();
  private readonly base = new NumberBase();
  private readonly nearMisses = new NearMisses();
  private readonly unreadable: Unreadable[] = [];
  private unreadableCount = 0;
  private readonly header = new HeaderReader();
  private readonly statements = new StatementJoiner((text, line) =>
    this.attempt(text, line, () => this.readStatement(text)),
  );
  private readonly valueAt = (offset: number): number => this.latest.get(offset)?.value ?? 0;
  private readonly symbols = new Symbols(this.valueAt);
  private readonly assignments = new AssignmentReader(
    this.symbols,
    this.valueAt,
    ({ offset, value, bare }) => {
      if (bare?.surelyHex) this.base.surelyHex = true;
      else if (bare) this.base.note(this.steps.length, offset, value, bare.asHex);
      this.add(offset, value);
    },
  );
  private lines = 0;
  private line = 0;
  private condition: number | undefined;
  private isTrace = false;
  private chip: string | undefined;
  /** A command has asked for a register, and its value is still to come. */
  private asked: { readonly offset: number; readonly line: number; readonly text: string } | undefined;

  /** `name` says in an error where the text came from. */
  constructor(private readonly name: string) {}

  read(raw: string): void {
    const text = raw.trim();
    if (text === '') this.lines++;
    else this.attempt(text, ++this.lines, () => this.readLine(text));
  }

  finish(): Recording {
    this.statements.flush();
    this.giveUpOnAnswer();
    const { openComment } = this.statements;
    if (openComment)
      this.complain({
        line: openComment,
        text: '/*',
        why: 'its comment is never closed, and hides the rest',
      });
    const { hints } = this.header;
    const steps = this.steps.length > 0 ? this.base.settle(this.steps) : this.byOffset;
    for (const line of this.nearMisses.misspellings((offset) => this.latest.has(offset))) this.complain(line);
    const [first] = this.unreadable;
    if (steps.length === 0) {
      const cause = first
        ? `line ${first.line} names one, but ${first.why}`
        : (this.nearMisses.wrongBase ?? 'give NAME = VALUE lines, a memory display or a trace');
      throw new CeuError(`no CEU register found in ${this.name}; ${cause}`);
    }
    const setAfter = (line: number, offset: number | undefined): boolean =>
      (this.latest.get(offset ?? -1)?.line ?? 0) > line;
    const { condition = Number.POSITIVE_INFINITY } = this;
    return {
      ...hints,
      chip: hints.chip ?? this.chip,
      kind: this.isTrace ? 'trace' : 'dump',
      steps,
      unreadable: this.unreadable.map((entry) =>
        setAfter(entry.line, entry.offset) ? { ...entry, offset: undefined } : entry,
      ),
      unreadableCount: this.unreadableCount,
      guessedBase: this.base.guessed,
      condition: steps.at(steps.length - 1).line >= condition ? condition : undefined,
    };
  }

  private attempt(text: string, line: number, read: () => void): void {
    const outer = this.line;
    this.line = line;
    try {
      read();
    } catch (error) {
      if (error instanceof NotUnderstood) this.complain({ line, text, why: error.why, offset: error.offset });
      else if (error instanceof CeuError && !error.cause)
        throw new CeuError(`${this.name}, line ${line}: ${error.message}`, { cause: error });
      else throw error;
    }
    this.line = outer;
  }

  private complain(unreadable: Unreadable): void {
    if (this.unreadableCount++ < MOST_UNREADABLE) this.unreadable.push(unreadable);
  }

  private readLine(text: string): void {
    if (CONDITION.test(text) && !this.statements.inComment) this.condition ??= this.line;
    if (this.statements.inComment) this.statements.add(text, this.line);
    else if (this.readCommand(text) || this.readDefinition(text)) this.statements.flush();
    else if (text.startsWith('#')) this.header.read(text.slice(1), this.line);
    else if (!this.readTraceStep(text) && !this.readAnswer(text) && !this.readRow(text))
      this.statements.add(text, this.line);
  }

  private add(offset: number, value: number, kind: Step['kind'] = 'write', bytes: AccessWidth = 4): void {
    const step = { kind, offset, value, bytes, line: this.line };
    this.steps.push(step);
    if (kind === 'write' && offset < REGISTER_WINDOW) this.latest.set(offset, step);
  }

  private readDefinition(text: string): boolean {
    if (!/^#\s*define\b/i.test(text)) return false;
    // The statement before it must not see the new meaning.
    this.statements.flush();
    this.noteChip(text);
    return this.symbols.define(text);
  }

  /** The offset of a physical address in the unit. It also tells the chip. */
  private offsetOf(address: number): number | undefined {
    const location = locate(address);
    this.chip ??= location?.chip;
    return location?.offset;
  }

  private readTraceStep(line: string): boolean {
    const text = line.split(/#|\/\//, 1)[0]?.trimEnd() ?? '';
    const [, direction, name, suffix, place = '', value = '', bytes = '4'] = ACCESS.exec(text) ?? [];
    if (direction === undefined && !INTERRUPT.test(text)) {
      if (DAMAGED_ACCESS.test(text))
        throw new NotUnderstood('an access is W or R, an offset and a 32-bit value');
      return false;
    }
    this.statements.flush();
    if (direction === undefined) {
      if (this.steps.length > 0) this.add(0, 0, 'interrupt');
      return true;
    }
    const address = name ? offsetNamed(name, suffix) : Number.parseInt(place, 16);
    const offset = address < REGISTER_WINDOW ? address : (this.offsetOf(address) ?? address);
    this.add(
      offset,
      Number.parseInt(value, 16),
      /w/i.test(direction) ? 'write' : 'read',
      Number(bytes) as AccessWidth,
    );
    this.isTrace = true;
    return true;
  }

  private readCommand(text: string): boolean {
    const match = COMMAND.exec(text);
    if (!match && !GDB_PRINT.test(text)) return false;
    this.giveUpOnAnswer();
    const [, address = match?.[4], width = '32', value = match?.[5]] = match ?? [];
    if (!match) this.noteChip(text);
    const offset = address ? this.offsetOf(Number.parseInt(address, 16)) : firstNamed(text);
    if (offset === undefined) return true;
    if (!/^(32|w)$/i.test(width)) throw new NotUnderstood('registers must be accessed 32 bits at a time');
    if (value === undefined) {
      this.asked = { offset, line: this.line, text };
      return true;
    }
    // U-Boot and J-Link take hex without 0x.
    const word = Number(/^(mw\.l|w4)/i.test(match?.[0] ?? '') ? value.replace(/^(0x)?/i, '0x') : value);
    if (!(word < 2 ** 32)) throw new NotUnderstood(`"${value}" is not a 32-bit value`);
    this.add(offset, word);
    return true;
  }

  private readAnswer(text: string): boolean {
    const { asked } = this;
    const [, inHex, inDecimal] = (asked && firstNamed(text) === undefined && ANSWER.exec(text)) || [];
    if (!asked || (inHex ?? inDecimal) === undefined) return false;
    this.asked = undefined;
    this.add(asked.offset, Number(inHex ?? inDecimal));
    return true;
  }

  private giveUpOnAnswer(): void {
    if (this.asked)
      this.complain({ line: this.asked.line, text: this.asked.text, why: 'no value follows the command' });
    this.asked = undefined;
  }

  private readRow(text: string): boolean {
    const named = firstNamed(text.replace(/<[^<>]*>/g, '')) !== undefined;
    let tried = 0;
    for (const row of possibleRows(text)) {
      if (tried++ > 4) break;
      const offset = this.offsetOf(row.address);
      const startsWithNumber = /^\s*(0x[0-9a-f]+|[0-9a-f]{8})\b/i.test(row.rest);
      if (offset === undefined) {
        if (!row.marked || named) continue;
        if (startsWithNumber && row.address < REGISTER_WINDOW)
          this.addRow(this.byOffset, row.address, wordsOf(row));
        else if (startsWithNumber) this.nearMisses.noteRow(row.address, this.line);
        return false;
      }
      // A command line gives an address and a count, and C gives an expression.
      if (text.includes(';') || (!row.marked && !/^\s*(0x)?[0-9a-f]{8}\b/i.test(row.rest))) return false;
      const words = wordsOf(row);
      if (words.length === 0 && named) return false;
      if (words.length === 0 || offset % 4 !== 0)
        throw new NotUnderstood('no whole register follows the address');
      if (this.asked?.offset === offset) this.asked = undefined;
      this.statements.flush();
      for (const [index, word] of words.entries()) this.add(offset + 4 * index, word);
      return true;
    }
    return false;
  }

  private addRow(steps: StepList, offset: number, words: readonly number[]): void {
    for (const [index, value] of words.entries())
      steps.push({ kind: 'write', offset: offset + 4 * index, value, bytes: 4, line: this.line });
  }

  private readStatement(text: string): void {
    this.noteChip(text);
    if (firstNamed(text) === undefined) this.nearMisses.noteStatement(text, this.line);
    this.assignments.read(text);
  }

  private noteChip(text: string): void {
    if (this.chip) return;
    for (const [address] of text.matchAll(/0x[0-9a-f]{8}/gi)) this.offsetOf(Number(address));
    if (RA8_STRUCTURE.test(text)) this.chip ??= 'ra8d1';
  }
}
