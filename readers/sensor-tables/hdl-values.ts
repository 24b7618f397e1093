/** The constant expressions that tables in Verilog and VHDL have: literals, parameters, slices and concatenations. */
import type { Defines } from '../c/preprocess.js';

export interface Bits {
  readonly value: number;
  /** Undefined for a plain integer. */
  readonly width: number | undefined;
}

/** The text of each parameter's value, and its declared width. */
export type HdlConstants = ReadonlyMap<
  string,
  { readonly text: string; readonly width?: number | undefined }
>;

const RADIXES: Readonly<Record<string, number>> = { b: 2, o: 8, d: 10, h: 16 };
const DEEPEST = 8;
const PARAMETERS =
  /\b(?:parameter|localparam)\b\s*(?:integer\s+)?(?:\[\s*(\d+)\s*:\s*0\s*\])?([^;)]{1,2000})/g;
const CONSTANTS = /\bconstant\s+(\w+)\s*:[^;:]{1,100}:=([^;]{1,100});|`define[ \t]+(\w+)[ \t]+([^;\r\n]+)/gi;

export function constantsOf(code: string, defines: Defines | undefined): HdlConstants {
  const constants = new Map<string, { text: string; width?: number | undefined }>();
  for (const [, top, list = ''] of code.matchAll(PARAMETERS))
    for (const [, name = '', text = ''] of list.matchAll(/(\w+)\s*=([^,]+)/g))
      constants.set(name, { text, width: top === undefined ? undefined : Number(top) + 1 });
  for (const [, constant, value, name = constant ?? '', text = value ?? ''] of code.matchAll(CONSTANTS))
    constants.set(name, { text });
  for (const [name, text] of Object.entries(defines ?? {})) {
    const earlier = constants.get(name);
    constants.set(name, {
      text,
      width: earlier?.width ?? (earlier && bitsOf(earlier.text, constants)?.width),
    });
  }
  return constants;
}

/** Splits at the marks that no bracket encloses. */
function splitAt(text: string, marks: string): string[] {
  const pieces = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('([{'.includes(character)) - Number(')]}'.includes(character));
    if (depth === 0 && marks.includes(character)) pieces.push('');
    else pieces[pieces.length - 1] += character;
  }
  return pieces;
}

function literalOf(text: string): Bits | undefined {
  const plain = text.replace(/[\s_]/g, '');
  if (/^(?:\d+|0x[0-9a-f]+)$/i.test(plain)) return { value: Number(plain), width: undefined };
  const [, size, letter = '', digits = ''] = /^(\d*)'([bodh])([0-9a-f]+)$/i.exec(plain) ?? [];
  if (size !== undefined) {
    const value = Number.parseInt(digits, RADIXES[letter.toLowerCase()]);
    return size === ''
      ? { value, width: undefined }
      : { value: value % 2 ** Number(size), width: Number(size) };
  }
  const [, inHex, inBinary] = /^(?:x"([0-9a-f]+)"|b?"([01]+)")$/i.exec(plain) ?? [];
  if (inHex) return { value: Number.parseInt(inHex, 16), width: 4 * inHex.length };
  return inBinary ? { value: Number.parseInt(inBinary, 2), width: inBinary.length } : undefined;
}

function concatenated(parts: readonly (Bits | undefined)[]): Bits | undefined {
  let [value, width] = [0, 0];
  for (const part of parts) {
    if (part?.width === undefined) return undefined;
    [value, width] = [value * 2 ** part.width + part.value, width + part.width];
  }
  return { value, width };
}

/** Undefined where it depends on a signal, or on more arithmetic than a sum. */
export function bitsOf(written: string, constants: HdlConstants, depth = 0): Bits | undefined {
  if (depth > DEEPEST) return undefined;
  const inner = (text: string): Bits | undefined => bitsOf(text, constants, depth + 1);
  const text = written.trim();
  const [pieces, terms] = [splitAt(text, ',&'), splitAt(text, '+')];
  // In Verilog, `&` is no concatenation.
  if (pieces.length > 1) return /'[bodh][^,]*&/i.test(text) ? undefined : concatenated(pieces.map(inner));
  if (terms.length > 1) {
    const values = terms.map(inner);
    const value = values.reduce((sum, term) => sum + (term?.value ?? Number.NaN), 0);
    const width = values.find((term) => term?.width !== undefined)?.width;
    return Number.isNaN(value)
      ? undefined
      : { value: width === undefined ? value : value % 2 ** width, width };
  }
  const [, enclosed] = /^'?[({]([\s\S]*)[)}]$/.exec(text) ?? [];
  if (enclosed !== undefined) return inner(enclosed);
  const [, name = '', high, low] =
    /^`?([a-z_]\w*)\s*(?:[[(]\s*(\d+)\s*(?::|downto)\s*(\d+)\s*[\])])?$/i.exec(text) ?? [];
  const constant = constants.get(name);
  if (!constant) return literalOf(text);
  const bits = inner(constant.text);
  if (!bits || high === undefined) return bits && { value: bits.value, width: constant.width ?? bits.width };
  const width = Number(high) - Number(low) + 1;
  return { value: Math.floor(bits.value / 2 ** Number(low)) % 2 ** width, width };
}
