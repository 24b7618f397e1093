/** BMP, which sharp does not read. */
import { decode } from 'bmp-ts';
import type { Picture } from '../../../pipeline/picture.js';
import { checkPictureSize, MOST_MEGAPIXELS } from '../../../readers/pictures/limit.js';

const AT = { headerSize: 14, width: 18, height: 22, depth: 28, compression: 30 };
const PLAIN_HEADER = 40;
const UNCOMPRESSED = 0;

/** Masks count only in a file that says it uses them, but the library heeds those of any long header. */
function withoutIdleMasks(file: Buffer): Buffer {
  if (file.readUInt32LE(AT.compression) !== UNCOMPRESSED || file.readUInt16LE(AT.depth) <= 8) return file;
  const copy = Buffer.from(file);
  copy.writeUInt32LE(PLAIN_HEADER, AT.headerSize);
  return copy;
}

const bitsIn = (mask: number): number => mask.toString(2).replaceAll('0', '').length;

export function decodeBmp(file: Buffer): Picture {
  if (file.length < AT.headerSize + PLAIN_HEADER) throw new Error('the file is cut short');
  if (file.readUInt32LE(AT.headerSize) < PLAIN_HEADER)
    throw new Error('it is an OS/2 bitmap; save it as PNG');
  checkPictureSize({ width: file.readInt32LE(AT.width), height: Math.abs(file.readInt32LE(AT.height)) });
  const bitmap = decode(withoutIdleMasks(file), { toRGBA: true, maxResolutionInMP: MOST_MEGAPIXELS });
  const { width, height, data, bitPP } = bitmap;

  // The library pads a short sample with zeros. Repeating its bits keeps white white, as in a captured RGB565 frame.
  const { maskRed, maskGreen, maskBlue, maskAlpha } = bitmap as unknown as Record<string, number | undefined>;
  const depths = [maskRed, maskGreen, maskBlue, maskAlpha].map((mask) =>
    bitPP === 16 && mask ? bitsIn(mask) : 8,
  );
  const sample = (at: number): number => {
    let level = data[at] ?? 0;
    for (let bits = depths[at % 4] ?? 8; bits < 8; bits *= 2) level |= level >> bits;
    return level;
  };
  // Many programs leave alpha at 0 to mean that there is none.
  const hasAlpha = data.some((level, at) => at % 4 === 3 && level > 0);
  for (let at = 0; at < data.length; at += 4) {
    const alpha = hasAlpha ? sample(at + 3) : 255;
    for (let channel = at; channel < at + 3; channel++) data[channel] = (sample(channel) * alpha) / 255;
    data[at + 3] = 255;
  }
  return { width, height, data };
}
