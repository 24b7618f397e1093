/**
 * TIFF of 10, 12 or 14 bits, as cameras save raw frames. sharp decompresses TIFF but knows only whole bytes, so it is
 * shown the packed rows as a grey picture of 8 bits, and the samples are unpacked here.
 */
import { drawPicture, type Picture } from '../../../pipeline/picture.js';
import { checkPictureSize } from '../../../readers/pictures/limit.js';

const TAG = {
  ImageWidth: 256,
  ImageLength: 257,
  BitsPerSample: 258,
  PhotometricInterpretation: 262,
  Orientation: 274,
  SamplesPerPixel: 277,
  PlanarConfiguration: 284,
  TileWidth: 322,
} as const;
type Tag = keyof typeof TAG;

const [SHORT, LONG] = [3, 4];
const ENTRY_BYTES = 12;
const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB] = [0, 1, 2];

/** The tags of the first page. */
class Directory {
  private readonly view: DataView;
  private readonly little: boolean;
  private readonly entries = new Map<number, number>();

  constructor(file: Uint8Array) {
    this.view = new DataView(file.buffer, file.byteOffset, file.length);
    this.little = file[0] === 'I'.charCodeAt(0);
    const start = this.view.getUint32(4, this.little);
    for (let index = 0; index < this.short(start); index++) {
      const entry = start + 2 + index * ENTRY_BYTES;
      this.entries.set(this.short(entry), entry);
    }
  }

  /** The first of its values. */
  get(tag: Tag): number | undefined {
    const entry = this.entries.get(TAG[tag]);
    if (entry === undefined) return undefined;
    const word = this.view.getUint32(entry + 8, this.little);
    if (this.short(entry + 2) !== SHORT) return word;
    return this.short(this.view.getUint32(entry + 4, this.little) > 2 ? word : entry + 8);
  }

  /** Only if it is there. */
  replace(tag: Tag, value: number): void {
    const entry = this.entries.get(TAG[tag]);
    if (entry === undefined) return;
    this.view.setUint16(entry + 2, LONG, this.little);
    this.view.setUint32(entry + 4, 1, this.little);
    this.view.setUint32(entry + 8, value, this.little);
  }

  private short(at: number): number {
    return this.view.getUint16(at, this.little);
  }
}

/** The bits of a sample; 0 if it is no TIFF. */
export function tiffDepth(file: Buffer): number {
  if (!['II*\0', 'MM\0*'].includes(file.toString('latin1', 0, 4))) return 0;
  try {
    return new Directory(file).get('BitsPerSample') ?? 1;
  } catch {
    // sharp says what is wrong with it.
    return 0;
  }
}

export function isDeepTiff(file: Buffer): boolean {
  const bits = tiffDepth(file);
  return bits > 8 && bits < 16;
}

/** `decode` reads an ordinary TIFF. */
export async function decodeDeepTiff(
  original: Buffer,
  decode: (file: Uint8Array) => Promise<Picture>,
): Promise<Picture> {
  const file = Uint8Array.from(original);
  const tags = new Directory(file);
  const size = { width: tags.get('ImageWidth') ?? 0, height: tags.get('ImageLength') ?? 0 };
  const [bits, samples] = [tags.get('BitsPerSample') ?? 1, tags.get('SamplesPerPixel') ?? 1];
  const colours = tags.get('PhotometricInterpretation') ?? BLACK_IS_ZERO;
  const isInterleaved = samples === 1 || tags.get('PlanarConfiguration') !== 2;
  const rowBytes = (pixels: number): number => Math.ceil((pixels * samples * bits) / 8);
  const tileBytes = rowBytes(tags.get('TileWidth') ?? 0);
  checkPictureSize(size);
  if (
    colours > RGB ||
    samples !== (colours === RGB ? 3 : 1) ||
    !isInterleaved ||
    tileBytes % 16 !== 0 ||
    (tags.get('Orientation') ?? 1) !== 1
  )
    throw new Error(
      `this layout of ${bits}-bit TIFF is not read; save it with 8 or 16 bits, or as upright grey or RGB in strips`,
    );

  tags.replace('ImageWidth', rowBytes(size.width));
  tags.replace('TileWidth', tileBytes);
  tags.replace('BitsPerSample', 8);
  tags.replace('SamplesPerPixel', 1);
  tags.replace('PhotometricInterpretation', BLACK_IS_ZERO);
  const packed = await decode(file);

  // A sample starts with its high bits, and the highest eight are kept, as of 16-bit files.
  const level = (index: number, y: number): number => {
    const byteAt = (column: number): number => packed.data[4 * (y * packed.width + column)] ?? 0;
    const [column, skipped] = [Math.floor((index * bits) / 8), (index * bits) % 8];
    const value = ((256 * byteAt(column) + byteAt(column + 1)) >> (8 - skipped)) % 256;
    return colours === WHITE_IS_ZERO ? 255 - value : value;
  };
  const step = colours === RGB ? 1 : 0;
  return drawPicture(size, (x, y) => [
    level(x * samples, y),
    level(x * samples + step, y),
    level(x * samples + 2 * step, y),
  ]);
}
