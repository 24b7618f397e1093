/** The WebAssembly instructions that compiled code uses, by their names in its text format. */

/** Each row has the opcode of its first name, and the others follow on. A dash stands for one that is not used. */
type Rows = Readonly<Record<`0x${string}`, string>>;

const PLAIN: Rows = {
  '0x02': 'block loop if else',
  '0x0b': 'end br br_if br_table return - call_indirect',
  '0x1b': 'select',
  '0x20': 'local.get local.set local.tee',
  '0x28': 'i32.load i64.load - - - i32.load8_u - i32.load16_u',
  '0x36': 'i32.store i64.store - - i32.store8 i32.store16',
  '0x41': 'i32.const i64.const - f64.const i32.eqz i32.eq i32.ne i32.lt_s i32.lt_u - - i32.le_s - - i32.ge_u',
  '0x51': 'i64.eq i64.ne i64.lt_s',
  '0x61': 'f64.eq f64.ne f64.lt',
  '0x67': 'i32.clz - - i32.add i32.sub i32.mul i32.div_s i32.div_u',
  '0x71': 'i32.and i32.or i32.xor i32.shl i32.shr_s i32.shr_u - i32.rotr',
  '0x7c': 'i64.add i64.sub i64.mul - - - - i64.and i64.or i64.xor i64.shl i64.shr_s i64.shr_u',
  '0x99': 'f64.abs f64.neg f64.ceil f64.floor f64.trunc f64.nearest f64.sqrt',
  '0xa0': 'f64.add f64.sub f64.mul f64.div f64.min f64.max f64.copysign i32.wrap_i64',
  '0xac': 'i64.extend_i32_s i64.extend_i32_u',
  '0xb6': 'f32.demote_f64 - - f64.convert_i64_s - f64.promote_f32',
  '0xbc': 'i32.reinterpret_f32 i64.reinterpret_f64 f32.reinterpret_i32 f64.reinterpret_i64',
};

const SATURATING: Rows = { '0x06': 'i64.trunc_sat_f64_s' };

const comparisons = (shape: string): string =>
  `${shape}.eq - - - ${shape}.gt_s ${shape}.gt_u - - ${shape}.ge_s ${shape}.ge_u`;
const extremes = (shape: string): string => `${shape}.min_s ${shape}.min_u ${shape}.max_s ${shape}.max_u`;
const shiftsAndSums = (shape: string): string =>
  `${shape}.shl ${shape}.shr_s ${shape}.shr_u ${shape}.add - - ${shape}.sub`;

const SIMD: Rows = {
  '0x00': 'v128.load',
  '0x0b': 'v128.store v128.const i8x16.shuffle - i8x16.splat i16x8.splat i32x4.splat',
  '0x15': 'i8x16.extract_lane_s i8x16.extract_lane_u i8x16.replace_lane',
  '0x18': 'i16x8.extract_lane_s i16x8.extract_lane_u i16x8.replace_lane',
  '0x1b': 'i32x4.extract_lane i32x4.replace_lane i64x2.extract_lane i64x2.replace_lane',
  '0x23': comparisons('i8x16'),
  '0x2d': comparisons('i16x8'),
  '0x37': comparisons('i32x4'),
  '0x4e': 'v128.and - v128.or v128.xor',
  '0x5c': 'v128.load32_zero v128.load64_zero',
  '0x60': 'i8x16.abs i8x16.neg - - i8x16.bitmask',
  '0x6b': shiftsAndSums('i8x16'),
  '0x76': `${extremes('i8x16')} - i8x16.avgr_u`,
  '0x7c': 'i16x8.extadd_pairwise_i8x16_s i16x8.extadd_pairwise_i8x16_u',
  '0x7e': 'i32x4.extadd_pairwise_i16x8_s i32x4.extadd_pairwise_i16x8_u i16x8.abs i16x8.neg',
  '0x87': 'i16x8.extend_low_i8x16_s - i16x8.extend_low_i8x16_u',
  '0x8b': shiftsAndSums('i16x8'),
  '0x95': `i16x8.mul ${extremes('i16x8')} - i16x8.avgr_u`,
  '0xa0': 'i32x4.abs i32x4.neg',
  '0xa7': 'i32x4.extend_low_i16x8_s - i32x4.extend_low_i16x8_u',
  '0xab': shiftsAndSums('i32x4'),
  '0xb5': `i32x4.mul ${extremes('i32x4')} i32x4.dot_i16x8_s`,
  '0xcb': shiftsAndSums('i64x2'),
  '0xd5': 'i64x2.mul',
};

export function unsignedLeb(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...unsignedLeb(Math.floor(value / 128))];
}

const entriesOf = (rows: Rows, encode: (code: number) => number[]): [string, number[]][] =>
  Object.entries(rows).flatMap(([first, names]) =>
    names.split(' ').map((name, index): [string, number[]] => [name, encode(Number(first) + index)]),
  );

const OPCODES = new Map([
  ...entriesOf(PLAIN, (code) => [code]),
  ...entriesOf(SATURATING, (code) => [0xfc, code]),
  ...entriesOf(SIMD, (code) => [0xfd, ...unsignedLeb(code)]),
]);

/** `names` may be several instructions, with spaces between. */
export function opcodeOf(names: string): readonly number[] {
  const code = OPCODES.get(names) ?? (names.includes(' ') ? names.split(' ').flatMap(opcodeOf) : undefined);
  if (!code) throw new RangeError(`no opcode for ${names}`);
  return code;
}
