/** The host's double-precision numbers, rounded to nearest. The bits of a NaN are not to be relied on. */
import { binary, type Operand, selection, unary } from './expression.js';

export type Float = Operand<'f64'>;

const scratch = new DataView(new ArrayBuffer(8));

const operator = (name: string, compute: (a: number, b: number) => number): ((a: Float, b: Float) => Float) =>
  binary(`f64.${name}`, 'f64', 'f64', compute);
const mapping = (name: string, compute: (a: number) => number): ((a: Float) => Float) =>
  unary(`f64.${name}`, 'f64', 'f64', compute);

export const add = operator('add', (a, b) => a + b);
export const subtract = operator('sub', (a, b) => a - b);
export const multiply = operator('mul', (a, b) => a * b);
export const divide = operator('div', (a, b) => a / b);
export const minimum = operator('min', Math.min);
export const maximum = operator('max', Math.max);
export const copySign = operator('copysign', (a, b) =>
  b < 0 || Object.is(b, -0) ? -Math.abs(a) : Math.abs(a),
);
export const absolute = mapping('abs', Math.abs);
export const negate = mapping('neg', (a) => -a);
export const squareRoot = mapping('sqrt', Math.sqrt);
export const floor = mapping('floor', Math.floor);
export const ceiling = mapping('ceil', Math.ceil);
export const truncate = mapping('trunc', Math.trunc);
export const nearest = mapping('nearest', (a) =>
  Math.abs(a % 1) === 0.5 ? 2 * Math.round(a / 2) : Math.round(a),
);

export const equal = binary('f64.eq', 'f64', 'i32', (a, b) => Number(a === b));
export const notEqual = binary('f64.ne', 'f64', 'i32', (a, b) => Number(a !== b));
export const less = binary('f64.lt', 'f64', 'i32', (a, b) => Number(a < b));
export const select = selection('f64');

export const fromInteger = unary('f64.convert_i64_s', 'i64', 'f64', Number);
/** For whole numbers that fit. */
export const toInteger = unary('i64.trunc_sat_f64_s', 'f64', 'i64', BigInt);

export const fromDoubleBits = unary('f64.reinterpret_i64', 'i64', 'f64', (bits) => {
  scratch.setBigInt64(0, bits);
  return scratch.getFloat64(0);
});

export const toDoubleBits = unary('i64.reinterpret_f64', 'f64', 'i64', (a) => {
  scratch.setFloat64(0, a);
  return scratch.getBigInt64(0);
});

export const lowWordOf = unary('i64.reinterpret_f64 i32.wrap_i64', 'f64', 'i32', (a) => {
  scratch.setFloat64(0, a);
  return scratch.getInt32(4);
});

export const fromSingleBits = unary('f32.reinterpret_i32 f64.promote_f32', 'i32', 'f64', (bits) => {
  scratch.setInt32(0, bits);
  return scratch.getFloat32(0);
});

export const toSingleBits = unary('f32.demote_f64 i32.reinterpret_f32', 'f64', 'i32', (a) => {
  scratch.setFloat32(0, a);
  return scratch.getInt32(0);
});
