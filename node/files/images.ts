/** Picture files. The libraries are loaded on first use, since they take longer to load than most commands to run. */

import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Sharp } from 'sharp';
import { CeuError } from '../../base/errors.js';
import type { Decoded, Picture } from '../../pipeline/picture.js';
import { pictureKernels, withAlpha } from '../../pipeline/picture-kernels.js';
import { checkPictureSize, MOST_MEGAPIXELS } from '../../readers/pictures/limit.js';
import { decodeDeepTiff, isDeepTiff, tiffDepth } from './formats/deep-tiff.js';
import { decodeNetpbm, isNetpbm, netpbmMaximum } from './formats/netpbm.js';
import { isVideo, readVideo, type Video } from './formats/y4m-reader.js';
import { InputFile } from './input-file.js';
import { writeOutput } from './output.js';

/** Only for finding pictures among other files. The content tells the format. */
export const PICTURE_NAME = /\.(png|jpe?g|webp|tiff?|bmp|p[bgnp]m)$/i;

const JPEG_QUALITY = 85;

const loadSharp = async (): Promise<typeof import('sharp').default> => (await import('sharp')).default;

function inPlainWords({ message }: Error): never {
  if (message.includes('unsupported image format'))
    throw new Error('it is not PNG, JPEG, WebP, TIFF, BMP, PPM, PGM or Y4M, or its first bytes are damaged');
  const [detail = ''] = message.replace(/^Input buffer has /, '').split('\n');
  throw new Error(`it is damaged or cut short (${detail.replace(/[:\s]+$/, '')})`);
}

async function decodeWithSharp(bytes: Uint8Array, failOn: 'error' | 'none'): Promise<Decoded> {
  const sharp = await loadSharp();
  const open = (limitInputPixels: number | false): Sharp =>
    sharp(bytes, { ignoreIcc: true, autoOrient: true, limitInputPixels, failOn });
  const { data, info } = await open(MOST_MEGAPIXELS * 1e6)
    .flatten({ background: 'black' })
    .toColourspace('srgb')
    .raw()
    .toBuffer({ resolveWithObject: true })
    .catch(async (error: Error) => {
      // sharp's own words for too many pixels give neither the size nor the limit.
      checkPictureSize(await open(false).metadata().catch(inPlainWords));
      return inPlainWords(error);
    });
  return { width: info.width, height: info.height, data, channels: 3 };
}

/** As much of a captured frame as can be made out. */
export const decodeDamaged = async (bytes: Uint8Array): Promise<Picture> =>
  withAlpha(await decodeWithSharp(bytes, 'none'));

/**
 * The format is told by the content. `name` says in an error where the bytes came from. Colour profiles are
 * ignored, and alpha is put over black.
 */
export async function decodeFile(bytes: Uint8Array, name: string): Promise<Decoded> {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  try {
    if (file.length === 0) throw new Error('it is empty');
    if (file.toString('latin1', 0, 2) === 'BM') return (await import('./formats/bmp.js')).decodeBmp(file);
    if (isNetpbm(file)) return decodeNetpbm(file);
    if (isDeepTiff(file))
      return await decodeDeepTiff(file, (plain) => decodeWithSharp(plain, 'error').then(withAlpha));
    // Cameras and phones write JPEG files that draw warnings, and are sound all the same.
    return await decodeWithSharp(file, 'error');
  } catch (error) {
    throw new CeuError(`cannot read ${name} as a picture: ${(error as Error).message}`);
  }
}

export const decodePicture = async (bytes: Uint8Array, name: string): Promise<Picture> =>
  withAlpha(await decodeFile(bytes, name));

const PNG_DEPTH_AT = 24;

function hasDeepSamples(file: Buffer): boolean {
  if (file.toString('latin1', 1, 4) === 'PNG') return file[PNG_DEPTH_AT] === 16;
  return isNetpbm(file) ? netpbmMaximum(file) > 255 : tiffDepth(file) > 8;
}

async function decodeRest(file: InputFile): Promise<Decoded> {
  const bytes = file.rest();
  const decoded = await decodeFile(bytes, file.name);
  return hasDeepSamples(bytes) ? { ...decoded, lostBits: true } : decoded;
}

const begun = new Map<string, Promise<Decoded | Video>>();

/** Resolves when files are being decoded on other threads. Whoever loads one next gets the outcome, or the error. */
export async function readAhead(paths: readonly string[]): Promise<void> {
  const sharp = await loadSharp();
  // A second thread copies lines out while the first decodes. sharp has only one with glibc's allocator.
  if (paths.length === 1) sharp.concurrency(Math.max(sharp.concurrency(), 2));
  for (const path of new Set(paths)) {
    const loading = loadPictureOrVideo(path);
    loading.catch(() => {});
    begun.set(path, loading);
  }
  await nextTurn();
  // They will be needed next, and there is nothing else to do meanwhile.
  pictureKernels();
}

/** @internal */
export async function loadPictureOrVideo(path: string): Promise<Decoded | Video> {
  const loading = begun.get(path);
  begun.delete(path);
  if (loading) return loading;
  const file = new InputFile(path);
  let video: Video | undefined;
  try {
    video = isVideo(file) ? readVideo(file) : undefined;
    return video ?? (await decodeRest(file));
  } finally {
    if (!video) file.close();
  }
}

/** A video counts as a picture if it is a file of one frame. */
export async function readDecoded(path: string): Promise<Decoded> {
  const loaded = await loadPictureOrVideo(path);
  if (!('frame' in loaded)) return loaded;
  if (loaded.length === 1) return loaded.frame(0);
  throw new CeuError(
    `${path} is a video, where one picture is needed; take a frame out with ffmpeg -frames:v 1`,
  );
}

/** Decodes two side by side. If both are unreadable, the error is always the first's. */
export async function readBoth([a, b]: readonly [string, string]): Promise<[Decoded, Decoded]> {
  const [first, second] = [readDecoded(a), readDecoded(b)];
  second.catch(() => {});
  return [await first, await second];
}

export const readPicture = async (path: string): Promise<Picture> => withAlpha(await readDecoded(path));

export async function encodePng(picture: Picture): Promise<Uint8Array> {
  return (await import('./formats/png-writer.js')).pngBytes(picture);
}

export async function writePng(path: string, picture: Picture): Promise<void> {
  writeOutput(path, await encodePng(picture));
}

/** As a camera would: baseline, with its standard tables. */
export async function encodeJpeg({ width, height, data }: Picture): Promise<Uint8Array> {
  const sharp = await loadSharp();
  return sharp(data, { raw: { width, height, channels: 4 } })
    .jpeg({ quality: JPEG_QUALITY, optimiseCoding: false })
    .toBuffer();
}
