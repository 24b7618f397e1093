/** Values that depend on the number of a loop's turn. */
import { Expression, NEEDS_INTERPRETER, type Operand } from '../values/expression.js';
import { add, multiply, type Word } from '../values/word.js';

/** The number of the turn, from 0. */
const TURN = new Expression('i32', { name: 'turn', operandTypes: [] });

export const movingBy = (start: number, step: number): Word =>
  step === 0 ? start : add(start, multiply(TURN, step));

/** `start` plus `step` for each turn, modulo 2^32. */
export interface Trend {
  readonly start: number;
  readonly step: number;
}

const computed = ({ operator }: Expression, operands: readonly (number | bigint)[]): number | bigint =>
  (operator.compute as (...given: (number | bigint)[]) => number | bigint)(...operands);

export function valueInTurn(
  value: Operand,
  turn: number,
  done = new Map<Operand, number | bigint>([[TURN, turn | 0]]),
): number | bigint {
  if (typeof value !== 'object') return value;
  if (!done.has(value))
    done.set(
      value,
      computed(
        value,
        value.operands.map((operand) => valueInTurn(operand, turn, done)),
      ),
    );
  return done.get(value) as number | bigint;
}

const RANGE = 2 ** 32;
const ZERO: Trend = { start: 0, step: 0 };
const isConstant = (trend: Trend, value: number): boolean => trend.step === 0 && trend.start === value;

/** Finds the trends of values, and for how many turns they all hold. It throws `NEEDS_INTERPRETER` for a value with none. */
export class Trends {
  turns = Number.POSITIVE_INFINITY;
  private readonly found = new Map<Operand, Trend>([[TURN, { start: 0, step: 1 }]]);

  of(value: Operand): Trend {
    if (typeof value === 'number') return { start: value | 0, step: 0 };
    if (typeof value !== 'object' || value.type !== 'i32') throw NEEDS_INTERPRETER;
    let trend = this.found.get(value);
    if (!trend) {
      const operands = value.operands.map((operand) => this.of(operand));
      const start =
        Number(
          computed(
            value,
            operands.map((operand) => operand.start),
          ),
        ) | 0;
      const isStill = operands.every(({ step }) => step === 0);
      trend = { start, step: isStill ? 0 : this.stepOf(value.operator.name, start, operands) | 0 };
      this.found.set(value, trend);
    }
    return trend;
  }

  /** A value that must be the same in every turn. */
  constant(value: Word): number {
    const { start, step } = this.of(value);
    if (step !== 0) throw NEEDS_INTERPRETER;
    return start;
  }

  private stepOf(operator: string, start: number, [a = ZERO, b = ZERO, c = ZERO]: readonly Trend[]): number {
    const [moving, other] = a.step === 0 ? [b, a] : [a, b];
    switch (operator) {
      case 'i32.add':
        return a.step + b.step;
      case 'i32.sub':
        return a.step - b.step;
      case 'i32.mul':
        if (other.step === 0) return Math.imul(moving.step, other.start);
        break;
      case 'i32.shl':
        if (b.step === 0) return a.step << b.start;
        break;
      case 'i32.or':
      case 'i32.xor':
        if (isConstant(other, 0)) return moving.step;
        if (isConstant(other, -1)) return operator === 'i32.xor' ? -moving.step : 0;
        break;
      case 'i32.and': {
        const keepsLowBits = other.step === 0 && (other.start & (other.start + 1)) === 0;
        if (!keepsLowBits) break;
        this.keepWithin(start >>> 0, moving.step, 0, other.start >>> 0);
        return moving.step;
      }
      case 'select':
        if (c.step === 0) return c.start ? a.step : b.step;
        break;
      case 'i32.eqz':
      case 'i32.eq':
      case 'i32.ne': {
        const [difference, step] = [(a.start - b.start) >>> 0, (a.step - b.step) | 0];
        this.keepWithin(difference, step, Math.min(difference, 1), difference === 0 ? 0 : RANGE - 1);
        return 0;
      }
      case 'i32.lt_s':
        return this.keepOrder(a, b, -RANGE / 2);
      case 'i32.lt_u':
      case 'i32.ge_u':
        return this.keepOrder({ ...a, start: a.start >>> 0 }, { ...b, start: b.start >>> 0 }, 0);
    }
    throw NEEDS_INTERPRETER;
  }

  /** Neither may wrap, and they may not cross. */
  private keepOrder(a: Trend, b: Trend, least: number): 0 {
    for (const { start, step } of [a, b]) this.keepWithin(start, step, least, least + RANGE - 1);
    if (a.start < b.start) this.keepWithin(a.start - b.start, a.step - b.step, -RANGE, -1);
    else this.keepWithin(a.start - b.start, a.step - b.step, 0, RANGE);
    return 0;
  }

  private keepWithin(start: number, step: number, least: number, most: number): void {
    if (step !== 0)
      this.turns = Math.min(this.turns, 1 + Math.floor(((step > 0 ? most : least) - start) / step));
  }
}
