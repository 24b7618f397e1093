/** Image formats, by the browser's own decoders and encoders. */

import { CeuError } from '../../../pipeline/errors.js';
import type { Picture } from '../../../pipeline/picture.js';
import { checkPictureSize } from '../../../readers/pictures/limit.js';
import type { Codecs } from '../../../workbench/codecs.js';

const JPEG_QUALITY = 0.85;
const PNG = { signature: 0x89504e47, width: 16, height: 20, headerEnd: 24 };

function contextOf(width: number, height: number): OffscreenCanvasRenderingContext2D {
  const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('this browser has no canvas of that size');
  return context;
}

async function decode(file: Blob): Promise<Picture> {
  if (file.size === 0) throw new Error('it is empty');
  // A small PNG file can hold a vast picture.
  const head = new DataView(await file.slice(0, PNG.headerEnd).arrayBuffer());
  const isPng = head.byteLength === PNG.headerEnd && head.getUint32(0) === PNG.signature;
  if (isPng) checkPictureSize({ width: head.getUint32(PNG.width), height: head.getUint32(PNG.height) });
  const bitmap = await createImageBitmap(file, { colorSpaceConversion: 'none' }).catch(() => {
    throw new Error(
      isPng ? 'it is damaged or cut short' : 'it is not PNG, JPEG, WebP or BMP, or it is damaged',
    );
  });
  try {
    const { width, height } = bitmap;
    checkPictureSize({ width, height });
    const context = contextOf(width, height);
    context.fillRect(0, 0, width, height);
    context.drawImage(bitmap, 0, 0);
    return { width, height, data: new Uint8Array(context.getImageData(0, 0, width, height).data.buffer) };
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
export const blobOf = (bytes: Uint8Array): Blob => new Blob([new Uint8Array(bytes)]);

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
