/** PBM, PGM and PPM, as text or binary, which sharp does not read. */
import { drawPicture, type Picture } from '../../../pipeline/picture.js';
import { checkPictureSize } from '../../../readers/pictures/limit.js';
import { decodeText } from '../../../readers/text/encoding.js';

const LARGEST_MAXIMUM = 65535;
const [LF, CR, SPACE, HASH, ZERO, LETTER_P] = [0x0a, 0x0d, 0x20, 0x23, 0x30, 0x50];
const CUT_SHORT = 'the file is cut short';

/** Decimal numbers between white space and comments. */
class Numbers {
  /** Just past the magic number. */
  at = 2;

  constructor(private readonly file: Buffer) {}

  next(mostDigits = Number.POSITIVE_INFINITY): number {
    const { file } = this;
    for (let inComment = false; ; this.at++) {
      const byte = file[this.at];
      if (byte === undefined) throw new Error(CUT_SHORT);
      inComment = byte === HASH || (inComment && byte !== LF && byte !== CR);
      if (!inComment && byte > SPACE) break;
    }
    const start = this.at;
    let value = 0;
    for (; this.at - start < mostDigits; this.at++) {
      const digit = (file[this.at] ?? 0) - ZERO;
      if (digit < 0 || digit > 9) break;
      value = 10 * value + digit;
    }
    if (this.at === start) throw new Error(`there is no number at byte ${start}`);
    return value;
  }
}

/** One white-space byte ends the header. A program that writes CRLF is told by the length of the file. */
function binaryBody(file: Buffer, headerEnd: number, length: number): Buffer {
  const crlf = file[headerEnd] === CR && file[headerEnd + 1] === LF && file.length >= headerEnd + 2 + length;
  const body = file.subarray(headerEnd + (crlf ? 2 : 1));
  if (body.length < length) throw new Error(CUT_SHORT);
  return body;
}

/** A text editor or a Windows shell may have added a byte-order mark, and made the text UTF-16. */
function asPlainBytes(file: Buffer): Buffer {
  return file[0] === LETTER_P && file[1] !== 0 ? file : Buffer.from(decodeText(file).text);
}

export const isNetpbm = (file: Buffer): boolean =>
  /^P[1-6][\s#]/.test(asPlainBytes(file.subarray(0, 8)).toString('latin1'));

/** Of a file that has been decoded. */
export function netpbmMaximum(saved: Buffer): number {
  const file = asPlainBytes(saved);
  if (/^P[14]/.test(file.toString('latin1', 0, 2))) return 1;
  const numbers = new Numbers(file);
  const [, , maximum] = [numbers.next(), numbers.next(), numbers.next()];
  return maximum;
}

export function decodeNetpbm(saved: Buffer): Picture {
  const file = asPlainBytes(saved);
  const kind = Number(file.toString('latin1', 1, 2));
  const [isText, isBitmap, channels] = [kind <= 3, kind % 3 === 1, kind % 3 === 0 ? 3 : 1];
  if (!isText && file !== saved) throw new Error('its binary pixels were saved as text, which spoils them');
  const numbers = new Numbers(file);
  const size = { width: numbers.next(), height: numbers.next() };
  checkPictureSize(size);
  const maximum = isBitmap ? 1 : numbers.next();
  if (maximum < 1 || maximum > LARGEST_MAXIMUM)
    throw new Error(`its maximum value is ${maximum}, not 1 to ${LARGEST_MAXIMUM}`);

  const sampleBytes = maximum > 255 ? 2 : 1;
  const stride = isBitmap ? Math.ceil(size.width / 8) : size.width * channels * sampleBytes;
  const body = isText ? file : binaryBody(file, numbers.at, stride * size.height);
  const sample = (column: number, y: number): number => {
    if (isText) return isBitmap ? numbers.next(1) : numbers.next();
    if (isBitmap) return ((body[y * stride + (column >> 3)] ?? 0) >> (7 - (column % 8))) % 2;
    const at = y * stride + column * sampleBytes;
    return sampleBytes === 2 ? body.readUInt16BE(at) : (body[at] ?? 0);
  };
  const level = (column: number, y: number): number => {
    const value = sample(column, y);
    if (value > maximum) throw new Error(`row ${y} has the value ${value}, above the maximum of ${maximum}`);
    // In a bitmap, 1 is ink.
    return Math.round((255 * (isBitmap ? 1 - value : value)) / maximum);
  };
  return drawPicture(size, (x, y) => {
    const first = level(channels * x, y);
    return channels === 1 ? [first, first, first] : [first, level(3 * x + 1, y), level(3 * x + 2, y)];
  });
}
