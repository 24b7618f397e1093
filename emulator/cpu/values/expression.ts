/**
 * The arithmetic that instructions are written in. An operator computes when its operands are known, which is all that
 * the interpreter needs. Given an unknown operand it builds an expression, which the compiler turns into WebAssembly.
 */

interface Constants {
  i32: number;
  i64: bigint;
  f64: number;
  v128: bigint;
}

export type ValueType = keyof Constants;
export type Operand<Type extends ValueType = ValueType> = Constants[Type] | Expression<Type>;

export interface Operator {
  /** Its name in WebAssembly's text format. */
  readonly name: string;
  readonly operandTypes: readonly ValueType[];
  /** The bytes that follow the opcode, such as a lane's number. */
  readonly immediates?: readonly number[];
  /** Absent where an operator is only ever compiled. */
  readonly compute?: (...operands: never[]) => number | bigint;
}

export class Expression<Type extends ValueType = ValueType> {
  constructor(
    readonly type: Type,
    readonly operator: Operator,
    readonly operands: readonly Operand[] = [],
  ) {}
}

/** Thrown when an instruction asks for more than an expression can give. It is then left to the interpreter. */
export const NEEDS_INTERPRETER = Symbol('needs the interpreter');

/** The value itself, for arithmetic that is too rare to be worth compiling. */
export function known<Constant extends number | bigint>(value: Constant | Expression): Constant {
  if (typeof value === 'object') throw NEEDS_INTERPRETER;
  return value;
}

/** The operands of `value`, if the named operator made it. */
export const operandsOf = (value: Operand, name: string): readonly Operand[] | undefined =>
  typeof value === 'object' && value.operator.name === name ? value.operands : undefined;

export function unary<From extends ValueType, To extends ValueType>(
  name: string,
  from: From,
  to: To,
  compute: (a: Constants[From]) => Constants[To],
): (a: Operand<From>) => Operand<To> {
  const operator = { name, operandTypes: [from], compute };
  return (a) => (typeof a === 'object' ? new Expression(to, operator, [a]) : compute(a));
}

export function binary<From extends ValueType, To extends ValueType>(
  name: string,
  from: From,
  to: To,
  compute: (a: Constants[From], b: Constants[From]) => Constants[To],
): (a: Operand<From>, b: Operand<From>) => Operand<To> {
  const operator = { name, operandTypes: [from, from], compute };
  return (a, b) =>
    typeof a === 'object' || typeof b === 'object' ? new Expression(to, operator, [a, b]) : compute(a, b);
}

/** Makes the operator that gives its second operand if its first is not 0, and its third otherwise. */
export function selection<Type extends ValueType>(
  type: Type,
): (condition: Operand<'i32'>, yes: Operand<Type>, no: Operand<Type>) => Operand<Type> {
  const operator: Operator = {
    name: 'select',
    operandTypes: [type, type, 'i32'],
    compute: (yes: Constants[Type], no: Constants[Type], condition: number) => (condition ? yes : no),
  };
  return (condition, yes, no) => {
    if (typeof condition === 'object') return new Expression(type, operator, [yes, no, condition]);
    return condition ? yes : no;
  };
}
