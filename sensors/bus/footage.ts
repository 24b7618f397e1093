/** Where a camera's bytes come from: a scene that it renders, or bytes that the user supplies. */

import { indexOfBytes } from '../../base/bytes.js';
import { CeuError, element } from '../../base/errors.js';
import { arena, type Block } from '../../pipeline/arena.js';
import { formatSize, movedInside, type Rect, rectOf, type Size, sizeOf } from '../../pipeline/geometry.js';
import type { JobRunner } from '../../pipeline/jobs.js';
import { packedStride, type Raster, Resampler } from '../../pipeline/resample.js';
import { Easel, type Scene } from '../../pipeline/scene.js';
import { type Look, pack, packWords, withPixels } from './develop.js';
import { encodeJpeg } from './jpeg-encoder.js';
import { framed } from './jpeg-framing.js';
import { bytesPerClock, dataClocks, type Signal } from './signal.js';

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
  /** Only a sensor at register level has one. */
  readonly look?: Look;
}

/** For each byte that is sent, the byte that arrives on D7 to D0. */
export type PinMap = ArrayLike<number>;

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

const UPRIGHT: Look = { mirror: false, flip: false };

interface RenderedFrame {
  readonly block: Block;
  readonly exposure: Exposure;
  /** What the block holds: a moment of the footage or a stream, and the miswirings that it went through. */
  made: readonly unknown[];
}

/** Keeps the bytes of one frame in the arena, and makes them again only when they would differ. */
export class FrameStore {
  private readonly easel = new Easel();
  private frame: RenderedFrame | undefined;
  private resampler: Resampler | undefined;
  private streamList: readonly Uint8Array[] | undefined;
  private encoded:
    | { readonly exposure: Exposure; readonly moment: number; readonly stream: Uint8Array }
    | undefined;

  constructor(
    private readonly footage: Footage,
    private readonly bounds: Rect,
    private readonly runner: JobRunner,
  ) {}

  /** The JPEG frames that the footage brings with it. A scene has none. */
  get streams(): readonly Uint8Array[] {
    const { footage } = this;
    if ('streams' in footage) return footage.streams;
    this.streamList ??= 'raw' in footage ? splitJpegs(footage.raw) : [];
    return this.streamList;
  }

  /** The bytes of the JPEG frame that shows `time`. Only a sensor at register level encodes a scene itself. */
  streamAt(exposure: Exposure, time: number): Uint8Array {
    const { footage, streams } = this;
    const { signal, look } = exposure;
    if (streams.length > 0) return element(streams, Math.floor(time) % streams.length);
    if (!look?.jpeg || !('paint' in footage))
      throw new CeuError(
        'a JPEG signal needs encoded frames: make the board with openBoard(), or give it streams',
      );
    const { jpeg } = look;
    const moment = footage.momentAt(time);
    if (this.encoded?.exposure !== exposure || this.encoded.moment !== moment) {
      const array = () => this.paint(footage, moment);
      const file = withPixels(this.runner, { ...exposure, look }, array, (pixels) =>
        encodeJpeg(pixels, jpeg.scale),
      );
      this.encoded = { exposure, moment, stream: framed(file, jpeg, dataClocks(signal) * signal.height) };
    }
    return this.encoded.stream;
  }

  /** The address of a copy of a stream. One of odd length on a 16-bit bus ends in a byte of padding. */
  hold(exposure: Exposure, stream: Uint8Array, miswirings: readonly PinMap[]): number {
    const length = Math.max(stream.length, longestStream(this.streams)) + 1;
    return this.keep(exposure, length, stream, miswirings, (block) => {
      arena.clear(block);
      arena.view(block).set(stream);
    });
  }

  /** The address of the frame that shows `time`, in frames. */
  render(exposure: Exposure, time: number, miswirings: readonly PinMap[]): number {
    const { signal } = exposure;
    const { footage } = this;
    const length = rowStride(signal) * (signal.height + 1);
    if ('streams' in footage)
      throw new CeuError(`byte streams need a JPEG signal, not ${signal.code.shortName}`);
    if ('raw' in footage) {
      const index = Math.floor(time) % rawFrameCount(footage.raw, signal);
      return this.keep(exposure, length, index, miswirings, (block) =>
        copyRawFrame(footage.raw, index, signal, block),
      );
    }
    const moment = footage.momentAt(time);
    return this.keep(exposure, length, moment, miswirings, (block, held) => {
      const changes = typeof held === 'number' ? footage.changes?.(this.bounds, moment, held) : undefined;
      this.shoot(exposure, () => this.paint(footage, moment), block, changes);
    });
  }

  close(): void {
    this.dropFrame();
    this.easel.close();
  }

  /** With `changes`, the block is right already but for those parts of the array. */
  private shoot(
    exposure: Exposure,
    array: () => Raster & Size,
    block: Block,
    changes?: readonly Rect[],
  ): void {
    const { signal, look } = exposure;
    const { encoding } = signal.code;
    const stride = rowStride(signal);
    if (look || signal.range === 'full') {
      const shot = look ? { ...exposure, look } : { signal, crop: this.regionOf(exposure), look: UPRIGHT };
      withPixels(this.runner, shot, array, (pixels) => pack(pixels, encoding, arena.view(block), stride));
      return;
    }
    this.resampler ??= new Resampler(this.regionOf(exposure), signal);
    const [source, resampler] = [array(), this.resampler];
    if (encoding.kind === 'ycbcr') {
      for (const part of changes?.map((changed) => resampler.reachOf(changed)) ?? [rectOf(signal)])
        resampler.run(this.runner, source, { address: block.address, stride }, encoding.order, part);
    } else if (encoding.kind !== 'jpeg') {
      arena.borrow(4 * signal.width * signal.height, (pixels) => {
        resampler.run(this.runner, source, { address: pixels.address, stride: 4 * signal.width }, 'RGBA');
        packWords({ ...sizeOf(signal), data: arena.view(pixels) }, encoding, arena.view(block), stride);
      });
    }
  }

  private keep(
    exposure: Exposure,
    length: number,
    content: unknown,
    miswirings: readonly PinMap[],
    /** It is told what the block holds, unless miswired pins have altered that. */
    make: (block: Block, held: unknown) => void,
  ): number {
    if (this.frame?.exposure !== exposure || this.frame.block.length < length) {
      this.dropFrame();
      this.frame = { block: arena.allocate(length), exposure, made: [] };
      arena.clear(this.frame.block);
    }
    const { block, made } = this.frame;
    const wanted = [content, ...miswirings];
    if (wanted.length === made.length && wanted.every((part, index) => part === made[index]))
      return block.address;
    make(block, made.length === 1 ? made[0] : undefined);
    const [bytes, step] = [arena.view(block), bytesPerClock(exposure.signal)];
    for (const map of exposure.look?.pins ? [exposure.look.pins, ...miswirings] : miswirings)
      for (let at = 0; at < bytes.length; at += step) bytes[at] = map[bytes[at] ?? 0] ?? 0;
    this.frame.made = wanted;
    return block.address;
  }

  private paint(scene: Scene, moment: number): Raster & Size {
    const { address, width, height } = (scene.easel ?? this.easel).show(
      scene,
      this.bounds,
      moment,
      this.runner,
    );
    return { address, stride: 4 * width, width, height };
  }

  private regionOf({ crop }: Exposure): Rect {
    // Some sensors' drivers report a crop that overhangs the array by a pixel or two.
    const { left, top, width, height } = movedInside(crop, this.bounds);
    return { left: left - this.bounds.left, top: top - this.bounds.top, width, height };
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
