/** YUV4MPEG2, ffmpeg's plain video: a line of text, then for each frame a line and the planes of Y, Cb and Cr. */

import { CeuError, element } from '../../../base/errors.js';
import { NEUTRAL_CHROMA, ycbcrToRgba } from '../../../pipeline/colour.js';
import { clamp, type Size } from '../../../pipeline/geometry.js';
import { blankPicture, type Picture } from '../../../pipeline/picture.js';
import { checkPictureSize } from '../../../readers/pictures/limit.js';
import { InputFile } from '../input-file.js';

/** Frames that are read when they are wanted. */
export interface Video {
  /** Unknown for a pipe. */
  readonly length: number | undefined;
  /** A pipe cannot go back, so it gives its latest frame for an earlier one, and after its end. */
  frame(index: number): Picture;
}

interface Header extends Size {
  /** The pixels that share a chroma sample. Nothing for grey. */
  readonly block: Size | undefined;
  readonly depth: number;
  readonly hasAlpha: boolean;
  readonly fullRange: boolean;
}

const SIGNATURE = 'YUV4MPEG2';
const FRAME_MARK = 'FRAME';
const LONGEST_LINE = 1024;
const COLOUR_SPACE = /^(mono|411|420|422|444)(?:jpeg|mpeg2|paldv|(alpha)|p?(9|1[0246]))?$/;
const BLOCKS: Readonly<Record<string, Size>> = {
  411: { width: 4, height: 1 },
  420: { width: 2, height: 2 },
  422: { width: 2, height: 1 },
  444: { width: 1, height: 1 },
};

export const isVideo = (file: InputFile): boolean =>
  file.peek(SIGNATURE.length).toString('latin1') === SIGNATURE;

const refusal = (file: InputFile, cause: string): CeuError =>
  new CeuError(`cannot read ${file.name} as Y4M: ${cause}`);

/** Peeks no further than it must, since the next frame of a pipe may be long in coming. */
function readLine(file: InputFile, least: number): string | undefined {
  for (let length = least; length <= LONGEST_LINE; length++) {
    const text = file.peek(length).toString('latin1');
    if (text.length < length) return undefined;
    if (text.endsWith('\n')) return file.read(length).toString('latin1').trimEnd();
  }
  return undefined;
}

function readHeader(file: InputFile): Header {
  const words = readLine(file, SIGNATURE.length)?.split(' ') ?? [];
  const value = (tag: string): string | undefined =>
    words.find((word) => word.startsWith(tag))?.slice(tag.length);
  if (!['W', 'H'].every((tag) => /^\d+$/.test(value(tag) ?? '')))
    throw refusal(file, 'its first line gives no size');
  const size = { width: Number(value('W')), height: Number(value('H')) };
  try {
    checkPictureSize(size);
  } catch (error) {
    throw refusal(file, (error as Error).message);
  }
  const [, sampling, alpha, depth = 8] = COLOUR_SPACE.exec(value('C') ?? '420') ?? [];
  if (!sampling) throw refusal(file, `unknown colour space C${value('C')}; convert it with -pix_fmt yuv420p`);
  // Without a word on it, ffmpeg takes grey as full range and colour as limited.
  const fullRange = (value('XCOLORRANGE=') ?? (sampling === 'mono' ? 'FULL' : 'LIMITED')) === 'FULL';
  return { ...size, block: BLOCKS[sampling], depth: Number(depth), hasAlpha: alpha !== undefined, fullRange };
}

const chromaSamples = ({ width, height, block }: Header): number =>
  block ? Math.ceil(width / block.width) * Math.ceil(height / block.height) : 0;

const frameBytes = (header: Header): number =>
  (header.width * header.height * (header.hasAlpha ? 2 : 1) + 2 * chromaSamples(header)) *
  Math.ceil(header.depth / 8);

/** Like `ycbcrToRgba`, for the samples of JPEG, which go from 0 to 255. */
function fullRangeToRgba(y: number, cb: number, cr: number): number {
  const [blue, red] = [cb - NEUTRAL_CHROMA, cr - NEUTRAL_CHROMA];
  const green = toByte(y - 0.344136 * blue - 0.714136 * red);
  return toByte(y + 1.402 * red) | (green << 8) | (toByte(y + 1.772 * blue) << 16) | (255 << 24);
}

const toByte = (level: number): number => clamp(Math.round(level), 0, 255);

/** BT.601, with chroma repeated, as for a captured frame. */
function decodePlanes(bytes: Buffer, header: Header): Picture {
  const { width, height, block, depth, hasAlpha, fullRange } = header;
  const sample = (at: number): number =>
    depth === 8 ? (bytes[at] ?? 0) : bytes.readUInt16LE(2 * at) >> (depth - 8);
  const [luma, chroma] = [width * height, chromaSamples(header)];
  const toRgba = fullRange ? fullRangeToRgba : ycbcrToRgba;
  const picture = blankPicture(header);
  const pixels = new DataView(picture.data.buffer);
  for (let y = 0, at = 0; y < height; y++) {
    const row = block ? luma + Math.floor(y / block.height) * Math.ceil(width / block.width) : 0;
    for (let x = 0; x < width; x++, at++) {
      const blue = block && row + Math.floor(x / block.width);
      const cb = blue ? sample(blue) : NEUTRAL_CHROMA;
      const cr = blue ? sample(blue + chroma) : NEUTRAL_CHROMA;
      pixels.setInt32(4 * at, toRgba(sample(at), cb, cr), true);
    }
  }
  if (!hasAlpha) return picture;
  const covered = (level: number, at: number): number => (level * sample(3 * luma + (at >> 2))) / 255;
  return { ...picture, data: picture.data.map((level, at) => (at % 4 === 3 ? level : covered(level, at))) };
}

/** Moves to the planes of the next frame, if there is one. Frames count from 0. */
function enterFrame(file: InputFile, index: number): boolean {
  const ended = file.peek(1).length === 0;
  if (ended && index === 0) throw refusal(file, 'it has no frames');
  if (ended || readLine(file, FRAME_MARK.length)?.startsWith(FRAME_MARK)) return !ended;
  throw refusal(file, `frame ${index} does not begin with ${FRAME_MARK}`);
}

function readPlanes(file: InputFile, header: Header, index: number): Buffer {
  const bytes = file.read(frameBytes(header));
  if (bytes.length < frameBytes(header)) throw refusal(file, `frame ${index} is cut short`);
  return bytes;
}

function videoInFile(file: InputFile, header: Header, size: number): Video {
  const offsets: number[] = [];
  while (enterFrame(file, offsets.length)) {
    if (file.position + frameBytes(header) > size)
      throw refusal(file, `frame ${offsets.length} is cut short`);
    offsets.push(file.position);
    file.skip(frameBytes(header));
  }
  // The file is opened for each frame, so that a video needs no closing.
  file.close();
  return {
    length: offsets.length,
    frame(index) {
      const again = new InputFile(file.path, element(offsets, index));
      try {
        return decodePlanes(readPlanes(again, header, index), header);
      } finally {
        again.close();
      }
    },
  };
}

function videoInPipe(file: InputFile, header: Header): Video {
  enterFrame(file, 0);
  let [planes, count, ended] = [readPlanes(file, header, 0), 1, false];
  return {
    length: undefined,
    frame(index) {
      while (!ended && count <= index) {
        ended = !enterFrame(file, count);
        if (ended) file.close();
        else planes = readPlanes(file, header, count++);
      }
      return decodePlanes(planes, header);
    },
  };
}

/** Takes over the file, unless it throws. */
export function readVideo(file: InputFile): Video {
  const header = readHeader(file);
  return file.size === undefined ? videoInPipe(file, header) : videoInFile(file, header, file.size);
}
