/**
 * PNG with 8-bit RGB and the Up filter on every line. The libraries filter in JavaScript or load libvips, and either
 * takes longer than the rest of a capture.
 */
import { constants, crc32, deflateSync } from 'node:zlib';
import { arena } from '../../../pipeline/arena.js';
import type { Picture } from '../../../pipeline/picture.js';
import { collectBands, pictureKernels, stageLines, withRoom } from '../../../pipeline/picture-kernels.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const [BIT_DEPTH, COLOUR_RGB, FILTER_UP] = [8, 2, 2];
/** zlib's usual level 6 takes several times as long to save a tenth. */
const FOR_DRAWINGS = { level: 2 };
/** Grain has no repeats worth searching for. */
const FOR_PHOTOGRAPHS = { strategy: constants.Z_RLE };
const SAMPLES = 499;

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const chunk = (type: string, data: Uint8Array): Uint8Array[] => [
  word(data.length),
  Buffer.from(type),
  data,
  word(crc32(data, crc32(type))),
];

function filteredLines(picture: Picture): Uint8Array {
  const { width, height } = picture;
  const [stride, lineBytes] = [4 * width, 1 + 3 * width];
  const filtered = new Uint8Array(lineBytes * height);
  const { subtractLine } = pictureKernels();
  collectBands(filtered, height, (first, end, target) =>
    withRoom([(end - first + 1) * stride], ([above]) => {
      // PNG takes the line above the first as black.
      if (first === 0) arena.bytes.fill(0, above, above + stride);
      stageLines(picture, Math.max(first - 1, 0), end, first === 0 ? above + stride : above);
      for (let line = 0; line < end - first; line++) {
        arena.bytes[target + line * lineBytes] = FILTER_UP;
        subtractLine(
          above + (line + 1) * stride,
          above + line * stride,
          target + line * lineBytes + 1,
          width,
        );
      }
    }),
  );
  return filtered;
}

/** Whether most bytes differ from those above them. */
function isGrainy(filtered: Uint8Array): boolean {
  let unchanged = 0;
  for (let sample = 0; sample < SAMPLES; sample++)
    if (filtered[Math.floor((sample * filtered.length) / SAMPLES)] === 0) unchanged++;
  return unchanged < SAMPLES / 2;
}

export function pngBytes(picture: Picture): Uint8Array {
  const header = Buffer.concat([
    word(picture.width),
    word(picture.height),
    Uint8Array.of(BIT_DEPTH, COLOUR_RGB, 0, 0, 0),
  ]);
  const filtered = filteredLines(picture);
  const effort = isGrainy(filtered) ? FOR_PHOTOGRAPHS : FOR_DRAWINGS;
  const pixels = deflateSync(filtered, { ...effort, chunkSize: 1 << 20 });
  return Buffer.concat([
    SIGNATURE,
    ...chunk('IHDR', header),
    ...chunk('IDAT', pixels),
    ...chunk('IEND', Buffer.of()),
  ]);
}
