/** Reads a dump or a trace a line at a time. Each line is recognised on its own, so forms can be mixed. */

import { CeuError } from '../../base/errors.js';
import type { AccessWidth } from '../../emulator/ceu/observer.js';
import { REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { chipImpliedBy, firstNamed, locate } from './addresses.js';
import { type Assignment, AssignmentReader } from './assignments.js';
import { Columns } from './columns.js';
import { HeaderReader } from './header.js';
import { MemoryRows } from './memory-rows.js';
import { NearMisses } from './near-misses.js';
import { NumberBase } from './number-base.js';
import { OffsetLists } from './offset-lists.js';
import type { Remark } from './recording.js';
import {
  NoRegisters,
  NotUnderstood,
  type RecordedTransfer,
  type Recording,
  type Step,
  StepList,
  type UnreadableLine,
} from './recording.js';
import { narrowed } from './spelling.js';
import { StatementJoiner } from './statements.js';
import { readTraceLine } from './trace-lines.js';

const MOST_UNREADABLE = 20;

/** A command that reads or writes one word: BusyBox's and Zephyr's devmem, devmem2, and the debuggers' writes. */
const COMMAND =
  /\b(?:devmem2?\s+(0x[0-9a-f]+)(?:\s+(\w+))?(?:\s+(\w+))?|(?:mww|mw\.l|w4)\s+(\w+),?\s+(\w+))$/i;
const GDB_PRINT = /^\(gdb\)\s*p(?:rint)?\b/i;
const ANSWER = /(?:^|[\]=]\s*|value\s+|^[\d.:TZ -]+\s)(0x[0-9a-f]{1,8})$|^\$\d+ = (\d{1,10})$/i;
/** What FSP's callback was given, as a log prints it. */
const EVENT_WORD = /(?<![a-z])(?:events?|evt)\s*[:=]?\s*(0x[0-9a-f]{1,8})\b/i;
/** `address,value`, with no name. */
const ADDRESS_AND_VALUE = /^"?((?:0x)?[0-9a-f]{8})"?\s*[,;]\s*"?((?:0x)?[0-9a-f]+)"?$/i;

export class RecordingReader {
  private readonly steps = new StepList();
  /** The last write to each register. */
  private readonly latest = new Map<number, Step>();
  private readonly i2c: RecordedTransfer[] = [];
  private readonly base = new NumberBase();
  private readonly offsetLists = new OffsetLists();
  private readonly nearMisses = new NearMisses();
  private readonly unreadable: UnreadableLine[] = [];
  private readonly assumptions: Remark[] = [];
  private unreadableCount = 0;
  private readonly header = new HeaderReader();
  private readonly rows = new MemoryRows({
    offsetOf: (address) => this.offsetOf(address),
    elsewhere: (address) => this.nearMisses.noteRow(address, this.line),
  });
  private readonly statements = new StatementJoiner((text, line) =>
    this.attempt(text, line, () => this.readStatement(text)),
  );
  private readonly assignments = new AssignmentReader(
    (offset) => this.latest.get(offset)?.value ?? 0,
    (assignment) => this.assign(assignment),
  );
  private lines = 0;
  private line = 0;
  private isTrace = false;
  private chip: string | undefined;
  private columns: Columns | undefined;
  private events: Recording['events'];
  /** A command has asked for a register, and its value is still to come. */
  private asked: { readonly offset: number; readonly line: number; readonly text: string } | undefined;

  /** `name` says in an error where the text came from. */
  constructor(private readonly name: string) {}

  read(raw: string): void {
    const text = narrowed(raw).trim();
    if (text === '') this.lines++;
    else this.attempt(text, ++this.lines, () => this.readLine(text));
  }

  /** Throws if there was no register. */
  finish(): Recording {
    const recording = this.gathered();
    if (recording.steps.length > 0) return recording;
    const [first] = recording.unreadable;
    const [declined] = recording.declined ?? [];
    if (first) throw new NoRegisters(this.name, `line ${first.line} names one, but ${first.why}`);
    if (declined)
      throw new NoRegisters(this.name, `line ${declined.line} is not used, because ${declined.why}`);
    throw new NoRegisters(this.name, this.nearMisses.wrongBase);
  }

  /** What has been read, which may be nothing. */
  gathered(): Recording {
    this.statements.flush();
    this.giveUpOnAnswer();
    const { openComment } = this.statements;
    if (openComment)
      this.complain({
        line: openComment,
        text: '/*',
        why: 'its comment is never closed, and hides the rest',
      });
    const listed = this.base.settle(this.steps, this.offsetLists.indexes);
    const inRows = this.rows.steps(listed.length === 0, (line) => this.complain(line));
    const steps = inRows.length > 0 ? StepList.merged(listed, inRows) : listed;
    const lastLines = new Map<number | undefined, number>();
    for (const { kind, offset, line } of steps)
      if (kind === 'write' && offset < REGISTER_WINDOW) lastLines.set(offset, line);
    for (const line of this.nearMisses.misspellings((offset) => lastLines.has(offset))) this.complain(line);
    const { hints } = this.header;
    return {
      file: this.name,
      ...hints,
      chip: hints.chip ?? this.chip,
      kind: this.isTrace ? 'trace' : 'dump',
      form: this.isTrace ? 'trace' : 'list',
      steps,
      i2c: this.i2c,
      events: this.events,
      assumptions: this.assumptions.slice(0, MOST_UNREADABLE),
      declined: this.offsetLists.declined,
      unreadable: this.unreadable.map((entry) =>
        (lastLines.get(entry.offset) ?? 0) > entry.line ? { ...entry, offset: undefined } : entry,
      ),
      unreadableCount: this.unreadableCount,
      guessedBase: this.base.guessed,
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

  private complain(unreadable: UnreadableLine): void {
    if (this.unreadableCount++ < MOST_UNREADABLE) this.unreadable.push(unreadable);
  }

  private readLine(written: string): void {
    if (this.statements.inComment) this.statements.add(written, this.line);
    else if (this.readCommand(written) || this.readDefinition(written)) return;
    else if (written.startsWith('#')) this.header.read(written.slice(1), this.line);
    else if (!this.readTraceStep(written) && !this.readAnswer(written)) this.readValues(written);
  }

  private readValues(written: string): void {
    this.columns = Columns.headedBy(written) ?? this.columns;
    const text = (this.columns?.plain(written) ?? written).replace(ADDRESS_AND_VALUE, '$1: $2');
    if (!this.readRow(text)) this.statements.add(text, this.line);
  }

  private add(offset: number, value: number, kind: Step['kind'] = 'write', bytes: AccessWidth = 4): void {
    const step = { kind, offset, value, bytes, line: this.line };
    this.steps.push(step);
    if (kind === 'write' && offset < REGISTER_WINDOW) this.latest.set(offset, step);
  }

  private assign({ offset, value, bare }: Assignment): void {
    if (bare?.surelyHex) this.base.surelyHex = true;
    else if (bare) this.base.note(this.steps.length, offset, value, bare.asHex);
    this.offsetLists.note(this.steps.length, { offset, value, line: this.line }, bare?.asHex);
    this.add(offset, value);
  }

  private readDefinition(text: string): boolean {
    if (/^#\s*if(?:n?def \w+| .*[(=<>].*| \d)$/.test(text))
      this.assumptions.push({
        line: this.line,
        text: `This is a list and not C, so the lines under "${text.slice(0, 80)}" are read whether it holds or not.`,
      });
    const [, definition] = /^#\s*define\s+(\w.*)/.exec(text) ?? [];
    if (definition === undefined) return false;
    // The statement before it must not see the new meaning.
    this.statements.flush();
    this.chip ??= chipImpliedBy(text);
    this.assignments.define(definition);
    return true;
  }

  /** The offset of a physical address in the unit. It also tells the chip. */
  private offsetOf(address: number): number | undefined {
    const location = locate(address);
    this.chip ??= location?.chip;
    return location?.offset;
  }

  private readTraceStep(text: string): boolean {
    const step = readTraceLine(text);
    if (!step) return false;
    this.statements.flush();
    if (step.kind === 'i2c') this.i2c.push({ ...step.transfer, line: this.line });
    else if (step.kind === 'interrupt') {
      if (this.steps.length > 0) this.add(0, 0, 'interrupt');
    } else {
      const { kind, address, value, bytes } = step;
      this.add(address < REGISTER_WINDOW ? address : (this.offsetOf(address) ?? address), value, kind, bytes);
      this.isTrace = true;
    }
    return true;
  }

  private readCommand(text: string): boolean {
    const match = COMMAND.exec(text);
    if (!match && !GDB_PRINT.test(text)) return false;
    this.statements.flush();
    this.giveUpOnAnswer();
    const [, address = match?.[4], width = '32', value = match?.[5]] = match ?? [];
    if (!match) this.chip ??= chipImpliedBy(text);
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
    const offset = this.rows.read(text, this.line);
    if (offset === undefined) return false;
    if (this.asked?.offset === offset) this.asked = undefined;
    this.statements.flush();
    return true;
  }

  private readStatement(text: string): void {
    this.chip ??= chipImpliedBy(text);
    const [, events] = EVENT_WORD.exec(text) ?? [];
    if (events) this.events = { line: this.line, value: Number(events) };
    if (firstNamed(text) === undefined) this.nearMisses.noteStatement(text, this.line);
    this.assignments.read(text);
  }
}
