import { Expression, type Operand, type ValueType } from '../values/expression.js';
import type { Word } from '../values/word.js';
import { opcodeOf, unsignedLeb } from './opcodes.js';

export const TYPE_CODES: Readonly<Record<ValueType, number>> = {
  i32: 0x7f,
  i64: 0x7e,
  f64: 0x7c,
  v128: 0x7b,
};
const NO_RESULT = 0x40;

export class Local<Type extends ValueType = ValueType> extends Expression<Type> {
  constructor(
    type: Type,
    readonly index: number,
  ) {
    super(type, { name: 'local.get', operandTypes: [], immediates: unsignedLeb(index) });
  }
}

/** A block, loop or `if` that is open. */
export class Label {
  isUsed = false;

  constructor(
    readonly depth: number,
    /** Where its opcode is. */
    readonly position: number,
  ) {}
}

/** Hands out locals, and takes them all back at once. */
class LocalPool {
  private readonly locals: Record<ValueType, Local[]> = { i32: [], i64: [], f64: [], v128: [] };
  private used = { i32: 0, i64: 0, f64: 0, v128: 0 };

  constructor(private readonly declare: (type: ValueType) => Local) {}

  take<Type extends ValueType>(type: Type): Local<Type> {
    const index = this.used[type]++;
    this.locals[type][index] ??= this.declare(type);
    return this.locals[type][index] as Local<Type>;
  }

  release(): void {
    this.used = { i32: 0, i64: 0, f64: 0, v128: 0 };
  }
}

/** Writes the body of a WebAssembly function that takes one word and gives one. */
export class FunctionWriter {
  readonly parameter = new Local('i32', 0);
  readonly temporaries = new LocalPool((type) => this.declare(type));
  private readonly shared = new LocalPool((type) => this.declare(type));
  private readonly declared: ValueType[] = [];
  private readonly code: number[] = [];
  private depth = 0;

  declare<Type extends ValueType>(type: Type): Local<Type> {
    return new Local(type, this.declared.push(type));
  }

  instruction(name: string, immediates?: readonly number[]): void {
    for (const byte of opcodeOf(name)) this.code.push(byte);
    if (immediates) for (const byte of immediates) this.code.push(byte);
  }

  /** Leaves a value on the stack. A part that it uses twice is worked out once. */
  push(value: Operand, type: ValueType): void {
    if (typeof value !== 'object' || value.operands.length === 0) {
      this.write(value, type, undefined);
      return;
    }
    const uses = new Map<Expression, number | Local>();
    countUses(value, uses);
    this.write(value, type, uses);
    this.shared.release();
  }

  assign<Type extends ValueType>(local: Local<Type>, value: Operand<Type>): void {
    this.push(value, local.type);
    this.instruction('local.set', local.operator.immediates);
  }

  /** The value as a constant or a local, so that using it again costs nothing. */
  keep<Type extends ValueType>(value: Operand<Type>): Operand<Type> {
    if (typeof value !== 'object' || value instanceof Local) return value;
    const local = this.temporaries.take(value.type);
    this.assign(local, value);
    return local;
  }

  load<Type extends ValueType>(name: string, into: Local<Type>, address: Word, offset: number): Local<Type> {
    this.push(address, 'i32');
    this.instruction(name, [0, ...unsignedLeb(offset)]);
    this.instruction('local.set', into.operator.immediates);
    return into;
  }

  store(name: string, address: Word, offset: number, value: Operand, type: ValueType): void {
    this.push(address, 'i32');
    this.push(value, type);
    this.instruction(name, [0, ...unsignedLeb(offset)]);
  }

  open(kind: 'block' | 'loop' | 'if'): Label {
    const label = new Label(++this.depth, this.code.length);
    this.instruction(kind, [NO_RESULT]);
    return label;
  }

  openIf(condition: Word): void {
    this.push(condition, 'i32');
    this.open('if');
  }

  close(): void {
    this.instruction('end');
    this.depth--;
  }

  /** A loop costs more than a block, so a block becomes one only when something turns out to branch back to it. */
  turnIntoLoop(label: Label): void {
    this.code[label.position] = opcodeOf('loop')[0] as number;
  }

  branch(label: Label): void {
    this.instruction('br', this.distanceTo(label));
  }

  branchIf(condition: Word, label: Label): void {
    this.push(condition, 'i32');
    this.instruction('br_if', this.distanceTo(label));
  }

  branchTable(index: Word, labels: readonly Label[]): void {
    this.push(index, 'i32');
    this.instruction('br_table', [
      ...unsignedLeb(labels.length - 1),
      ...labels.flatMap((label) => this.distanceTo(label)),
    ]);
  }

  /** Gives the function that takes back all that is written from now on. */
  checkpoint(): () => void {
    const { depth, code } = this;
    const { length } = code;
    return () => {
      [this.depth, code.length] = [depth, length];
    };
  }

  /** Writes a constant that is not known yet, and gives the function that fills it in. It must be under 2^13. */
  pushLater(): (value: number) => void {
    this.instruction('i32.const', [0, 0]);
    const position = this.code.length - 2;
    return (value) => {
      this.code[position] = 128 + (value % 128);
      this.code[position + 1] = value >> 7;
    };
  }

  finish(): number[] {
    const locals = this.declared.flatMap((type) => [1, TYPE_CODES[type]]);
    return unsignedLeb(this.declared.length).concat(locals, this.code, opcodeOf('end'));
  }

  private distanceTo(label: Label): number[] {
    label.isUsed = true;
    return unsignedLeb(this.depth - label.depth);
  }

  private write(value: Operand, type: ValueType, uses: Map<Expression, number | Local> | undefined): void {
    if (typeof value !== 'object') {
      this.instruction(`${type}.const`, encodeConstant(value, type));
      return;
    }
    const use = uses?.get(value);
    const { operator, operands } = use instanceof Local ? use : value;
    for (let index = 0; index < operands.length; index++)
      this.write(operands[index] as Operand, operator.operandTypes[index] as ValueType, uses);
    this.instruction(operator.name, operator.immediates);
    if (typeof use === 'number' && use > 1) {
      const local = this.shared.take(value.type);
      this.instruction('local.tee', local.operator.immediates);
      uses?.set(value, local);
    }
  }
}

function countUses(value: Operand, uses: Map<Expression, number | Local>): void {
  if (typeof value !== 'object' || value.operands.length === 0) return;
  const before = (uses.get(value) ?? 0) as number;
  uses.set(value, before + 1);
  if (before === 0) for (const operand of value.operands) countUses(operand, uses);
}

function encodeConstant(value: number | bigint, type: ValueType): number[] {
  if (type === 'f64') return [...new Uint8Array(Float64Array.of(Number(value)).buffer)];
  if (type === 'v128')
    return [...new Uint8Array(BigUint64Array.of(BigInt(value), BigInt(value) >> 64n).buffer)];
  const bytes: number[] = [];
  if (type === 'i32') {
    let rest = Number(value) | 0;
    for (; rest < -64 || rest >= 64; rest >>= 7) bytes.push(128 | (rest & 127));
    return [...bytes, rest & 127];
  }
  let rest = BigInt.asIntN(64, BigInt(value));
  for (; rest < -64n || rest >= 64n; rest >>= 7n) bytes.push(128 | Number(rest & 127n));
  return [...bytes, Number(rest & 127n)];
}
