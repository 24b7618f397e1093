/** C's types, laid out as on the 32-bit processors that have a CEU. */
import type { IntegerType } from './integers.js';

export interface ArrayType {
  readonly kind: 'array';
  readonly of: Type;
  readonly length: number | undefined;
}

export interface StructField {
  /** Undefined for padding, and for a structure or union whose members count as the outer one's. */
  readonly name: string | undefined;
  readonly type: Type;
  /** Of a bit-field. */
  readonly width: number | undefined;
}

export interface StructType {
  readonly kind: 'struct' | 'union';
  /** Undefined until it has been declared, and if a member could not be read. */
  fields(): readonly StructField[] | undefined;
  /** An attribute may pack it, so its layout is not known. */
  readonly decorated: boolean;
}

export type Type =
  | IntegerType
  | ArrayType
  | StructType
  | { readonly kind: 'real'; readonly bits: 32 | 64 }
  | { readonly kind: 'pointer'; readonly to: Type }
  | { readonly kind: 'function'; readonly returns: Type }
  /** `void`, or a name that the given files do not declare. */
  | { readonly kind: 'opaque'; readonly name: string };

export const VOID: Type = { kind: 'opaque', name: 'void' };
/** `typeof` or `auto`: whatever the value has. */
export const INFERRED: Type = { kind: 'opaque', name: '__auto_type' };
const POINTER_BYTES = 4;

export const isStruct = (type: Type | undefined): type is StructType =>
  type?.kind === 'struct' || type?.kind === 'union';

interface Layout {
  readonly bytes: number;
  readonly alignment: number;
  /** Of each field, in bits. */
  readonly offsets?: readonly number[];
}

const layouts = new WeakMap<StructType, Layout | undefined>();
const roundUp = (value: number, step: number): number => Math.ceil(value / step) * step;

function structLayout(type: StructType): Layout | undefined {
  const fields = type.fields();
  if (!fields || type.decorated) return undefined;
  const offsets: number[] = [];
  let [end, size, alignment] = [0, 0, 1];
  for (const { type: member, width } of fields) {
    const layout = layoutOf(member);
    if (!layout) return undefined;
    const unit = 8 * layout.alignment;
    const fits = width !== undefined && width > 0 && (end % unit) + width <= unit;
    const next = fits ? end : roundUp(end, unit);
    const start = type.kind === 'union' ? 0 : next;
    offsets.push(start);
    end = start + (width ?? 8 * layout.bytes);
    size = Math.max(size, end);
    alignment = Math.max(alignment, layout.alignment);
  }
  return { bytes: roundUp(size / 8, alignment), alignment, offsets };
}

function layoutOf(type: Type | undefined): Layout | undefined {
  switch (type?.kind) {
    case 'integer':
    case 'real': {
      // ARM's compilers make an enum as small as it can be, and others do not.
      if (type.kind === 'integer' && type.flavour === 'enum') return undefined;
      const bytes = Math.ceil(type.bits / 8);
      return { bytes, alignment: bytes };
    }
    case 'pointer':
      return { bytes: POINTER_BYTES, alignment: POINTER_BYTES };
    case 'array': {
      const element = layoutOf(type.of);
      return element && type.length !== undefined
        ? { bytes: element.bytes * type.length, alignment: element.alignment }
        : undefined;
    }
    case 'struct':
    case 'union':
      // The first entry stops a structure that holds itself.
      if (!layouts.has(type)) layouts.set(type, undefined).set(type, structLayout(type));
      return layouts.get(type);
    default:
      return undefined;
  }
}

/** What an array is made of, however many dimensions it has. */
export const elementOf = (type: Type): Type => (type.kind === 'array' ? elementOf(type.of) : type);

export const sizeOf = (type: Type | undefined): number | undefined => layoutOf(type)?.bytes;

export interface TypeMember {
  readonly type: Type;
  readonly width: number | undefined;
  /** From the start of the whole, if the layout is known. */
  readonly bit: number | undefined;
}

/** What an index or a member's name leads to. */
export function memberType(type: Type | undefined, key: string | number, depth = 0): TypeMember | undefined {
  if (type?.kind === 'array' && typeof key === 'number') {
    const bytes = sizeOf(type.of);
    return { type: type.of, width: undefined, bit: bytes === undefined ? undefined : 8 * bytes * key };
  }
  if (!isStruct(type) || depth > 8) return undefined;
  for (const [index, field] of (type.fields() ?? []).entries()) {
    const inner = field.name === undefined ? memberType(field.type, key, depth + 1) : undefined;
    if (field.name !== key && !inner) continue;
    const bit = layoutOf(type)?.offsets?.[index];
    if (!inner) return { type: field.type, width: field.width, bit };
    return { ...inner, bit: bit === undefined || inner.bit === undefined ? undefined : bit + inner.bit };
  }
  return undefined;
}

/** The type in which a member holds its value: that of a bit-field is only so wide. */
export const storedType = ({ type, width }: Pick<TypeMember, 'type' | 'width'>): Type =>
  width !== undefined && type.kind === 'integer' && type.flavour !== 'bool'
    ? { kind: 'integer', bits: width, signed: type.signed && type.flavour !== 'enum' }
    : type;

/** The way to the outermost part that lies at a byte and that `fits` takes, or else to the number that holds the byte. */
export function partAt(
  type: Type,
  byte: number,
  fits: (part: Type) => boolean,
): { readonly path: (string | number)[]; readonly type: Type; readonly rest: number } | undefined {
  if ((byte === 0 && fits(type)) || type.kind === 'integer') return { path: [], type, rest: byte };
  const step = type.kind === 'array' ? sizeOf(type.of) : undefined;
  const starts = ({ name }: StructField): number => (memberType(type, name ?? '')?.bit ?? Number.NaN) / 8;
  const field = isStruct(type) ? type.fields()?.findLast((one) => starts(one) <= byte) : undefined;
  const key = step ? Math.floor(byte / step) : field?.name;
  const member = key === undefined ? undefined : memberType(type, key);
  if (key === undefined || member?.bit === undefined || member.width !== undefined) return undefined;
  const inner = partAt(member.type, byte - member.bit / 8, fits);
  return inner && { ...inner, path: [key, ...inner.path] };
}
