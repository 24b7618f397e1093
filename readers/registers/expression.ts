/** Integer expressions of C, parsed and worked out here. Nothing in them is ever run. */
import { CeuError } from '../../pipeline/errors.js';
import { NotUnderstood } from './recording.js';

const DEEPEST = 64;
const WORD = 2n ** 32n;

const TOKEN = /\s*(0x[0-9a-f]+(?:_[0-9a-f]+)*[ul]*\b|\w+(?:(?:->|\.)\w+)*|<<|>>|\S)/iy;
const CAST =
  /\s*(?:(?:const|volatile|unsigned|signed|int|long|u?int(?:32|64|ptr)_t|[us]32|size_t|dma_addr_t)\b\s*)+\)/iy;

/** The source of a pattern for the operator of a compound assignment, such as `|=`. */
export const COMPOUND = '[|&^+*-]|<<|>>';

/** What names stand for. Undefined is for one that is not known. */
export interface Scope {
  value(name: string): number | undefined;
  call(name: string, args: readonly string[]): number | undefined;
}

const NO_NAMES: Scope = { value: () => undefined, call: () => undefined };

export interface Expression {
  readonly value: number;
  readonly end: number;
}

function divisor(value: bigint): bigint {
  if (value === 0n) throw new NotUnderstood('it divides by zero');
  return value;
}

function shiftCount(value: bigint): bigint {
  if (value < 0n || value > 32n) throw new NotUnderstood(`it shifts by ${value}`);
  return value;
}

/** With C's precedence: the higher binds tighter. */
const OPERATORS = new Map<string, readonly [number, (a: bigint, b: bigint) => bigint]>([
  ['|', [1, (a, b) => a | b]],
  ['^', [2, (a, b) => a ^ b]],
  ['&', [3, (a, b) => a & b]],
  ['<<', [4, (a, b) => a << shiftCount(b)]],
  ['>>', [4, (a, b) => BigInt.asUintN(32, a) >> shiftCount(b)]],
  ['+', [5, (a, b) => a + b]],
  ['-', [5, (a, b) => a - b]],
  ['*', [6, (a, b) => a * b]],
  ['/', [6, (a, b) => a / divisor(b)]],
  ['%', [6, (a, b) => a % divisor(b)]],
]);

const MACROS = new Map<string, (argument: bigint) => bigint>([
  ['BIT', (position) => 1n << shiftCount(position)],
  ['UINT32_C', (value) => value],
]);

function literal(token: string): bigint {
  const digits = token.replace(/_|[ul]{1,3}$/gi, '');
  if (digits.length <= 34 && /^0[0-7]+$/.test(digits)) return BigInt(`0o${digits}`);
  if (digits.length <= 34 && /^(0x[0-9a-f]+|0b[01]+|0|[1-9]\d*)$/i.test(digits)) return BigInt(digits);
  throw new NotUnderstood(`"${token.slice(0, 40)}" is not a number`);
}

function inRange(value: bigint): bigint {
  if (value >= WORD || value < -WORD) throw new NotUnderstood('the value does not fit 32 bits');
  return value;
}

class Parser {
  constructor(
    private readonly text: string,
    public position: number,
    private readonly scope: Scope,
  ) {}

  expression(depth: number, weakest = 1): bigint {
    let value = this.operand(depth);
    for (;;) {
      const before = this.position;
      const [precedence = 0, apply] = OPERATORS.get(this.next()) ?? [];
      if (!apply || precedence < weakest) {
        this.position = before;
        return value;
      }
      value = inRange(apply(value, this.expression(depth, precedence + 1)));
    }
  }

  private operand(depth: number): bigint {
    if (depth > DEEPEST) throw new CeuError(`an expression is nested more than ${DEEPEST} deep`);
    const token = this.next();
    if (token === '~') return ~this.operand(depth + 1);
    if (token === '-') return -this.operand(depth + 1);
    if (token === '+') return this.operand(depth + 1);
    if (token === '(') return this.take(CAST) ? this.operand(depth + 1) : this.bracketed(depth);
    if (/^\d/.test(token)) return inRange(literal(token));
    const macro = MACROS.get(token.toUpperCase());
    if (macro && this.next() === '(') return macro(this.bracketed(depth));
    if (/^(true|false)$/.test(token)) return BigInt(token === 'true');
    const args = /^\w/.test(token) ? this.argumentList() : undefined;
    const value = args ? this.scope.call(token, args) : this.scope.value(token);
    if (value !== undefined) return BigInt(value);
    throw new NotUnderstood(
      /^\w/.test(token)
        ? `the value of "${token.slice(0, 40)}" is not known (a #define would give it one)`
        : 'a value is missing',
    );
  }

  private argumentList(): string[] | undefined {
    if (!this.take(/\(/y)) return undefined;
    const start = this.position;
    for (let open = 1; open > 0; ) {
      const token = this.next();
      if (token === '') throw new NotUnderstood('a bracket is not closed');
      open += Number(token === '(') - Number(token === ')');
    }
    return splitList(this.text.slice(start, this.position - 1));
  }

  private bracketed(depth: number): bigint {
    const value = this.expression(depth + 1);
    if (this.next() !== ')') throw new NotUnderstood('a bracket is not closed');
    return value;
  }

  private next(): string {
    return this.take(TOKEN)?.[1] ?? '';
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    const match = pattern.exec(this.text);
    if (match) this.position = pattern.lastIndex;
    return match;
  }
}

/** The longest expression that starts at `start`, as a 32-bit word, and where it ends. */
export function readExpression(text: string, start: number, scope = NO_NAMES): Expression {
  const parser = new Parser(text, start, scope);
  return { value: toWord(parser.expression(0)), end: parser.position };
}

const toWord = (value: bigint): number => Number(BigInt.asUintN(32, value));

/** What `old` becomes when it is assigned `value`, with the operator of a compound assignment or with none. */
export function combined(operator: string | undefined, old: number, value: number): number {
  const [, apply] = OPERATORS.get(operator ?? '') ?? [];
  return apply ? toWord(apply(BigInt(old), BigInt(value))) : value;
}

/** Splits at the commas that are outside all brackets. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  let [open, start] = [0, 0];
  for (const { 0: mark, index } of `${text},`.matchAll(/[(),]/g)) {
    open += Number(mark === '(') - Number(mark === ')');
    if (mark !== ',' || open > 0) continue;
    items.push(text.slice(start, index).trim());
    start = index + 1;
  }
  return text.trim() === '' ? [] : items;
}
