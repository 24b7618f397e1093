/** Captured frames as YUV4MPEG2, which ffplay plays. YCbCr and grey samples go in exactly as memory holds them. */

import { CeuError } from '../../../base/errors.js';
import { NEUTRAL_CHROMA } from '../../../pipeline/colour.js';
import { chromaLines, type FrameLayout } from '../../../pipeline/formats.js';
import { formatSize, type Size } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { frameClocks, type Signal } from '../../../sensors/bus/signal.js';
import { OutputFile } from '../output.js';

interface Planes {
  readonly colourSpace: '420mpeg2' | '422' | '444' | 'mono';
  readonly fullRange: boolean;
  readonly planes: readonly Uint8Array[];
}

const LARGEST_INT = 2 ** 31 - 1;
const INTERLACING = { TB: 't', BT: 'b' };
/** BT.601 at full range: the weights of red, green and blue, and the offset. */
const RGB_TO_YCBCR = [
  [0.299, 0.587, 0.114, 0],
  [-0.168736, -0.331264, 0.5, NEUTRAL_CHROMA],
  [0.5, -0.418688, -0.081312, NEUTRAL_CHROMA],
] as const;

/** Every `step`th byte of some lines. */
function gather(
  raw: Uint8Array,
  first: number,
  step: number,
  stride: number,
  { width, height }: Size,
): Uint8Array {
  const plane = new Uint8Array(width * height);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, from = first + y * stride; x < width; x++, from += step) plane[to++] = raw[from] ?? 0;
  }
  return plane;
}

/** Nothing for a format that Y4M does not have. */
function storedPlanes(raw: Uint8Array, layout: FrameLayout): Planes | undefined {
  const { format, stride, height } = layout;
  const width = Math.ceil(layout.width / 2);
  const fullRange = layout.range === 'full';
  if (format.planar) {
    const size = { width, height: chromaLines(format, height) };
    const chroma = (format.redFirst ? [1, 0] : [0, 1]).map((at) =>
      gather(raw, stride * height + at, 2, stride, size),
    );
    const planes = [gather(raw, 0, 1, stride, layout), ...chroma];
    return { colourSpace: format.halveChroma ? '420mpeg2' : '422', fullRange, planes };
  }
  const { encoding } = format;
  if (encoding.kind === 'ycbcr') {
    const chroma = ['U', 'V'].map((name) =>
      gather(raw, encoding.order.indexOf(name), 4, stride, { width, height }),
    );
    const planes = [gather(raw, encoding.order.indexOf('Y'), 2, stride, layout), ...chroma];
    return { colourSpace: '422', fullRange, planes };
  }
  if (encoding.kind !== 'grey' || encoding.bytes !== 1) return undefined;
  return { colourSpace: 'mono', fullRange: true, planes: [gather(raw, 0, 1, stride, layout)] };
}

function convertedPlanes({ data }: Picture): Planes {
  const planes = RGB_TO_YCBCR.map(([red, green, blue, offset]) => {
    const plane = new Uint8ClampedArray(data.length / 4);
    for (let at = 0; at < data.length; at += 4)
      plane[at / 4] =
        red * (data[at] ?? 0) + green * (data[at + 1] ?? 0) + blue * (data[at + 2] ?? 0) + offset;
    return new Uint8Array(plane.buffer);
  });
  return { colourSpace: '444', fullRange: true, planes };
}

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

function frameRate(signal: Signal): string {
  const terms = [signal.pixelClock, frameClocks(signal)] as const;
  const divisor = Math.max(commonDivisor(...terms), terms[1] / LARGEST_INT);
  return terms.map((term) => Math.max(Math.floor(term / divisor), 1)).join(':');
}

export class VideoWriter {
  readonly file: OutputFile;
  private size: Size | undefined;

  constructor(path: string) {
    this.file = new OutputFile(path);
  }

  /** `picture` is asked only for RGB, Bayer, 10-bit and JPEG frames. */
  async add(
    raw: Uint8Array,
    layout: FrameLayout,
    signal: Signal,
    picture: () => Promise<Picture>,
  ): Promise<void> {
    const { colourSpace, fullRange, planes } = storedPlanes(raw, layout) ?? convertedPlanes(await picture());
    if (!this.size) {
      const scan = signal.fields ? INTERLACING[signal.fields] : 'p';
      const tags = `F${frameRate(signal)} I${scan} A1:1 C${colourSpace} XCOLORRANGE=${fullRange ? 'FULL' : 'LIMITED'}`;
      this.file.write(`YUV4MPEG2 W${layout.width} H${layout.height} ${tags}\n`);
      this.size = layout;
    }
    if (planes[0]?.length !== this.size.width * this.size.height)
      throw new CeuError(`a Y4M video has one size, but a frame is not ${formatSize(this.size)}`);
    this.file.write('FRAME\n');
    for (const plane of planes) this.file.write(plane);
  }
}
