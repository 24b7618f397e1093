/** Turns a buffer from a board into a picture, and says what went wrong with it. */

import { CeuError } from '../../base/errors.js';
import type { Finding } from '../../base/finding.js';
import { type Checked, option } from '../../base/options.js';
import * as values from '../../base/values.js';
import { PAIRS_EXCHANGED } from '../../emulator/validator/byte-order.js';
import { type FrameLayout, frameBytes, lineBytes, pixelFormat } from '../../pipeline/formats.js';
import { formatSize, type Size } from '../../pipeline/geometry.js';
import { drawPicture, type Picture } from '../../pipeline/picture.js';
import * as pixelValues from '../../pipeline/values.js';
import { RAW_BYTES, rawDump, readBuffer } from '../../readers/buffers/buffer.js';
import type { Dump } from '../../readers/buffers/dump.js';
import { type BufferDiagnosis, diagnose } from './diagnosis.js';
import { diagnoseJpeg, holdsJpeg } from './jpeg.js';
import type { StatedLayout } from './layouts.js';
import { lossFindings, shortfallFinding } from './losses.js';
import { fallbackReading, plainReading } from './plain.js';
import { type BufferReading, bytesNeeded, draw } from './reading.js';
import { describeGuesses, type ViewGuess } from './view-guess.js';
import { describeLayout } from './words.js';

export { drawGuess, type ViewGuess } from './view-guess.js';

export const VIEW_OPTIONS = {
  size: option('--size <WxH>', pixelValues.size, 'the size of the picture in pixels'),
  format: option('--format <FOURCC>', pixelValues.format, 'the pixel format that the application reads'),
  stride: option(
    '--stride <bytes>',
    values.whole(1, 2 ** 20),
    'bytes from one line to the next (default: no padding)',
  ),
  range: option(
    '--range <range>',
    values.oneOf('range', ['limited', 'full']),
    "of YCbCr: limited (the default), or full as from OmniVision's sensors",
  ),
  guess: option(
    '--guess',
    values.onOrOff,
    'find the size, the format and what went wrong, and show the picture repaired',
  ),
  binary: option('--binary', values.onOrOff, 'take the file as raw bytes, even if it looks like text'),
};

export interface ViewResult {
  /** How the file held the buffer, such as "raw bytes" or "xxd". */
  readonly form: string;
  /** The buffer as memory held it. */
  readonly bytes: Uint8Array;
  /** With `guess`, by the likeliest reading and repaired as far as it can be. */
  readonly picture: Picture;
  /** What an application sees that reads the buffer as stated. It is `picture` itself if that is no different. */
  readonly asRead: Picture;
  readonly format: string;
  readonly stride: number;
  /** The cause comes first. */
  readonly findings: readonly Finding[];
  readonly guesses: readonly ViewGuess[];
  readonly remarks: readonly string[];
}

export type JpegDecoder = (bytes: Uint8Array) => Promise<Picture>;

/** A buffer, and what the user says of it. */
export interface Subject extends StatedLayout {
  readonly dump: Dump;
  readonly name: string;
  readonly guess?: boolean | undefined;
  readonly range?: FrameLayout['range'];
}

const LARGEST_SIDE = 8192;
const BLANK_SIZE = { width: 160, height: 120 };

async function viewJpeg({ dump, name, size, guess }: Subject, decode: JpegDecoder): Promise<ViewResult> {
  const { stream, findings } = diagnoseJpeg(dump.bytes, size);
  const attempt = (bytes: Uint8Array | undefined): Promise<Picture | undefined> =>
    bytes ? decode(bytes).catch(() => undefined) : Promise.resolve(undefined);
  const asRead = guess
    ? await attempt(dump.bytes)
    : await decode(dump.bytes).catch((error: unknown) => {
        const [cause] = findings;
        throw cause
          ? new CeuError(
              `cannot read ${name} as a picture. ${cause.message} See what is left of it with --guess`,
            )
          : error;
      });
  const repaired = guess && findings.length > 0 ? await attempt(stream) : asRead;
  if (!repaired && findings.length === 0)
    throw new CeuError(
      `cannot read ${name} as a picture: its markers are in place, but its header is damaged`,
    );
  const black = repaired && asRead ? asRead : drawPicture(repaired ?? size ?? BLANK_SIZE, () => [0, 0, 0]);
  return {
    form: dump.form,
    bytes: dump.bytes,
    picture: repaired ?? black,
    asRead: asRead ?? black,
    format: 'JPEG',
    stride: 0,
    findings: [...lossFindings(dump, name), ...(guess ? findings : [])],
    guesses: [],
    remarks: [...dump.remarks, ...(repaired ? [] : ['the JPEG cannot be decoded, so the picture is black'])],
  };
}

/** Where the text leaves the order of each pair open, the pixels settle it, and CDOCR is not blamed. */
function withPairsSettled(subject: Subject): Subject {
  const { dump, format } = subject;
  if (!dump.pairsOpen || !format || lineBytes(format, 1) !== 2) return subject;
  if (((diagnose(dump, subject).reading?.swap ?? 0) & PAIRS_EXCHANGED) === 0) return subject;
  const remark =
    'each four digits were read as a little-endian word, since that makes a picture; if your program prints bytes, invert CDOCR.COBS';
  const bytes = dump.bytes.map((byte, at) => dump.bytes[at ^ PAIRS_EXCHANGED] ?? byte);
  return { ...subject, dump: { ...dump, bytes, remarks: [...dump.remarks, remark] } };
}

function remarksOn({ dump: { bytes }, guess, size, format }: Subject, reading: BufferReading): string[] {
  const spare = bytes.length - frameBytes(reading);
  const meant = size && format && { ...size, format, stride: lineBytes(format, size.width) };
  return [
    guess &&
      meant &&
      bytes.length < bytesNeeded(meant) &&
      `the file is too short for ${describeLayout(meant)}: it was cut off, or CDWDR is smaller than a line`,
    spare > 0 && `the last ${spare} bytes are not part of the frame`,
    bytes.every((byte) => byte === bytes[0]) && `every byte is ${bytes[0]}, so no frame was stored here`,
  ].filter((remark) => typeof remark === 'string');
}

const isSameReading = (a: BufferReading, b: BufferReading): boolean =>
  (['format', 'width', 'height', 'stride', 'swap', 'exchanged', 'wiring'] as const).every(
    (key) => a[key] === b[key],
  );

function viewFrame(subject: Subject): ViewResult {
  const { dump, name, guess, range } = subject;
  const diagnosis: BufferDiagnosis | undefined = guess ? diagnose(dump, subject) : undefined;
  const plain = diagnosis ? fallbackReading(subject, diagnosis, name) : plainReading(subject);
  const reading = diagnosis?.reading ?? plain;
  const isShort = dump.bytes.length < bytesNeeded(reading);
  if (isShort && !guess && (dump.form === RAW_BYTES || dump.bytes.length < 0.9 * bytesNeeded(reading))) {
    const held = `${dump.bytes.length} bytes${dump.form === RAW_BYTES ? '' : ` as ${dump.form}`}`;
    throw new CeuError(
      `${name} has ${held}, but ${describeLayout(reading)} needs ${bytesNeeded(reading)}; check the size, the format and the stride`,
    );
  }
  const shortfall = isShort && shortfallFinding(dump, reading);
  const repaired = diagnosis?.repaired ?? dump.bytes;
  const picture = draw(repaired, { ...reading, range });
  return {
    form: dump.form,
    bytes: dump.bytes,
    picture,
    asRead:
      repaired === dump.bytes && isSameReading(plain, reading)
        ? picture
        : draw(dump.bytes, { ...plain, range }),
    format: reading.format.fourcc.trim(),
    stride: reading.stride,
    findings: [
      ...lossFindings(dump, subject.name),
      ...(shortfall ? [shortfall] : (diagnosis?.findings ?? [])),
    ],
    guesses: diagnosis ? describeGuesses(diagnosis, subject) : [],
    remarks: [...dump.remarks, ...(diagnosis?.remarks ?? []), ...remarksOn(subject, reading)],
  };
}

function checkSize(size: Size): void {
  if ([size.width, size.height].every((side) => Number.isInteger(side) && side >= 1 && side <= LARGEST_SIDE))
    return;
  throw new CeuError(`the size must be from 1x1 to ${LARGEST_SIDE}x${LARGEST_SIDE}, not ${formatSize(size)}`);
}

export async function viewDump(subject: Subject, decodeJpeg: JpegDecoder): Promise<ViewResult> {
  const { dump, format, size, guess } = subject;
  if (size) checkSize(size);
  if (format?.fourcc === 'JPEG' || (guess && holdsJpeg(dump.bytes))) return viewJpeg(subject, decodeJpeg);
  return viewFrame(withPairsSettled(subject));
}

/** `bytes` are those of a file: the buffer itself, or any text that holds one. */
export async function viewBuffer(
  { bytes, name }: { readonly bytes: Uint8Array; readonly name: string },
  { size, stride, guess, binary, format, range }: Checked<typeof VIEW_OPTIONS>,
  decodeJpeg: JpegDecoder,
): Promise<ViewResult> {
  const stated = { size, stride, format: format === undefined ? undefined : pixelFormat(format) };
  if (bytes.length === 0) throw new CeuError(`${name} is empty`);
  return viewDump(
    { ...stated, dump: binary ? rawDump(bytes) : readBuffer(bytes, name), name, guess, range },
    decodeJpeg,
  );
}
