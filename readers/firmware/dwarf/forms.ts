/** How DWARF 2 to 5 encode a value, in a 32-bit image. */
import { Cursor, MalformedBytes, unlessMalformed } from '../cursor.js';

/** A section by the part of its name after `.debug_`. One that is absent is empty. */
export type DebugSections = (name: string) => Uint8Array;

export interface FormValue {
  /** The indexed kinds are looked up in tables whose start the unit gives. */
  readonly kind:
    | 'number'
    | 'address'
    | 'reference'
    | 'indexed address'
    | 'indexed text'
    | 'indexed ranges'
    | 'text';
  readonly number: number;
  readonly text?: () => string;
}

export interface FormContext {
  readonly sections: DebugSections;
  /** References count from here. */
  readonly unitOffset: number;
}

type Read = (cursor: Cursor) => number;
type FormReader = (cursor: Cursor, context: FormContext) => FormValue;

const sized =
  (size: number): Read =>
  (cursor) =>
    cursor.unsigned(size);
const uleb: Read = (cursor) => cursor.uleb();

const of =
  (kind: FormValue['kind'], read: Read): FormReader =>
  (cursor) => ({ kind, number: read(cursor) });

const block =
  (length: Read): FormReader =>
  (cursor) => {
    cursor.skip(length(cursor));
    return { kind: 'number', number: 0 };
  };

const withinUnit =
  (read: Read): FormReader =>
  (cursor, { unitOffset }) => ({ kind: 'reference', number: unitOffset + read(cursor) });

const textIn =
  (section: string): FormReader =>
  (cursor, { sections }) => {
    const number = cursor.u32();
    return { kind: 'text', number, text: () => new Cursor(sections(section), number).text() };
  };

const textInPlace: FormReader = (cursor) => {
  const text = cursor.text();
  return { kind: 'text', number: 0, text: () => text };
};

const FORM_INDIRECT = 0x16;
/** Its value stands in the abbreviation. */
export const FORM_IMPLICIT_CONST = 0x21;

const FORMS: Readonly<Record<number, FormReader>> = {
  1: of('address', sized(4)), // addr
  3: block(sized(2)), // block2
  4: block(sized(4)), // block4
  5: of('number', sized(2)), // data2
  6: of('number', sized(4)), // data4
  7: of('number', sized(8)), // data8
  8: textInPlace, // string
  9: block(uleb), // block
  10: block(sized(1)), // block1
  11: of('number', sized(1)), // data1
  12: of('number', sized(1)), // flag
  13: of('number', (cursor) => cursor.sleb()), // sdata
  14: textIn('str'), // strp
  15: of('number', uleb), // udata
  16: of('reference', sized(4)), // ref_addr
  17: withinUnit(sized(1)), // ref1
  18: withinUnit(sized(2)), // ref2
  19: withinUnit(sized(4)), // ref4
  20: withinUnit(sized(8)), // ref8
  21: withinUnit(uleb), // ref_udata
  23: of('number', sized(4)), // sec_offset
  24: block(uleb), // exprloc
  25: of('number', () => 1), // flag_present
  26: of('indexed text', uleb), // strx
  27: of('indexed address', uleb), // addrx
  28: block(() => 4), // ref_sup4
  29: block(() => 4), // strp_sup
  30: block(() => 16), // data16
  31: textIn('line_str'), // line_strp
  32: block(() => 8), // ref_sig8
  34: of('number', uleb), // loclistx
  35: of('indexed ranges', uleb), // rnglistx
  36: block(() => 8), // ref_sup8
  37: of('indexed text', sized(1)), // strx1
  38: of('indexed text', sized(2)), // strx2
  39: of('indexed text', sized(3)), // strx3
  40: of('indexed text', sized(4)), // strx4
  41: of('indexed address', sized(1)), // addrx1
  42: of('indexed address', sized(2)), // addrx2
  43: of('indexed address', sized(3)), // addrx3
  44: of('indexed address', sized(4)), // addrx4
};

export function readForm(cursor: Cursor, form: number, context: FormContext): FormValue {
  const read = FORMS[form === FORM_INDIRECT ? cursor.uleb() : form];
  if (!read) throw new MalformedBytes(`form ${form} is unknown`);
  return read(cursor, context);
}

export interface Contribution {
  /** Of its length, in the section. */
  readonly offset: number;
  readonly body: Cursor;
}

/** Most sections are a row of parts, each after its length. A length of 0 is padding. */
export function* contributionsTo(section: Uint8Array): Generator<Contribution> {
  for (const cursor = new Cursor(section); !cursor.isAtEnd; ) {
    const offset = cursor.at;
    const body = unlessMalformed(() => cursor.take(cursor.u32()));
    if (!body) return;
    if (!body.isAtEnd) yield { offset, body };
  }
}
