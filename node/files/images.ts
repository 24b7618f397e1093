/** Picture files. The libraries are loaded on first use, since they take longer to load than most commands to run. */

import type { PNG } from 'pngjs';
import { CeuError } from '../../pipeline/errors.js';
import type { Picture } from '../../pipeline/picture.js';
import { checkPictureSize } from '../../readers/pictures/limit.js';
import { decodeDeepTiff, isDeepTiff } from './formats/deep-tiff.js';
import { decodeNetpbm, isNetpbm } from './formats/netpbm.js';
import { isVideo, readVideo, type Video } from './formats/y4m-reader.js';
import { InputFile } from './input-file.js';
import { writeOutput } from './output.js';

const JPEG_QUALITY = 85;
const PNG_RGB = 2;
const PNG_FILTER_UP = 2;
/** On photographs, zlib's usual level 6 takes several times as long to save a tenth. */
const DEFLATE_LEVEL = 2;

function inPlainWords({ message }: Error): never {
  if (message.includes('unsupported image format'))
    throw new Error('it is not PNG, JPEG, WebP, TIFF, BMP, PPM, PGM or Y4M, or its first bytes are damaged');
  const [detail = ''] = message.replace(/^Input buffer has /, '').split('\n');
  throw new Error(`it is damaged or cut short (${detail.replace(/[:\s]+$/, '')})`);
}

async function decodeWithSharp(bytes: Uint8Array, failOn: 'error' | 'none'): Promise<Picture> {
  const { default: sharp } = await import('sharp');
  const image = sharp(bytes, { ignoreIcc: true, autoOrient: true, limitInputPixels: false, failOn });
  checkPictureSize(await image.metadata().catch(inPlainWords));
  const { data, info } = await image
    .flatten({ background: 'black' })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch(inPlainWords);
  return { width: info.width, height: info.height, data };
}

/** As much of a captured frame as can be made out. */
export const decodeDamaged = (bytes: Uint8Array): Promise<Picture> => decodeWithSharp(bytes, 'none');

/**
 * The format is told by the content. `name` says in an error where the bytes came from. Colour profiles are
 * ignored, and alpha is put over black.
 */
export async function decodePicture(bytes: Uint8Array, name: string): Promise<Picture> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    if (file.length === 0) throw new Error('it is empty');
    if (file.toString('latin1', 0, 2) === 'BM') return (await import('./formats/bmp.js')).decodeBmp(file);
    if (isNetpbm(file)) return decodeNetpbm(file);
    if (isDeepTiff(file)) return await decodeDeepTiff(file, (plain) => decodeWithSharp(plain, 'error'));
    // Cameras and phones write JPEG files that draw warnings, and are sound all the same.
    return await decodeWithSharp(file, 'error');
  } catch (error) {
    throw new CeuError(`cannot read ${name} as a picture: ${(error as Error).message}`);
  }
}

/** @internal */
export async function loadPictureOrVideo(path: string): Promise<Picture | Video> {
  const file = new InputFile(path);
  let video: Video | undefined;
  try {
    video = isVideo(file) ? readVideo(file) : undefined;
    return video ?? (await decodePicture(file.rest(), file.name));
  } finally {
    if (!video) file.close();
  }
}

/** A video counts as a picture if it is a file of one frame. */
export async function readPicture(path: string): Promise<Picture> {
  const loaded = await loadPictureOrVideo(path);
  if (!('frame' in loaded)) return loaded;
  if (loaded.length === 1) return loaded.frame(0);
  throw new CeuError(
    `${path} is a video, where one picture is needed; take a frame out with ffmpeg -frames:v 1`,
  );
}

/** pngjs can drop alpha itself, but that takes it longer than all the rest. */
function withoutAlpha({ data }: Picture): Buffer {
  const rgb = Buffer.allocUnsafe((3 * data.length) / 4 + 1);
  const source = new DataView(data.buffer, data.byteOffset, data.length);
  const target = new DataView(rgb.buffer, rgb.byteOffset, rgb.length);
  // Each pixel overwrites the alpha of the one before.
  for (let from = 0, to = 0; from < data.length; from += 4, to += 3)
    target.setInt32(to, source.getInt32(from, true), true);
  return rgb.subarray(0, -1);
}

export async function encodePng(picture: Picture): Promise<Uint8Array> {
  const { sync } = (await import('pngjs')).PNG;
  return sync.write({ width: picture.width, height: picture.height, data: withoutAlpha(picture) } as PNG, {
    inputColorType: PNG_RGB,
    colorType: PNG_RGB,
    filterType: PNG_FILTER_UP,
    deflateLevel: DEFLATE_LEVEL,
    deflateStrategy: 0,
  });
}

export async function writePng(path: string, picture: Picture): Promise<void> {
  writeOutput(path, await encodePng(picture));
}

/** As a camera would: baseline, with its standard tables. */
export async function encodeJpeg({ width, height, data }: Picture): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(data, { raw: { width, height, channels: 4 } })
    .jpeg({ quality: JPEG_QUALITY, optimiseCoding: false })
    .toBuffer();
}
