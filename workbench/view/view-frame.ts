/** Draws a buffer of pixels, as stated or by the likeliest reading. */
import { CeuError } from '../../base/errors.js';
import { createFinding, type Finding, isFault } from '../../base/finding.js';
import { PAIRS_EXCHANGED } from '../../emulator/validator/byte-order.js';
import { type FrameLayout, frameBytes, lineBytes } from '../../pipeline/formats.js';
import { RAW_BYTES } from '../../readers/buffers/buffer.js';
import { type BufferDiagnosis, diagnose } from './diagnosis.js';
import { FEW_ROWS, lossFindings, shortfallFinding, withoutFalseLosses } from './losses.js';
import { fallbackReading, plainReading } from './plain.js';
import { type BufferReading, bytesNeeded, draw } from './reading.js';
import type { Subject, ViewResult } from './result.js';
import { describeGuesses } from './view-guess.js';
import { describeLayout } from './words.js';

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

function layoutMeant({ size, format, stride }: Subject): FrameLayout | undefined {
  return size && format && { ...size, format, stride: stride ?? lineBytes(format, size.width) };
}

/** For a buffer in which nothing else explains why it is too short. */
function shortBufferFindings(subject: Subject): Finding[] {
  const [meant, { length }] = [layoutMeant(subject), subject.dump.bytes];
  if (!meant || length >= bytesNeeded(meant)) return [];
  const message = `The buffer has ${length} bytes, but ${describeLayout(meant)} needs ${bytesNeeded(meant)}: it was cut off, or CDWDR is smaller than a line.`;
  return [createFinding('frame-incomplete', message)];
}

function remarksOn(subject: Subject, reading: BufferReading): string[] {
  const {
    dump: { bytes },
    guess,
  } = subject;
  const spare = bytes.length - frameBytes(reading);
  const meant = layoutMeant(subject);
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

export function viewFrame(given: Subject): ViewResult {
  const meant = layoutMeant(given);
  const subject = withPairsSettled(
    meant ? { ...given, dump: withoutFalseLosses(given.dump, bytesNeeded(meant)) } : given,
  );
  const { dump, name, guess, range } = subject;
  const diagnosis: BufferDiagnosis | undefined = guess ? diagnose(dump, subject) : undefined;
  const plain = diagnosis ? fallbackReading(subject, diagnosis, name) : plainReading(subject);
  const reading = diagnosis?.reading ?? plain;
  const isShort = dump.bytes.length < bytesNeeded(reading);
  if (
    isShort &&
    !guess &&
    (dump.form === RAW_BYTES || dump.bytes.length < (1 - FEW_ROWS) * bytesNeeded(reading))
  ) {
    const held = `${dump.bytes.length} bytes${dump.form === RAW_BYTES ? '' : ` as ${dump.form}`}`;
    throw new CeuError(
      `${name} has ${held}, but ${describeLayout(reading)} needs ${bytesNeeded(reading)}; check the size, the format and the stride`,
    );
  }
  // A text that has all the bytes of the stated frame is complete, whatever another reading would need.
  const shortfall =
    isShort && !(meant && dump.bytes.length >= bytesNeeded(meant)) && shortfallFinding(dump, reading);
  const found = shortfall ? [shortfall] : (diagnosis?.findings ?? []);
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
      ...lossFindings(dump, name),
      ...(found.some(isFault) ? [] : shortBufferFindings(subject)),
      ...found,
    ],
    guesses: diagnosis ? describeGuesses(diagnosis, subject) : [],
    remarks: [...dump.remarks, ...(diagnosis?.remarks ?? []), ...remarksOn(subject, reading)],
  };
}
