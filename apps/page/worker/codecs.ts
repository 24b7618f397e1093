/** Image formats, by the browser's own decoders and encoders. */

import { CeuError } from '../../../base/errors.js';
import type { Picture } from '../../../pipeline/picture.js';
import { checkPictureSize } from '../../../readers/pictures/limit.js';
import type { Codecs } from '../../../workbench/codecs.js';

const JPEG_QUALITY = 0.85;
const OPAQUE = 255;
const PNG = { signature: 0x89504e47, width: 16, height: 20, headerEnd: 24 };

function contextOf(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('this browser has no canvas of that size');
  return context;
}

function drawnPixels(bitmap: ImageBitmap): Uint8Array {
  const { width, height } = bitmap;
  const context = contextOf(width, height);
  context.fillRect(0, 0, width, height);
  context.drawImage(bitmap, 0, 0);
  return new Uint8Array(context.getImageData(0, 0, width, height).data.buffer);
}

/** A canvas rounds a translucent pixel to the nearest level, where the command rounds it down. */
async function exactPixels(bitmap: ImageBitmap): Promise<Uint8Array | undefined> {
  if (typeof VideoFrame === 'undefined') return undefined;
  const frame = new VideoFrame(bitmap, { timestamp: 0 });
  try {
    const { format } = frame;
    if (format !== 'RGBA' && format !== 'BGRA') return undefined;
    const data = new Uint8Array(frame.allocationSize());
    await frame.copyTo(data);
    const [red, blue] = [format.indexOf('R'), format.indexOf('B')];
    const view = new DataView(data.buffer);
    for (let at = 0; at < data.length; at += 4) {
      const alpha = view.getUint8(at + 3);
      const overBlack = (place: number): number => Math.floor((view.getUint8(at + place) * alpha) / OPAQUE);
      view.setInt32(
        at,
        overBlack(red) | (overBlack(1) << 8) | (overBlack(blue) << 16) | (OPAQUE << 24),
        true,
      );
    }
    return data;
  } finally {
    frame.close();
  }
}

async function decode(file: Blob): Promise<Picture> {
  if (file.size === 0) throw new Error('it is empty');
  // A small PNG file can hold a vast picture.
  const head = new DataView(await file.slice(0, PNG.headerEnd).arrayBuffer());
  const isPng = head.byteLength === PNG.headerEnd && head.getUint32(0) === PNG.signature;
  if (isPng) checkPictureSize({ width: head.getUint32(PNG.width), height: head.getUint32(PNG.height) });
  const bitmap = await createImageBitmap(file, {
    colorSpaceConversion: 'none',
    premultiplyAlpha: 'none',
  }).catch(() => {
    throw new Error(
      isPng ? 'it is damaged or cut short' : 'it is not PNG, JPEG, WebP or BMP, or it is damaged',
    );
  });
  try {
    const { width, height } = bitmap;
    checkPictureSize({ width, height });
    return {
      width,
      height,
      data: (isPng && (await exactPixels(bitmap).catch(() => undefined))) || drawnPixels(bitmap),
    };
  } finally {
    bitmap.close();
  }
}

/** Colour profiles are ignored, and alpha is put over black. */
export const decodePicture = (file: Blob, name: string): Promise<Picture> =>
  decode(file).catch(({ message }: Error) => {
    throw new CeuError(`cannot read ${name} as a picture: ${message}`);
  });

/** A browser takes no bytes that lie in the emulator's shared memory. */
const blobOf = (bytes: Uint8Array): Blob => new Blob([new Uint8Array(bytes)]);

async function encode({ width, height, data }: Picture, options: ImageEncodeOptions): Promise<Uint8Array> {
  const context = contextOf(width, height);
  context.putImageData(new ImageData(new Uint8ClampedArray(data), width), 0, 0);
  return new Uint8Array(await (await context.canvas.convertToBlob(options)).arrayBuffer());
}

export const codecs: Codecs = {
  decodeJpeg: (bytes) => decode(blobOf(bytes)),
  encodeJpeg: (picture) => encode(picture, { type: 'image/jpeg', quality: JPEG_QUALITY }),
  encodePng: (picture) => encode(picture, { type: 'image/png' }),
};
