import { CeuError } from '../../base/errors.js';
import { hex } from '../../base/notation.js';

/** Bytes, and where a programmer would put them. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export const endOf = ({ address, bytes }: Segment): number => address + bytes.length;

/** Lowest first, with neighbours joined. Pieces may overlap where they agree. */
export function joinSegments(pieces: readonly Segment[]): Segment[] {
  const runs: { readonly address: number; end: number; readonly pieces: Segment[] }[] = [];
  for (const piece of pieces.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address)) {
    if (endOf(piece) > 2 ** 32) throw new CeuError('it has data beyond the 32-bit address space');
    const last = runs.at(-1);
    if (last && piece.address <= last.end) {
      last.pieces.push(piece);
      last.end = Math.max(last.end, endOf(piece));
    } else {
      runs.push({ address: piece.address, end: endOf(piece), pieces: [piece] });
    }
  }
  return runs.map(({ address, end, pieces }) => {
    const bytes = new Uint8Array(end - address);
    let filled = 0;
    for (const piece of pieces) {
      const at = piece.address - address;
      const clash = bytes
        .subarray(at, Math.min(filled, at + piece.bytes.length))
        .findIndex((byte, index) => byte !== piece.bytes[index]);
      if (clash >= 0) throw new CeuError(`it has two different values for ${hex(piece.address + clash)}`);
      bytes.set(piece.bytes, at);
      filled = Math.max(filled, at + piece.bytes.length);
    }
    return { address, bytes };
  });
}

/** The 32-bit word that the image has at an address, if it has one. */
export function wordAt(segments: readonly Segment[], address: number): number | undefined {
  const segment = segments.find((one) => address >= one.address && address + 4 <= endOf(one));
  if (!segment) return undefined;
  const { buffer, byteOffset } = segment.bytes;
  return new DataView(buffer, byteOffset).getUint32(address - segment.address, true);
}
