/** Registers given by name: printed lists, logs, tables and gdb's structures. */
import { extract, insert } from '../../emulator/ceu/registers/fields.js';
import { tokensOf } from '../c/tokens.js';
import { fieldNamed, firstNamed, locate, NAME_PATTERN, offsetNamed } from './addresses.js';
import { COMPOUND, combined, readExpression, standardMacros } from './expression.js';
import { NotUnderstood } from './recording.js';

const TARGET = new RegExp(NAME_PATTERN, 'gi');
/** gdb prints a register's bit-fields after its value, which says it all. */
const BIT_FIELDS = /(?:_b)?\s*=\s*\{/iy;
const MEMBER = /(\.BIT)?\.(\w+)/iy;
/** An offset or an address between a name and its value. */
const PLACE = /\s*(?:[([]\s*[+@]?\s*(?:0x)?[0-9a-f]+\s*[)\]](?=\s*[:=]|\s+\d)|@\s*\w+)/iy;
const BARE_PLACE =
  /[\s,]+(?:0x)?([0-9a-f]+)(?=(?:\s*[:=]?\s+|\s*,\s*)(?:0x|[0-9a-f]{8}\b)|\s*,\s*\d+\s*(?:$|,))/iy;
const ADDRESS_COLUMN = /(?<=\s\d\w{0,10})\s+(0x[0-9a-f]{8})$/i;
const SEPARATOR = new RegExp(`[\\s)\\]]*(?:(${COMPOUND})=|(=(?!=)|[:,]))?\\s*`, 'y');
const BARE_NUMBER = /([0-9a-f]{1,10})(h?)(?=\s*(?:$|[,}(]|\s[a-z]))/iy;
/** Such as a width and a height. As a division, it would give a wrong value in silence. */
const PAIR = /\d+\/\d+/y;

export interface Assignment {
  readonly offset: number;
  readonly value: number;
  /** For digits without `0x`: the value should they turn out to be hex, and whether they can be nothing else. */
  readonly bare?: { readonly asHex: number; readonly surelyHex: boolean };
}

interface AssignedRegister {
  readonly offset: number;
  readonly register: string;
  readonly field: string | undefined;
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** A place in a statement, which moves past whatever is taken. */
class StatementCursor {
  constructor(
    readonly text: string,
    public position = 0,
  ) {}

  peek(pattern: RegExp): RegExpExecArray | null {
    return matchAt(pattern, this.text, this.position);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.position = match.index + match[0].length;
    return match;
  }
}

export class AssignmentReader {
  private readonly macros = standardMacros();
  /** The first thing in the line that made no sense. */
  private trouble: NotUnderstood | undefined;

  constructor(
    private readonly valueAt: (offset: number) => number,
    private readonly assign: (assignment: Assignment) => void,
  ) {}

  /** Takes what follows `#define`. */
  define(definition: string): void {
    this.macros.define(tokensOf(definition));
  }

  /** Takes every value that it can from a line, and then throws if there was one that it could not. */
  read(text: string): void {
    this.trouble = undefined;
    // A spreadsheet may put semicolons between its cells.
    for (const statement of /[=:]/.test(text) ? text.split(';') : [text.replaceAll(';', ',')]) {
      const cursor = new StatementCursor(withoutAddressColumn(statement));
      for (let match = cursor.take(TARGET); match; match = cursor.take(TARGET)) this.readOne(cursor, match);
    }
    if (this.trouble) throw this.trouble;
  }

  private attempt(offset: number | undefined, read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      this.trouble ??= new NotUnderstood(error.why, offset);
    }
  }

  private readOne(cursor: StatementCursor, [, register = '', suffix]: RegExpExecArray): void {
    if (cursor.take(BIT_FIELDS)) return;
    const [, viaBit, member] = cursor.take(MEMBER) ?? [];
    const field = member?.toUpperCase() === 'LONG' ? undefined : member;
    // Right before a field, `_b` is the view as bit-fields and not plane B.
    const offset = offsetNamed(register, field && !viaBit ? '' : suffix);
    const place = Number.parseInt(cursor.peek(BARE_PLACE)?.[1] ?? '', 16);
    cursor.take((locate(place)?.offset ?? place) === offset ? BARE_PLACE : PLACE);
    const [, operator] = cursor.take(SEPARATOR) ?? [];

    this.attempt(offset, () => {
      const [pair] = cursor.take(PAIR) ?? [];
      if (pair) throw new NotUnderstood(`${pair} is two numbers, and not the one that ${register} holds`);
      const digits = !operator && !member && cursor.take(BARE_NUMBER);
      if (digits) return this.assign(bareNumber(offset, digits));
      const { value, end } = readExpression(cursor.text, cursor.position, this.macros);
      cursor.position = end;
      if (!cursor.peek(/\s*(?:$|[,)}([]|\s[^\d\s?])/y))
        throw new NotUnderstood('the value does not end cleanly');
      this.store({ offset, register, field }, operator, value);
    });
  }

  private store(
    { offset, register, field: name }: AssignedRegister,
    operator: string | undefined,
    operand: number,
  ): void {
    const old = this.valueAt(offset);
    if (name === undefined) {
      this.assign({ offset, value: combined(operator, old, operand) });
      return;
    }
    const field = fieldNamed(name);
    if (!field || field.register !== register.toUpperCase())
      throw new NotUnderstood(`${register} has no field ${name}`);
    const value = combined(operator, extract(field.name, old), operand);
    if (value > field.most) throw new NotUnderstood(`${value} does not fit ${field.name}`);
    this.assign({ offset, value: insert(field.name, old, value) });
  }
}

/** A debugger's register view may show the address after the value. */
function withoutAddressColumn(text: string): string {
  const column = ADDRESS_COLUMN.exec(text);
  const offset = locate(Number(column?.[1]))?.offset;
  return offset !== undefined && offset === firstNamed(text) ? text.slice(0, column?.index) : text;
}

function bareNumber(offset: number, [, digits = '', suffix]: RegExpExecArray): Assignment {
  const asHex = Number.parseInt(digits, 16);
  const surelyHex = /^0.|[a-f]/i.test(digits);
  const value = surelyHex || suffix ? asHex : Number(digits);
  if (value >= 2 ** 32 || !/\d|.{8}/.test(digits))
    throw new NotUnderstood(`"${digits}" is not a 32-bit value`);
  return suffix || asHex >= 2 ** 32 ? { offset, value } : { offset, value, bare: { asHex, surelyHex } };
}
