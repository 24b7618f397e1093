/** How an instruction is described: its bit pattern, and what its fields mean. */
import type { Machine } from '../machine.js';

/** One instruction, with its fields filled in. */
export interface Operation {
  /** In LLVM's syntax, without the condition of an IT or VPT block. */
  readonly text: string;
  readonly run: (cpu: Machine) => void;
  readonly cycles: number;
  /** It runs even where the condition of its IT block fails. */
  readonly isUnconditional?: boolean;
}

export interface DecodeContext {
  readonly address: number;
  readonly inItBlock: boolean;
}

export interface BitField {
  readonly name: string;
  readonly position: number;
  readonly width: number;
}

export interface Encoding {
  readonly pattern: string;
  /** `undefined` where the fields make it another instruction, or one that the architecture leaves open. */
  readonly decode: (fields: Record<string, number>, context: DecodeContext) => Operation | undefined;
}

/** The result of a `decode`, which may be the value of a failed condition before `&&`. */
export type Decoding = Operation | undefined | false;

type WithoutWidth<Token> = Token extends `${infer Name}:${string}` ? Name : Token;

/** A token that is not written out, such as an opcode from a table, names no field. */
type OperandName<Token extends string> =
  Record<never, never> extends Record<Token, 1>
    ? never
    : Exclude<WithoutWidth<Token>, `${'0' | '1' | 'x'}${string}`>;

type FieldNames<Pattern extends string, Found = never> = Pattern extends `${infer Token} ${infer Rest}`
  ? FieldNames<Rest, Found | OperandName<Token>>
  : Found | OperandName<Pattern>;

export type Fields<Pattern extends string> = Readonly<Record<FieldNames<Pattern> & string, number>>;

/**
 * A pattern lists fixed bits (`x` for either) and fields from the highest bit down, for 16 or 32 bits. A field's width
 * follows a colon. Without one, `R…` and `V…` have 4 bits, `Q…` 3, `size` 2, `immN` N and the rest 1.
 */
export function encoding<const Pattern extends string>(
  pattern: Pattern,
  decode: (fields: Fields<Pattern>, context: DecodeContext) => Decoding,
): Encoding {
  return { pattern, decode: (fields, context) => decode(fields as Fields<Pattern>, context) || undefined };
}

export const operation = (text: string, run: Operation['run'], cycles = 1): Operation => ({
  text,
  run,
  cycles,
});

export interface PatternLayout {
  readonly bytes: number;
  readonly fixedMask: number;
  readonly fixedBits: number;
  readonly fields: readonly BitField[];
}

function widthOf(name: string): number {
  if (/^[RV][a-z]/.test(name)) return 4;
  if (/^Q[a-z]/.test(name)) return 3;
  return name === 'size' ? 2 : Number(/^imm(\d+)$/.exec(name)?.[1] ?? 1);
}

/** Positions count from bit 31 for both lengths, as if a 16-bit instruction were followed by zeros. */
export function layoutOf(pattern: string): PatternLayout {
  const fields: BitField[] = [];
  let [position, fixedMask, fixedBits] = [32, 0, 0];
  for (const token of pattern.split(' ')) {
    if (/^[01x]+$/.test(token)) {
      for (const digit of token) {
        position--;
        if (digit !== 'x') fixedMask |= 1 << position;
        if (digit === '1') fixedBits |= 1 << position;
      }
    } else {
      const [name = '', written] = token.split(':');
      const width = written ? Number(written) : widthOf(name);
      position -= width;
      fields.push({ name, position, width });
    }
  }
  if (position !== 0 && position !== 16) throw new RangeError(`"${pattern}" has ${32 - position} bits`);
  return { bytes: (32 - position) / 8, fixedMask, fixedBits, fields };
}

export const signExtend = (value: number, width: number): number => (value << (32 - width)) >> (32 - width);

/** An opcode for a pattern. */
export const binaryDigits = (value: number, count: number): string => value.toString(2).padStart(count, '0');
