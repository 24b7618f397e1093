/** Expressions of numbers and names alone, as in `#if` or in a printed list. They are not worth loading the parser for. */
import { CeuError } from '../../base/errors.js';
import { binary, chosen, literal, unary } from './arithmetic.js';
import { INT, type IntegerType } from './integers.js';
import { closerOf, type Token } from './tokens.js';
import { truthOf, unknown, unknownFrom, type Value } from './values.js';

const DEEPEST = 64;

/** From the loosest to the tightest. */
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(
  LEVELS.flatMap((level, index) => level.split(' ').map((operator) => [operator, index] as const)),
);

class ConstantReader {
  position = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly named: (name: string) => Value,
    private readonly int: IntegerType,
  ) {}

  conditional(depth: number): Value {
    const condition = this.operation(depth, 0);
    if (!this.take('?')) return condition;
    const first = this.conditional(depth + 1);
    const second = this.take(':') ? this.conditional(depth + 1) : unknown('a value is missing');
    const holds = truthOf(condition);
    if (holds === undefined) return unknownFrom(condition);
    return holds ? chosen(first, second) : chosen(second, first);
  }

  private operation(depth: number, loosest: number): Value {
    let value = this.operand(depth);
    for (;;) {
      const operator = this.tokens[this.position]?.text ?? '';
      const precedence = PRECEDENCE.get(operator) ?? -1;
      if (precedence < loosest) return value;
      this.position++;
      value = binary(operator, value, this.operation(depth, precedence + 1), this.int);
    }
  }

  private operand(depth: number): Value {
    if (depth > DEEPEST) throw new CeuError(`an expression is nested more than ${DEEPEST} deep`);
    const token = this.tokens[this.position++];
    if (token?.kind === 'number' || token?.kind === 'character') return literal(token, this.int);
    if (token?.kind === 'name') {
      // A macro like a function, which nothing defines.
      if (this.tokens[this.position]?.text === '(') this.position = closerOf(this.tokens, this.position) + 1;
      return this.named(token.text);
    }
    if (token && /^[-+~!]$/.test(token.text)) return unary(token.text, this.operand(depth + 1), this.int);
    if (token?.text !== '(') return unknown('a value is missing');
    const value = this.conditional(depth + 1);
    return this.take(')') || value.kind === 'unknown' ? value : unknown('a bracket is not closed');
  }

  private take(text: string): boolean {
    const found = this.tokens[this.position]?.text === text;
    if (found) this.position++;
    return found;
  }
}

/** The longest expression that the tokens begin with, and how many it takes. */
export function readConstant(
  tokens: readonly Token[],
  valueOfName: (name: string) => Value,
  int = INT,
): { value: Value; end: number } {
  const reader = new ConstantReader(tokens, valueOfName, int);
  return { value: reader.conditional(0), end: Math.min(reader.position, tokens.length) };
}
