/** Turns a buffer from a board into a picture, and says what went wrong with it. */

import { CeuError } from '../../base/errors.js';
import { isFault } from '../../base/finding.js';
import { type Checked, option } from '../../base/options.js';
import * as values from '../../base/values.js';
import { pixelFormat } from '../../pipeline/formats.js';
import { formatSize, type Size } from '../../pipeline/geometry.js';
import { drawPicture, type Picture } from '../../pipeline/picture.js';
import * as pixelValues from '../../pipeline/values.js';
import { RAW_BYTES, rawDump, readBuffer } from '../../readers/buffers/buffer.js';
import { type PictureKind, pictureKindOf } from '../../readers/pictures/kind.js';
import { diagnoseJpeg, holdsJpeg } from './jpeg.js';
import { lossFindings } from './losses.js';
import { lostEvidence } from './picture/inexact.js';
import { viewPicture } from './picture/view-picture.js';
import type { Subject, ViewRequest, ViewResult } from './result.js';
import { LARGEST_SIDE } from './usual-sizes.js';
import { viewFrame } from './view-frame.js';

export type { Subject, ViewResult } from './result.js';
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

/** Of a PNG, a BMP or a JPEG, as `Codecs` has one. */
export type PictureDecoder = (bytes: Uint8Array) => Promise<Picture>;

const BLANK_SIZE = { width: 160, height: 120 };

async function viewJpeg({ dump, name, size, guess }: Subject, decode: PictureDecoder): Promise<ViewResult> {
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

function checkSize(size: Size): void {
  if ([size.width, size.height].every((side) => Number.isInteger(side) && side >= 1 && side <= LARGEST_SIDE))
    return;
  throw new CeuError(`the size must be from 1x1 to ${LARGEST_SIDE}x${LARGEST_SIDE}, not ${formatSize(size)}`);
}

export async function viewDump(subject: Subject, decode: PictureDecoder): Promise<ViewResult> {
  const { dump, format, size, guess } = subject;
  if (size) checkSize(size);
  if (format?.fourcc === 'JPEG' || (guess && holdsJpeg(dump.bytes))) return viewJpeg(subject, decode);
  return viewFrame(subject);
}

async function viewPictureFile(
  bytes: Uint8Array,
  kind: PictureKind,
  stated: ViewRequest,
  decode: PictureDecoder,
): Promise<ViewResult> {
  const { name, guess } = stated;
  if (!guess)
    throw new CeuError(
      `${name} is a ${kind} file already; add --guess to find what went wrong with the frame in it`,
    );
  const picture = await decode(bytes).catch((error: Error) => {
    throw error instanceof CeuError
      ? error
      : new CeuError(`cannot read ${name} as a picture: ${error.message}`);
  });
  checkSize(picture);
  return viewPicture(picture, kind, stated);
}

/** A sound JPEG is either a camera's own frame, or a picture of a frame in some other format. */
function asPictureToo(result: ViewResult, stated: ViewRequest): ViewResult {
  const { picture } = result;
  const isScreenshot = stated.format !== undefined;
  const isSound = result.findings.every(({ rule }) => isScreenshot && rule === 'size-differs');
  if (!isSound || Math.max(picture.width, picture.height) > LARGEST_SIDE) return result;
  const shown = viewPicture(picture, 'JPEG', stated);
  if (isScreenshot || shown.findings.some(isFault)) return shown;
  const remark = `as a camera's JPEG it is sound; if it only shows a frame, ${lostEvidence('the picture was compressed')}`;
  return { ...result, remarks: [...result.remarks, remark] };
}

/** `bytes` are those of a file: the buffer itself, any text that holds one, or a picture of it. */
export async function viewBuffer(
  { bytes, name }: { readonly bytes: Uint8Array; readonly name: string },
  { size, stride, guess, binary, format, range }: Checked<typeof VIEW_OPTIONS>,
  decode: PictureDecoder,
): Promise<ViewResult> {
  const stated = {
    name,
    size,
    stride,
    guess,
    range,
    format: format === undefined ? undefined : pixelFormat(format),
  };
  if (bytes.length === 0) throw new CeuError(`${name} is empty`);
  const kind = binary ? undefined : pictureKindOf(bytes);
  if (kind) return viewPictureFile(bytes, kind, stated, decode);
  const dump = binary ? rawDump(bytes) : readBuffer(bytes, name);
  const remarks = [...dump.remarks, ...(dump.leftOut ? [dump.leftOut] : [])];
  const result = await viewDump({ ...stated, dump: { ...dump, remarks } }, decode);
  const mayBePicture =
    result.format === 'JPEG' && stated.format?.fourcc !== 'JPEG' && dump.form === RAW_BYTES && !binary;
  return mayBePicture ? asPictureToo(result, stated) : result;
}
