/**
 * The boundary to `assembly/pictures.ts`. Pictures lie outside the arena, so they pass through it in bands that
 * stay in the processor's cache.
 */
import { arena } from './arena.js';
import { alignUp } from './geometry.js';
import { kernelModule } from './kernels.js';
import { blankPicture, type Decoded, type Picture } from './picture.js';

/** Each does one line of `width` pixels, and takes addresses in the arena. */
interface PictureKernels {
  /** RGB to RGBA. */
  addAlpha(source: number, target: number, width: number): void;
  /** To RGBA. Luma bytes are `step` apart, and chroma comes half as often. `matrix` is a `YcbcrMatrix`. */
  ycbcrLine(
    luma: number,
    blue: number,
    red: number,
    step: number,
    target: number,
    width: number,
    ...matrix: number[]
  ): void;
  /** From two lines of RGBA to their difference as RGB. */
  subtractLine(line: number, above: number, target: number, width: number): void;
  /**
   * Gives the largest error. Each pixel's errors are ORed into its word of `columns`, and the two doubles at `totals`
   * gain the pixels that differ and the sum of the squared errors.
   */
  compareLine(
    a: number,
    channelsOfA: number,
    b: number,
    channelsOfB: number,
    width: number,
    columns: number,
    totals: number,
  ): number;
}

const BAND_BYTES = 128 * 1024;
/** For the last vectors of a line. */
const OVERHANG = 64;

let bound: PictureKernels | undefined;

export function pictureKernels(): PictureKernels {
  bound ??= new WebAssembly.Instance(kernelModule(), { env: { memory: arena.memory } })
    .exports as unknown as PictureKernels;
  return bound;
}

/** Lends room of each size, and gives the addresses. */
export function withRoom<const Sizes extends readonly number[], Result>(
  sizes: Sizes,
  use: (addresses: { readonly [Index in keyof Sizes]: number }) => Result,
): Result {
  const blocks = sizes.map((size) => arena.allocate(size + OVERHANG));
  try {
    return use(blocks.map(({ address }) => address) as { [Index in keyof Sizes]: number });
  } finally {
    for (const block of blocks) arena.free(block);
  }
}

/** Shared memory is copied a word at a time only if both ends are aligned alike, so a band is a multiple of eight lines. */
export const linesPerBand = (lineBytes: number, lines: number): number =>
  Math.min(alignUp(Math.ceil(BAND_BYTES / Math.max(lineBytes, 1)), 8), Math.max(lines, 1));

export function* bandsOf(lines: number, band: number): Generator<readonly [first: number, end: number]> {
  for (let first = 0; first < lines; first += band) yield [first, Math.min(first + band, lines)];
}

/** Copies lines of a picture into the arena as they are. */
export function stageLines(
  { width, data, channels = 4 }: Decoded,
  first: number,
  end: number,
  address: number,
): void {
  arena.bytes.set(data.subarray(first * width * channels, end * width * channels), address);
}

/** Copies lines of a picture into the arena as RGBA. */
export function stageWithAlpha(picture: Decoded, first: number, end: number, address: number): void {
  if (picture.channels !== 3) {
    stageLines(picture, first, end, address);
    return;
  }
  const pixels = (end - first) * picture.width;
  withRoom([3 * pixels + 8], ([room]) => {
    const source = room + ((picture.data.byteOffset + 3 * first * picture.width) % 8);
    stageLines(picture, first, end, source);
    pictureKernels().addAlpha(source, address, pixels);
  });
}

/** Fills `output`, which has `lines` lines, from what `make` puts in the arena for each band of them. */
export function collectBands(
  output: Uint8Array,
  lines: number,
  make: (first: number, end: number, address: number) => void,
): void {
  if (output.length === 0) return;
  const lineBytes = output.length / lines;
  const band = linesPerBand(lineBytes, lines);
  withRoom([band * lineBytes], ([address]) => {
    for (const [first, end] of bandsOf(lines, band)) {
      make(first, end, address);
      output.set(arena.view({ address, length: (end - first) * lineBytes }), first * lineBytes);
    }
  });
}

export function withAlpha(decoded: Decoded): Picture {
  const { width, height, data } = decoded;
  if (decoded.channels !== 3) return { width, height, data };
  const picture = blankPicture(decoded);
  collectBands(picture.data, height, (first, end, address) => stageWithAlpha(decoded, first, end, address));
  return picture;
}
