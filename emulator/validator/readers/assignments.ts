/** Registers given by name: printed lists, gdb's structures, and C in the style of Linux or of Renesas' headers. */
import { FIELD, type FieldName, insert, REGISTER, REGISTER_WINDOW } from '../../ceu/registers/fields.js';
import { locate, NAME_PATTERN, offsetNamed } from './addresses.js';
import { readExpression } from './expression.js';
import { NotUnderstood } from './recording.js';

/** A register by name, by `SOME_REG(offset)`, or through a pointer to its address. */
const TARGET = new RegExp(
  `${NAME_PATTERN}|(?:REG\\w{0,9}\\(|\\*\\s?\\)\\s?\\(?)\\s?(0x[0-9a-f]{1,8})[ul]{0,3}(?=[\\s)]{0,4}[|&]?=)`,
  'gi',
);
/** gdb prints a register's bit-fields after its value, which says it all. */
const BIT_FIELDS = /(?:_b)?\s*=\s*\{/iy;
const MEMBER = /\.(\w+)/y;
/** An offset or an address between a name and its value. */
const PLACE = /\s*(?:[([]\s*[+@]?\s*(?:0x)?[0-9a-f]+\s*[)\]](?=\s*[:=]|\s+\d)|@\s*\w+)/iy;
const BARE_PLACE = /\s+(?:0x)?([0-9a-f]+)(?=\s*[:=]?\s+(?:0x|[0-9a-f]{8}\b))/iy;
const SEPARATOR = /[\s)\]]*(?:([|&+])=|=(?!=)|[:,])?\s*/y;
const BARE_NUMBER = /([0-9a-f]{1,10})(h?)(?=\s*(?:$|[,}(]|\s[a-z]))/iy;
const DEFINITION =
  /^\s*(?:#\s*define\s+(\w+)\s|(?:(?:static|const|unsigned|int|long|u32|uint\w+|size_t)\s+)+(\w+)\s*=)/i;
/** Linux's accessors take the value first. */
const VALUE_FIRST = /\b(?:(?:__raw_)?writel(?:_relaxed)?|iowrite32|sys_write32)\s*\(/i;

export interface Assignment {
  readonly offset: number;
  readonly value: number;
  /** The value if digits without `0x` turn out to be hex, as other lines may show. */
  readonly asHex?: number;
}

function matchAt(pattern: RegExp, text: string, position: number): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(text);
}

export class AssignmentReader {
  /** Some value without `0x` could only be hex, so the others are too. */
  bareIsHex = false;
  /** The statement being read is C, in which digits are decimal. */
  private isC = false;
  private readonly symbols = new Map<string, number>();

  constructor(
    private readonly valueAt: (offset: number) => number,
    private readonly assign: (assignment: Assignment) => void,
  ) {}

  /** The offset of the first register that a line names. */
  static firstNamed(text: string): number | undefined {
    const [, name, suffix] = matchAt(TARGET, text, 0) ?? [];
    return name === undefined ? undefined : offsetNamed(name, suffix);
  }

  /** Remembers a constant, and says whether the line was the definition of one. */
  define(text: string): boolean {
    const match = DEFINITION.exec(text);
    const name = match?.[1] ?? match?.[2];
    if (!match || name === undefined) return false;
    try {
      this.symbols.set(name, this.evaluate(text, match[0].length).value);
    } catch (error) {
      // It is reported where it is used.
      if (!(error instanceof NotUnderstood)) throw error;
    }
    return true;
  }

  /** Takes every value that it can from a line, and then throws if there was one that it could not. */
  read(text: string): void {
    const valueFirst = VALUE_FIRST.exec(text);
    if (valueFirst) {
      const { value, end } = this.evaluate(text, valueFirst.index + valueFirst[0].length);
      const offset = AssignmentReader.firstNamed(text.slice(end));
      if (offset === undefined) throw new NotUnderstood('it does not name the register that it writes');
      this.assign({ offset, value });
      return;
    }
    this.isC = text.includes(';');
    let trouble: NotUnderstood | undefined;
    for (
      let position = 0, target = matchAt(TARGET, text, 0);
      target;
      target = matchAt(TARGET, text, position)
    ) {
      position = target.index + target[0].length;
      try {
        position = this.readOne(text, target, position);
      } catch (error) {
        if (!(error instanceof NotUnderstood)) throw error;
        trouble ??= error;
      }
    }
    if (trouble) throw trouble;
  }

  /** Gives the position after the value. */
  private readOne(text: string, [, name, suffix, address]: RegExpExecArray, start: number): number {
    let position = start;
    const skip = (pattern: RegExp): RegExpExecArray | null => {
      const match = matchAt(pattern, text, position);
      position += match?.[0].length ?? 0;
      return match;
    };
    if (skip(BIT_FIELDS)) return position;
    const member = skip(MEMBER)?.[1]?.toUpperCase();
    // Before a member, `_b` is the view as bit-fields and not plane B.
    const offset = name
      ? offsetNamed(name, member ? '' : suffix)
      : (locate(Number(address))?.offset ?? Number(address));
    if (offset >= REGISTER_WINDOW) return position;
    const place = Number.parseInt(matchAt(BARE_PLACE, text, position)?.[1] ?? '', 16);
    skip((locate(place)?.offset ?? place) === offset ? BARE_PLACE : PLACE);
    const operator = skip(SEPARATOR)?.[1];

    const bare = !operator && !member && !this.isC && this.bareNumber(offset, skip(BARE_NUMBER));
    if (bare) {
      this.assign(bare);
      return position;
    }
    const { value, end } = this.evaluate(text, position);
    if (!matchAt(/\s*(?:$|[,;)}(]|\s[^\d\s?])/y, text, end))
      throw new NotUnderstood('the value does not end cleanly');
    // What C writes to CETCR clears flags; it does not say that they were set.
    if (offset === REGISTER.CETCR.offset && this.isC) return end;
    const old = this.valueAt(offset);
    const combined =
      operator === '|' ? old | value : operator === '&' ? old & value : operator ? old + value : value;
    this.assign({
      offset,
      value: member && member !== 'LONG' ? withField(name, member, old, value, operator) : combined >>> 0,
    });
    return end;
  }

  private bareNumber(offset: number, match: RegExpExecArray | null): Assignment | undefined {
    const [, digits, suffix] = match ?? [];
    if (digits === undefined) return undefined;
    const asHex = Number.parseInt(digits, 16);
    const surelyHex = suffix !== '' || /^0.|[a-f]/i.test(digits);
    const value = surelyHex ? asHex : Number(digits);
    if (value >= 2 ** 32 || !/\d|.{8}/.test(digits))
      throw new NotUnderstood(`"${digits}" is not a 32-bit value`);
    this.bareIsHex ||= surelyHex && suffix === '';
    return asHex < 2 ** 32 ? { offset, value, asHex } : { offset, value };
  }

  private evaluate(text: string, start: number): ReturnType<typeof readExpression> {
    return readExpression(text, start, (name) => {
      const offset = /->|\./.test(name) ? AssignmentReader.firstNamed(name) : undefined;
      return offset === undefined ? this.symbols.get(name) : this.valueAt(offset);
    });
  }
}

function withField(
  register: string | undefined,
  name: string,
  old: number,
  value: number,
  operator: string | undefined,
): number {
  const field = Object.hasOwn(FIELD, name) ? FIELD[name as FieldName] : undefined;
  if (!field || field.register !== register?.toUpperCase())
    throw new NotUnderstood(`${register} has no field ${name}`);
  if (operator) throw new NotUnderstood('a field can only be assigned with =');
  if (value >= 2 ** field.width) throw new NotUnderstood(`${value} does not fit ${name}`);
  return insert(field.name, old, value);
}
