/** Where a camera's bytes come from: a scene that it renders, or bytes that the user supplies. */

import { arena, type Block } from '../../pipeline/arena.js';
import { indexOfBytes } from '../../pipeline/bytes.js';
import { type WordEncoding, writeWord } from '../../pipeline/encodings.js';
import { CeuError, element } from '../../pipeline/errors.js';
import { formatSize, movedInside, type Rect, type Size } from '../../pipeline/geometry.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import { pixelAt } from '../../pipeline/picture.js';
import { packedStride, type Raster, Resampler } from '../../pipeline/resample.js';
import type { Scene } from '../../pipeline/scene.js';
import type { Signal } from './signal.js';

export type Footage =
  | Scene
  /** Whole frames, one after another, that go on the bus byte for byte. */
  | { readonly raw: Uint8Array }
  /** Frames of any length, such as JPEG files, for a signal whose code is JPEG. */
  | { readonly streams: readonly Uint8Array[] };

/** The settings that a frame is taken with. */
export interface Exposure {
  readonly signal: Signal;
  readonly crop: Rect;
}

/** The stride of a rendered frame, for every code. */
export const rowStride = (signal: Signal): number => packedStride(signal.width);

/** A run of bytes cut wherever one JPEG file ends and the next begins. */
function splitJpegs(bytes: Uint8Array): Uint8Array[] {
  const END_THEN_START = [0xff, 0xd9, 0xff, 0xd8] as const;
  const streams: Uint8Array[] = [];
  let rest = bytes;
  for (let seam = indexOfBytes(rest, END_THEN_START); seam >= 0; seam = indexOfBytes(rest, END_THEN_START)) {
    streams.push(rest.subarray(0, seam + 2));
    rest = rest.subarray(seam + 2);
  }
  return [...streams, rest];
}

/** Keeps the bytes of one frame in the arena, and makes them again only when they would differ. */
export class FrameStore {
  private canvas: { readonly block: Block; moment: number | undefined } | undefined;
  private frame:
    | { readonly block: Block; readonly exposure: Exposure; moment: number | undefined }
    | undefined;
  private resampler: Resampler | undefined;
  private streamList: readonly Uint8Array[] | undefined;

  constructor(
    private readonly footage: Footage,
    private readonly bounds: Rect,
    private readonly runner: JobRunner,
  ) {}

  /** The frames of a JPEG signal. A scene has none, since encoding is the workbench's job. */
  get streams(): readonly Uint8Array[] {
    const { footage } = this;
    this.streamList ??=
      'streams' in footage ? footage.streams : 'raw' in footage ? splitJpegs(footage.raw) : [];
    return this.streamList;
  }

  /** The address of the frame that shows `time`, in frames. */
  render(exposure: Exposure, time: number): number {
    const { signal } = exposure;
    const { footage } = this;
    const { encoding } = signal.code;
    if (encoding.kind === 'jpeg') {
      const index = Math.floor(time) % this.streams.length;
      return this.keep(exposure, index, (block) =>
        arena.view(block).fill(0).set(element(this.streams, index)),
      );
    }
    if ('streams' in footage)
      throw new CeuError(`byte streams need a JPEG signal, not ${signal.code.shortName}`);
    if ('raw' in footage) {
      const index = Math.floor(time) % rawFrameCount(footage.raw, signal);
      return this.keep(exposure, index, (block) => copyRawFrame(footage.raw, index, signal, block));
    }
    const moment = footage.momentAt(time);
    return this.keep(exposure, moment, (block) => {
      const source = this.paint(footage, moment);
      const resampler = this.resamplerFor(exposure);
      if (encoding.kind === 'ycbcr') {
        resampler.run(
          this.runner,
          source,
          { address: block.address, stride: rowStride(signal) },
          encoding.order,
        );
        return;
      }
      arena.borrow(4 * signal.width * signal.height, (pixels) => {
        resampler.run(this.runner, source, { address: pixels.address, stride: 4 * signal.width }, 'RGBA');
        encodeWords(arena.view(pixels), signal, encoding, arena.view(block));
      });
    });
  }

  close(): void {
    this.dropFrame();
    if (this.canvas) arena.free(this.canvas.block);
    this.canvas = undefined;
  }

  private keep(exposure: Exposure, moment: number, make: (block: Block) => void): number {
    if (this.frame?.exposure !== exposure) {
      this.dropFrame();
      const { signal } = exposure;
      // A stream of odd length on a 16-bit bus ends in one byte of padding.
      const longest = signal.code.encoding.kind === 'jpeg' ? longestStream(this.streams) + 1 : 0;
      const block = arena.allocate(longest || rowStride(signal) * (signal.height + 1));
      arena.view(block).fill(0);
      this.frame = { block, exposure, moment: undefined };
    }
    if (this.frame.moment !== moment) make(this.frame.block);
    this.frame.moment = moment;
    return this.frame.block.address;
  }

  private paint(scene: Scene, moment: number): Raster {
    const { width, height } = this.bounds;
    this.canvas ??= { block: arena.allocate(4 * width * height), moment: undefined };
    const { block, moment: previous } = this.canvas;
    const canvas = { width, height, data: arena.view(block), address: block.address };
    if (previous !== moment) scene.paint(canvas, moment, previous, this.runner);
    this.canvas.moment = moment;
    return { address: block.address, stride: 4 * width };
  }

  private resamplerFor({ crop, signal }: Exposure): Resampler {
    // Some sensors' drivers report a crop that overhangs the array by a pixel or two.
    const { left, top, width, height } = movedInside(crop, this.bounds);
    this.resampler ??= new Resampler(
      { left: left - this.bounds.left, top: top - this.bounds.top, width, height },
      signal,
    );
    return this.resampler;
  }

  private dropFrame(): void {
    if (this.frame) arena.free(this.frame.block);
    this.resampler?.close();
    this.frame = undefined;
    this.resampler = undefined;
  }
}

export const longestStream = (streams: readonly Uint8Array[]): number =>
  streams.reduce((longest, stream) => Math.max(longest, stream.length), 0);

function rawFrameCount(raw: Uint8Array, signal: Signal): number {
  const frameBytes = signal.width * signal.height * signal.code.encoding.bytes;
  if (raw.length > 0 && raw.length % frameBytes === 0) return raw.length / frameBytes;
  throw new CeuError(
    `the raw input holds ${raw.length} bytes, which is not a whole number of ${formatSize(signal)} ` +
      `${signal.code.shortName} frames of ${frameBytes} bytes; describe its frames with --signal WxH:CODE`,
  );
}

function copyRawFrame(raw: Uint8Array, index: number, signal: Signal, block: Block): void {
  const length = signal.width * signal.code.encoding.bytes;
  const frame = arena.view(block);
  for (let row = 0, at = index * length * signal.height; row < signal.height; row++, at += length) {
    frame.set(raw.subarray(at, at + length), row * rowStride(signal));
  }
}

function encodeWords(data: Uint8Array, size: Size, encoding: WordEncoding, frame: Uint8Array): void {
  const picture = { width: size.width, height: size.height, data };
  const stride = packedStride(size.width);
  for (let y = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++) {
      writeWord(
        frame,
        y * stride + x * encoding.bytes,
        encoding,
        encoding.encode(pixelAt(picture, x, y), x, y),
      );
    }
  }
}
