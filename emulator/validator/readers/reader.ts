/** Reads a dump or a trace a line at a time. Each line is recognised on its own, so forms can be mixed. */
import { CeuError } from '../../../pipeline/errors.js';
import type { AccessWidth } from '../../ceu/observer.js';
import { REGISTER_WINDOW } from '../../ceu/registers/fields.js';
import { locate, NAME_PATTERN, offsetNamed } from './addresses.js';
import { AssignmentReader } from './assignments.js';
import { HeaderReader } from './header.js';
import { possibleRows, wordsOf } from './memory-rows.js';
import { NotUnderstood, type Recording, type Step, StepList, type Unreadable } from './recording.js';
import { StatementJoiner } from './statements.js';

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
/** Renesas' name for the register block of an RA8. */
const RA8_STRUCTURE = /\bR_CEU(?:->|_Type)/i;

export class RecordingReader {
  private readonly steps = new StepList();
  private readonly latest = new Map<number, number>();
  /** Rows whose addresses are small enough to be offsets. They count only if nothing else is found. */
  private readonly byOffset = new StepList();
  /** The values that steps take if numbers without `0x` turn out to be hex. */
  private readonly hexReadings = new Map<number, number>();
  private readonly unreadable: Unreadable[] = [];
  private unreadableCount = 0;
  private readonly header = new HeaderReader();
  private readonly statements = new StatementJoiner((text, line) =>
    this.attempt(text, line, () => this.readStatement(text)),
  );
  private readonly assignments = new AssignmentReader(
    (offset) => this.latest.get(offset) ?? 0,
    ({ offset, value, asHex }) => {
      if (asHex !== undefined && asHex !== value) this.hexReadings.set(this.steps.length, asHex);
      this.add(offset, value);
    },
  );
  private lines = 0;
  private line = 0;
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
    const steps = this.steps.length > 0 ? this.settledSteps() : this.byOffset;
    const [first] = this.unreadable;
    if (steps.length === 0) {
      const cause = first
        ? `line ${first.line} names one, but ${first.why}`
        : 'give NAME = VALUE lines, a memory display or a trace';
      throw new CeuError(`no CEU register found in ${this.name}; ${cause}`);
    }
    const { unreadable, unreadableCount } = this;
    return {
      ...hints,
      chip: hints.chip ?? this.chip,
      kind: this.isTrace ? 'trace' : 'dump',
      steps,
      unreadable,
      unreadableCount,
    };
  }

  private settledSteps(): StepList {
    if (!this.assignments.bareIsHex || this.hexReadings.size === 0) return this.steps;
    const settled = new StepList();
    for (let index = 0; index < this.steps.length; index++) {
      const step = this.steps.at(index);
      settled.push({ ...step, value: this.hexReadings.get(index) ?? step.value });
    }
    return settled;
  }

  private attempt(text: string, line: number, read: () => void): void {
    const outer = this.line;
    this.line = line;
    try {
      read();
    } catch (error) {
      if (error instanceof NotUnderstood) this.complain({ line, text, why: error.why });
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
    if (this.statements.inComment) this.statements.add(text, this.line);
    else if (this.readCommand(text) || this.assignments.define(text)) this.statements.flush();
    else if (text.startsWith('#')) this.header.read(text.slice(1), this.line);
    else if (!this.readTraceStep(text) && !this.readAnswer(text) && !this.readRow(text))
      this.statements.add(text, this.line);
  }

  private add(offset: number, value: number, kind: Step['kind'] = 'write', bytes: AccessWidth = 4): void {
    this.steps.push({ kind, offset, value, bytes, line: this.line });
    if (kind === 'write' && offset < REGISTER_WINDOW) this.latest.set(offset, value);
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
    const offset = address ? this.offsetOf(Number.parseInt(address, 16)) : AssignmentReader.firstNamed(text);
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
    const [, inHex, inDecimal] =
      (asked && AssignmentReader.firstNamed(text) === undefined && ANSWER.exec(text)) || [];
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
    const named = AssignmentReader.firstNamed(text.replace(/<[^<>]*>/g, '')) !== undefined;
    let tried = 0;
    for (const row of possibleRows(text)) {
      if (tried++ > 4) break;
      const offset = this.offsetOf(row.address);
      const startsWithNumber = /^\s*(0x[0-9a-f]+|[0-9a-f]{8})\b/i.test(row.rest);
      if (offset === undefined) {
        if (!named && row.marked && startsWithNumber && row.address < REGISTER_WINDOW)
          this.addRow(this.byOffset, row.address, wordsOf(row));
        if (row.marked && !named) return false;
        continue;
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
    this.assignments.read(text);
  }

  private noteChip(text: string): void {
    if (this.chip) return;
    for (const [address] of text.matchAll(/0x[0-9a-f]{8}/gi)) this.offsetOf(Number(address));
    if (RA8_STRUCTURE.test(text)) this.chip ??= 'ra8d1';
  }
}
