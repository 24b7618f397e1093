/** Picture files. The libraries are loaded on first use, since they take longer to load than most commands to run. */
import { CeuError } from '../../pipeline/errors.js';
import type { Picture } from '../../pipeline/picture.js';
import { readBytes } from './input.js';
import { writeOutput } from './output.js';

const MOST_PIXELS = 120e6;
const JPEG_QUALITY = 85;
const PNG_RGB = 2;
const PNG_FILTER_UP = 2;

/** `name` says in an error where the bytes came from. Colour profiles are ignored, and alpha is put over black. */
export async function decodePicture(bytes: Uint8Array, name: string): Promise<Picture> {
  const { default: sharp } = await import('sharp');
  try {
    const { data, info } = await sharp(bytes, {
      ignoreIcc: true,
      autoOrient: true,
      limitInputPixels: MOST_PIXELS,
    })
      .flatten({ background: 'black' })
      .toColourspace('srgb')
      .ensureAlpha()
      .raw()
      .toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, data };
  } catch (error) {
    const [cause] = (error as Error).message.split('\n');
    throw new CeuError(`cannot read ${name} as a picture: ${cause}`);
  }
}

export const loadPicture = async (path: string): Promise<Picture> => decodePicture(readBytes(path), path);

export async function encodePng({ width, height, data }: Picture): Promise<Uint8Array> {
  const { PNG } = await import('pngjs');
  const png = Object.assign(new PNG(), {
    width,
    height,
    data: Buffer.from(data.buffer, data.byteOffset, data.length),
  });
  return PNG.sync.write(png, {
    colorType: PNG_RGB,
    filterType: PNG_FILTER_UP,
    deflateLevel: 6,
    deflateStrategy: 0,
  });
}

export async function savePng(path: string, picture: Picture): Promise<void> {
  writeOutput(path, await encodePng(picture));
}

/** As a camera would: baseline, with its standard tables. */
export async function encodeJpeg({ width, height, data }: Picture): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  return sharp(data, { raw: { width, height, channels: 4 } })
    .jpeg({ quality: JPEG_QUALITY, optimiseCoding: false })
    .toBuffer();
}
