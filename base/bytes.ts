export function concatBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export const hasBytesAt = (bytes: Uint8Array, at: number, wanted: readonly number[]): boolean =>
  wanted.every((byte, index) => bytes[at + index] === byte);

/** Where `wanted` first stands at or after `from`, or -1. */
export function indexOfBytes(bytes: Uint8Array, wanted: readonly [number, ...number[]], from = 0): number {
  let at = bytes.indexOf(wanted[0], from);
  while (at >= 0 && !hasBytesAt(bytes, at, wanted)) at = bytes.indexOf(wanted[0], at + 1);
  return at;
}

export function toBase64(bytes: Uint8Array): string {
  // A whole number of three-byte groups, and few enough to pass as arguments.
  const PIECE = 3 * 4096;
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE)
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + PIECE)));
  return text;
}
