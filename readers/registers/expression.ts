/** Values in a printed list: a number as people write it, or a little arithmetic. */

import { readConstant } from '../c/constant.js';
import { UINT } from '../c/integers.js';
import { Macros } from '../c/macros.js';
import { operate } from '../c/pointers.js';
import { PRELUDE } from '../c/prelude.js';
import { tokensOf } from '../c/tokens.js';
import { constant, integer, unknownName, type Value } from '../c/values.js';
import { fieldConstant } from './addresses.js';
import { NotUnderstood } from './recording.js';

/** The source of a pattern for the operator of a compound assignment, such as `|=`. */
export const COMPOUND = '[|&^+*-]|<<|>>';

const LONGEST = 2000;
const WORD = 2n ** 32n;
/** Nearly every value is just this. */
const PLAIN = /0x[0-9a-f]{1,8}(?=\s*(?:$|[,}]))/iy;
const WORD_CAST =
  /\((?:\s*(?:const|volatile|unsigned|signed|int|long|u?int(?:32|64|ptr)_t|[us]32|size_t))+\s*\)/g;
const TRUTHS = new Map([
  ['false', 0],
  ['true', 1],
]);

export interface TypedExpression {
  readonly value: number;
  readonly end: number;
}

export function standardMacros(): Macros {
  const macros = new Macros();
  for (const macro of PRELUDE) macros.define(tokensOf(macro));
  return macros;
}

function wordOf(value: Value): number {
  if (value.kind === 'unknown') throw new NotUnderstood(value.why);
  if (value.kind !== 'integer')
    throw new NotUnderstood('a fraction is not a number that a register can hold');
  if (value.value >= WORD || value.value < -WORD) throw new NotUnderstood('the value does not fit 32 bits');
  return Number(BigInt.asUintN(32, value.value));
}

function valueNamed(name: string): Value {
  const value = TRUTHS.get(name) ?? fieldConstant(name);
  return value === undefined ? unknownName(name) : constant(value);
}

/** The longest expression that starts at `start`, as a 32-bit word, and where it ends. */
export function readExpression(text: string, start: number, macros = standardMacros()): TypedExpression {
  PLAIN.lastIndex = start;
  const [plain] = PLAIN.exec(text) ?? [];
  if (plain) return { value: Number(plain), end: start + plain.length };
  const rest = text.slice(start, start + LONGEST).replace(WORD_CAST, (cast) => ' '.repeat(cast.length));
  const tokens = macros.expand(tokensOf(rest));
  const { value, end } = readConstant(tokens, valueNamed);
  const next = tokens[end];
  return {
    value: wordOf(value),
    end: start + rest.slice(0, (next?.outer ?? next?.written)?.start).trimEnd().length,
  };
}

/** What `old` becomes when it is assigned `value`, with the operator of a compound assignment or with none. */
export const combined = (operator: string | undefined, old: number, value: number): number =>
  operator === undefined ? value : wordOf(operate(operator, integer(old, UINT), integer(value, UINT)));
