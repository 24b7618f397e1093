/** C's integer types, where `int`, `long` and pointers have 32 bits. */

export interface IntegerType {
  readonly kind: 'integer';
  readonly bits: number;
  readonly signed: boolean;
  /** A plain `char` is unsigned on ARM and signed on SuperH. */
  readonly flavour?: 'bool' | 'char' | 'enum';
}

const TYPES = new Map<number, IntegerType>();

/** One object for each type, so that a conversion to the same one costs nothing. */
export function integerType(bits: number, signed: boolean): IntegerType {
  const key = signed ? -bits : bits;
  const type = TYPES.get(key) ?? { kind: 'integer', bits, signed };
  TYPES.set(key, type);
  return type;
}

export const INT = integerType(32, true);
export const UINT = integerType(32, false);
export const BYTE = integerType(8, false);
export const INT64 = integerType(64, true);
export const UINT64 = integerType(64, false);
const BOOL: IntegerType = { ...integerType(8, false), flavour: 'bool' };
export const CHAR: IntegerType = { ...integerType(8, false), flavour: 'char' };
export const ENUM: IntegerType = { ...INT, flavour: 'enum' };

export function wrap(value: bigint, { bits, signed, flavour }: IntegerType): bigint {
  if (flavour === 'bool') return value === 0n ? 0n : 1n;
  return signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

export const promoted = (type: IntegerType): IntegerType => (type.bits < 32 || type.flavour ? INT : type);

/** The usual arithmetic conversions. */
export function commonType(left: IntegerType, right: IntegerType): IntegerType {
  const [a, b] = [promoted(left), promoted(right)];
  if (a.bits !== b.bits) return a.bits > b.bits ? a : b;
  return a.signed ? b : a;
}

const NAMED: Readonly<Record<string, IntegerType>> = {
  bool: BOOL,
  _Bool: BOOL,
  size_t: UINT,
  ssize_t: INT,
  ptrdiff_t: INT,
  intptr_t: INT,
  uintptr_t: UINT,
  dma_addr_t: UINT,
  phys_addr_t: UINT,
  mem_addr_t: UINT,
  uint: UINT,
  int_t: INT,
  uint_t: UINT,
  byte: BYTE,
  BYTE,
  // FSP's and the kernels' own, whose headers are not read.
  bool_t: INT,
  fsp_err_t: UINT,
  bsp_io_port_pin_t: UINT,
  capture_event_t: UINT,
  ceu_event_t: UINT,
  BaseType_t: INT,
  UBaseType_t: UINT,
  TickType_t: UINT,
  rt_err_t: INT,
  rt_base_t: INT,
  rt_size_t: UINT,
};

/** The types of the standard headers, and those that say their own width: `u16`, `rt_uint8_t`, `INT32`. */
export function integerTypeNamed(name: string): IntegerType | undefined {
  if (Object.hasOwn(NAMED, name)) return NAMED[name];
  const [, sign = '', bits] =
    /^(?:__|[a-z]{1,4}_(?=u?int))?(u|s|u?int(?:_least)?)(8|16|32|64)(?:_t)?$/i.exec(name) ?? [];
  return bits === undefined ? undefined : integerType(Number(bits), !/^u/i.test(sign));
}
