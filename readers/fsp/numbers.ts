/** Where a configuration file wants a number, it takes any constant expression of C. */
import { readConstant } from '../c/constant.js';
import type { Defines } from '../c/preprocess.js';
import { tokensOf } from '../c/tokens.js';
import { numberOf, unknown, unknownName, type Value } from '../c/values.js';

/** Gives the number, or else the names that it depends on: none if it makes no sense. */
export type Evaluate = (expression: string) => number | readonly string[];

export function numberOrNeeds(value: Value): ReturnType<Evaluate> {
  return numberOf(value) ?? (value.kind === 'unknown' ? value.needs : []);
}

function constantOf(expression: string, named: (name: string) => Value): Value {
  const tokens = tokensOf(expression);
  const { value, end } = readConstant(tokens, named);
  return end === tokens.length ? value : unknown('something follows it');
}

export const evaluatorOf =
  (defines: Defines = {}): Evaluate =>
  (expression) =>
    numberOrNeeds(
      constantOf(expression, (name) =>
        Object.hasOwn(defines, name) ? constantOf(defines[name] ?? '', unknownName) : unknownName(name),
      ),
    );

export const plainNumber = evaluatorOf();
