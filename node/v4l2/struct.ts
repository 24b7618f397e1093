/** C types as a 64-bit little-endian Linux lays them out. */

export interface CType<Value, Given = Value> {
  readonly size: number;
  readonly alignment: number;
  read(bytes: Buffer, at: number): Value;
  write(bytes: Buffer, at: number, value: Given): void;
}

type AnyType = CType<unknown, never>;
export type ValueOf<Type extends AnyType> = ReturnType<Type['read']>;
export type GivenFor<Type extends AnyType> = Parameters<Type['write']>[2];

const scalar = <Value>(
  size: number,
  read: CType<Value>['read'],
  write: CType<Value>['write'],
): CType<Value> => ({
  size,
  alignment: size,
  read,
  write,
});

export const u16 = scalar(
  2,
  (bytes, at) => bytes.readUInt16LE(at),
  (bytes, at, value) => bytes.writeUInt16LE(value, at),
);
export const u32 = scalar(
  4,
  (bytes, at) => bytes.readUInt32LE(at),
  (bytes, at, value) => bytes.writeUInt32LE(value, at),
);
export const s32 = scalar(
  4,
  (bytes, at) => bytes.readInt32LE(at),
  (bytes, at, value) => bytes.writeInt32LE(value, at),
);
export const u64 = scalar(
  8,
  (bytes, at) => bytes.readBigUInt64LE(at),
  (bytes, at, value) => bytes.writeBigUInt64LE(value, at),
);

export const fourcc = scalar(
  4,
  (bytes, at) => bytes.toString('latin1', at, at + 4),
  (bytes, at, value) => bytes.write(value, at, 4, 'latin1'),
);

/** A string that is cut short if need be, to leave room for its terminator. */
export const chars = (size: number): CType<string> => ({
  size,
  alignment: 1,
  read: (bytes, at) => bytes.toString('utf8', at, at + size).replace(/\0.*/s, ''),
  write: (bytes, at, value) => bytes.write(value, at, size - 1),
});

/** Words that mean nothing to us. They are written as zeros. */
export const unused = (words: number): CType<undefined> => ({
  size: 4 * words,
  alignment: 4,
  read: () => undefined,
  write: () => {},
});

/** The one member of a union that we use. */
export const inUnion = <Type extends AnyType>(member: Type, size: number, alignment: number): Type => ({
  ...member,
  size,
  alignment,
});

type Members = Readonly<Record<string, AnyType>>;
export type Struct<M extends Members> = CType<
  { readonly [Name in keyof M]: ValueOf<M[Name]> },
  { readonly [Name in keyof M]?: GivenFor<M[Name]> | undefined }
>;

export function struct<M extends Members>(members: M): Struct<M> {
  const aligned = (offset: number, to: number): number => Math.ceil(offset / to) * to;
  let end = 0;
  const placed = Object.entries(members).map(([name, type]) => {
    const offset = aligned(end, type.alignment);
    end = offset + type.size;
    return { name, type, offset };
  });
  const alignment = Math.max(...placed.map(({ type }) => type.alignment));
  return {
    size: aligned(end, alignment),
    alignment,
    read(bytes, at) {
      const value: Record<string, unknown> = {};
      for (const { name, type, offset } of placed) value[name] = type.read(bytes, at + offset);
      return value as ValueOf<Struct<M>>;
    },
    write(bytes, at, value) {
      for (const { name, type, offset } of placed)
        if (value[name] !== undefined) type.write(bytes, at + offset, value[name] as never);
    },
  };
}

/** The values one after another. Members that are left out are zero. */
export function encode<Given>(type: CType<unknown, Given>, ...values: readonly NoInfer<Given>[]): Buffer {
  const bytes = Buffer.allocUnsafe(type.size * values.length).fill(0);
  for (const [index, value] of values.entries()) type.write(bytes, index * type.size, value);
  return bytes;
}

export const decodeAll = <Value>(type: CType<Value, never>, bytes: Buffer): Value[] =>
  Array.from({ length: Math.floor(bytes.length / type.size) }, (_, index) =>
    type.read(bytes, index * type.size),
  );
