/** Registers given by name: printed lists, gdb's structures, and C in the style of Linux or of Renesas' headers. */
import { extract, insert, REGISTER, REGISTER_WINDOW } from '../../emulator/ceu/registers/fields.js';
import { fieldNamed, firstNamed, locate, NAME_PATTERN, offsetNamed } from './addresses.js';
import { COMPOUND, combined } from './expression.js';
import { NotUnderstood } from './recording.js';
import type { Symbols } from './symbols.js';

const ADDRESS = '(?:(\\w{1,40})\\s?\\+\\s?)?(0x[0-9a-f]{1,8})[ul]{0,3}';
/** A register by name, by `SOME_REG(offset)`, or through a pointer to its address. */
const TARGET = new RegExp(
  `${NAME_PATTERN}|(?:REG\\w{0,9}\\(|\\*\\s?\\)\\s?\\(?)\\s?${ADDRESS}(?=[\\s)]{0,4}(?:${COMPOUND})?=(?!=))`,
  'gi',
);
/** gdb prints a register's bit-fields after its value, which says it all. */
const BIT_FIELDS = /(?:_b)?\s*=\s*\{/iy;
const MEMBER = /(\.BIT)?\.(\w+)/iy;
/** An offset or an address between a name and its value. */
const PLACE = /\s*(?:[([]\s*[+@]?\s*(?:0x)?[0-9a-f]+\s*[)\]](?=\s*[:=]|\s+\d)|@\s*\w+)/iy;
const BARE_PLACE = /\s+(?:0x)?([0-9a-f]+)(?=\s*[:=]?\s+(?:0x|[0-9a-f]{8}\b))/iy;
const ADDRESS_COLUMN = /(?<=\s\d\w{0,10})\s+(0x[0-9a-f]{8})$/i;
const SEPARATOR = new RegExp(`[\\s)\\]]*(?:(${COMPOUND})=|(=(?!=)|[:,]))?\\s*`, 'y');
const BARE_NUMBER = /([0-9a-f]{1,10})(h?)(?=\s*(?:$|[,}(]|\s[a-z]))/iy;
/** Linux's accessors take the value first. */
const VALUE_FIRST = /\b(?:(?:__raw_)?writel(?:_relaxed)?|iowrite32|sys_write32)\s*\(/gi;
const IS_C = /;|\b(?:while|if)\s*\(/i;

export interface Assignment {
  readonly offset: number;
  readonly value: number;
  /** For digits without `0x`: the value should they turn out to be hex, and whether they can be nothing else. */
  readonly bare?: { readonly asHex: number; readonly surelyHex: boolean };
}

interface Target {
  readonly offset: number;
  readonly register: string | undefined;
  readonly field: string | undefined;
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

/** A place in a statement, which moves past whatever is taken. */
class Cursor {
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
  /** The line being read is C, in which digits are decimal. */
  private isC = false;
  /** The first thing in it that made no sense. */
  private trouble: NotUnderstood | undefined;

  constructor(
    private readonly symbols: Symbols,
    private readonly valueAt: (offset: number) => number,
    private readonly assign: (assignment: Assignment) => void,
  ) {}

  /** Takes every value that it can from a line, and then throws if there was one that it could not. */
  read(text: string): void {
    this.isC = IS_C.test(text);
    this.trouble = undefined;
    for (const statement of text.split(';')) {
      if (this.isC && this.symbols.follow(statement)) continue;
      const cursor = new Cursor(withoutAddressColumn(statement));
      if (cursor.take(VALUE_FIRST)) this.readValueFirst(cursor);
      else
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

  private readValueFirst({ text, position }: Cursor): void {
    const place = text.slice(text.lastIndexOf(','));
    const [, base, address] = new RegExp(ADDRESS, 'i').exec(place) ?? [];
    const offset = firstNamed(place) ?? this.offsetOf(base, address);
    this.attempt(offset, () => {
      if (offset === undefined) throw new NotUnderstood('it does not name the register that it writes');
      this.store(
        { offset, register: undefined, field: undefined },
        undefined,
        this.symbols.evaluate(text, position).value,
      );
    });
  }

  /** Of `address` or `base + address`. A base whose value is not known may still be the unit's by its name. */
  private offsetOf(base: string | undefined, address: string | undefined): number | undefined {
    const start = base === undefined ? undefined : this.symbols.valueOf(base);
    if (start !== undefined) return locate(start + Number(address))?.offset;
    if (base !== undefined && !/ceu|^base$/i.test(base)) return undefined;
    return Number(address) < REGISTER_WINDOW ? Number(address) : locate(Number(address))?.offset;
  }

  private readOne(cursor: Cursor, [, register, suffix, base, address]: RegExpExecArray): void {
    if (cursor.take(BIT_FIELDS)) return;
    const [, viaBit, member] = cursor.take(MEMBER) ?? [];
    const field = member?.toUpperCase() === 'LONG' ? undefined : member;
    // Right before a field, `_b` is the view as bit-fields and not plane B.
    const offset = register
      ? offsetNamed(register, field && !viaBit ? '' : suffix)
      : this.offsetOf(base, address);
    if (offset === undefined) return;
    const place = Number.parseInt(cursor.peek(BARE_PLACE)?.[1] ?? '', 16);
    cursor.take((locate(place)?.offset ?? place) === offset ? BARE_PLACE : PLACE);
    const [, operator, separator] = cursor.take(SEPARATOR) ?? [];
    // The register is only read, as in a loop that polls it.
    if (this.isC && !operator && !separator && !cursor.peek(/\d|\+\+|--/y)) return;

    this.attempt(offset, () => {
      const digits = !operator && !member && !this.isC && cursor.take(BARE_NUMBER);
      if (digits) return this.assign(bareNumber(offset, digits));
      const { value, end } = this.symbols.evaluate(cursor.text, cursor.position);
      cursor.position = end;
      if (!cursor.peek(/\s*(?:$|[,)}(]|\s[^\d\s?])/y))
        throw new NotUnderstood('the value does not end cleanly');
      this.store({ offset, register, field }, operator, value);
    });
  }

  private store(
    { offset, register, field: name }: Target,
    operator: string | undefined,
    operand: number,
  ): void {
    // What C writes to CETCR clears flags; it does not say that they were set.
    if (offset === REGISTER.CETCR.offset && this.isC) return;
    const old = this.valueAt(offset);
    if (name === undefined) {
      this.assign({ offset, value: combined(operator, old, operand) });
      return;
    }
    const field = fieldNamed(name);
    if (!field || field.register !== register?.toUpperCase())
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
