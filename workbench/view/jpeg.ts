/** A JPEG's markers are known bytes, so they show at once what the bus and the swaps did to the stream. */

import { concatBytes, hasBytesAt, indexOfBytes } from '../../base/bytes.js';
import type { Finding } from '../../base/finding.js';
import { createFinding } from '../../base/finding.js';
import { DATA_PINS, type PinFault, pinTable } from '../../emulator/data-pins.js';
import { formatSize, type Size, sameSize } from '../../pipeline/geometry.js';
import { plural } from '../text/layout.js';
import { judgeEmptiness } from './extent.js';
import { REVERSED_ADVICE, shiftAdvice, stuckAdvice } from './pins.js';
import { undoing } from './reading.js';
import { findingFor, swapRemedy } from './remedies.js';
import { survey } from './survey.js';
import { bytePairs } from './words.js';

const MARKER = 0xff;
const [SOI, EOI, SOS, DQT, DHT, SOF0, SOF2] = [0xd8, 0xd9, 0xda, 0xdb, 0xc4, 0xc0, 0xc2];
const START = [MARKER, SOI, MARKER] as const;
/** The lengths of a segment with one, two or three quantisation tables. */
const TABLE_LENGTHS = [0x43, 0x84, 0xc5];
/** A sensor's header is shorter. */
const HEAD = 1024;
const SWAPS = [0, 1, 2, 3, 4, 5, 6, 7];

const pinFaults = (): PinFault[] => [
  { kind: 'bus-reversed' },
  ...SWAPS.slice(0, DATA_PINS).flatMap((pin) =>
    [0, 1].map((level) => ({ kind: 'bus-stuck', pin, level }) as const),
  ),
  ...[1, -1, 2, -2, 3, -3, 4, -4].map((pins) => ({ kind: 'bus-shifted', pins }) as const),
];

/** Where a stream begins, and what was done to it. */
interface StreamStart {
  readonly offset: number;
  readonly swap: number;
  readonly fault?: PinFault | undefined;
  /** Its first bytes are gone, and it begins with its tables. */
  readonly headless?: boolean;
}

const unswapped = (bytes: Uint8Array, swap: number): Uint8Array =>
  swap === 0 ? bytes : bytes.map((_, at) => bytes[at ^ swap] ?? 0);

/** `seen` gives what the bus makes of each byte. */
function findMarked(
  head: Uint8Array,
  seen: Uint8Array,
  wanted: readonly [number, ...number[]],
  from = 0,
): number {
  const [first = 0, ...rest] = wanted.map((byte) => seen[byte] ?? 0);
  return indexOfBytes(head, [first, ...rest], from);
}

const findTables = (head: Uint8Array, seen: Uint8Array, from: number): number | undefined =>
  TABLE_LENGTHS.map((length) => findMarked(head, seen, [MARKER, DQT, 0, length], from)).find((at) => at >= 0);

function findStart(bytes: Uint8Array): StreamStart | undefined {
  const heads = SWAPS.map((swap) => unswapped(bytes.subarray(0, HEAD), swap));
  const straight = undoing(undefined);
  for (const fault of [undefined, ...pinFaults()]) {
    const seen = fault ? pinTable(fault) : straight;
    for (const [swap, head] of heads.entries()) {
      const offset = findMarked(head, seen, START);
      const tables = offset < 0 ? undefined : findTables(head, seen, offset);
      // Three bytes and four can be met by chance once pins are lost, so the frame header must be there too.
      const isSure = !fault || findMarked(head, seen, [MARKER, SOF0, 0], offset) >= 0;
      if (
        tables !== undefined &&
        isSure &&
        head.subarray(offset, tables).every((byte) => seen.includes(byte))
      )
        return { offset, swap, fault };
    }
  }
  if (hasBytesAt(bytes, 0, START) && (bytes[3] ?? 0) >= SOF0 && bytes[3] !== MARKER)
    return { offset: 0, swap: 0 };
  const tables = findTables(heads[0] ?? bytes, straight, 0);
  const hasCodes = indexOfBytes(bytes.subarray(0, HEAD), [MARKER, DHT]) >= 0;
  return tables !== undefined && hasCodes ? { offset: tables, swap: 0, headless: true } : undefined;
}

export const holdsJpeg = (bytes: Uint8Array): boolean => findStart(bytes) !== undefined;

/** Walks the segments up to the scan. */
function readHeader(stream: Uint8Array): { size: Size | undefined; scan: number } {
  const word = (at: number): number => 256 * (stream[at] ?? 0) + (stream[at + 1] ?? 0);
  let at = 2;
  let size: Size | undefined;
  for (; stream[at] === MARKER && stream[at + 1] !== SOS; at += 2 + word(at + 2)) {
    const kind = stream[at + 1] ?? 0;
    if (kind >= SOF0 && kind <= SOF2) size = { width: word(at + 7), height: word(at + 5) };
  }
  return { size, scan: at };
}

function pinFinding(bytes: Uint8Array, { offset, swap }: StreamStart, fault: PinFault): Finding {
  const stream = unswapped(bytes, swap).subarray(offset);
  const seen = pinTable(fault);
  const [start, end] = [SOI, EOI].map((marker) => [seen[MARKER] ?? 0, seen[marker] ?? 0] as const);
  const ends = end && hasBytesAt(stream, stream.findLastIndex((byte) => byte !== 0) - 1, end);
  const evidence = `The JPEG begins ${bytePairs(start ?? [])}${ends ? ` and ends ${bytePairs(end)}` : ''}, where its markers are ff d8 and ff d9`;
  if (fault.kind === 'bus-shifted')
    return createFinding('bus-shifted', `${evidence}: ${shiftAdvice(fault.pins)}`);
  if (fault.kind === 'bus-reversed') return createFinding('bus-reversed', `${evidence}: ${REVERSED_ADVICE}`);
  return createFinding(
    'bus-stuck',
    stuckAdvice(fault.pin, fault.level, "in every byte of the JPEG's header, whatever its markers should be"),
  );
}

function startFinding(bytes: Uint8Array, { offset, headless }: StreamStart): Finding | false {
  const first = bytePairs(bytes.subarray(0, 4));
  const message = headless
    ? `The start marker ff d8 is missing: the buffer begins ${first}, and the JPEG's tables follow at byte ${offset}. The first bytes were lost or overwritten. Start the capture before the frame begins, check HDPOL and the clock edge, and invalidate the cache over the buffer.`
    : `The start marker ff d8 is at byte ${offset}, not at 0: the buffer begins ${first}. The sensor pads its stream, or data was taken before the frame began. Search for ff d8 before decoding.`;
  return (offset > 0 || headless === true) && createFinding('jpeg-markers', message);
}

export interface JpegDiagnosis {
  /** As it was sent, so far as that can be restored. */
  readonly stream: Uint8Array | undefined;
  readonly findings: readonly Finding[];
}

export function diagnoseJpeg(bytes: Uint8Array, stated: Size | undefined): JpegDiagnosis {
  const start = findStart(bytes) ?? { offset: indexOfBytes(bytes, START), swap: 0 };
  if (start.offset < 0) {
    const message = `There is no start marker ff d8 in ${plural(bytes.length, 'byte')}, however the pins and the swaps are taken: the buffer begins ${bytePairs(bytes.subarray(0, 4))}. The sensor may not be sending JPEG, or the capture began in the middle of a frame. Without --format, --guess tries the other formats.`;
    return {
      stream: undefined,
      findings: [judgeEmptiness(survey(bytes)) ?? createFinding('jpeg-markers', message)],
    };
  }
  const { offset, swap, fault, headless } = start;
  const findings = [
    fault && pinFinding(bytes, start, fault),
    swap !== 0 &&
      findingFor(
        swapRemedy(swap),
        `The buffer begins ${bytePairs(bytes.subarray(0, 8))}; put back in order, it has a JPEG's markers.`,
        'warning',
      ),
    startFinding(bytes, start),
  ].filter((finding) => typeof finding === 'object');
  if (fault && fault.kind !== 'bus-reversed') return { stream: undefined, findings };

  const sent = undoing(fault);
  const body = unswapped(bytes, swap)
    .subarray(offset)
    .map((byte) => sent[byte] ?? 0);
  const stream = headless ? concatBytes([Uint8Array.of(MARKER, SOI), body]) : body;
  const { size, scan } = readHeader(stream);
  const end = indexOfBytes(stream, [MARKER, EOI], scan);
  const written = end < 0 ? survey(stream).filled : end;
  if (end < 0) {
    const rest =
      written < stream.length
        ? `, and the other ${stream.length - written} are blank`
        : ', the whole of the buffer';
    const message = `The end marker ff d9 is missing: the JPEG breaks off after ${written} bytes${rest}. The frame is larger than the buffer or the firewall allows, the capture was still running, or the dump is short. CDSSR holds the frame's length.`;
    findings.push(createFinding('frame-incomplete', message));
  }
  if (size && stated && !sameSize(size, stated)) {
    const message = `The JPEG's header says ${formatSize(size)}, not ${formatSize(stated)}. Set the sensor's output size.`;
    findings.push(createFinding('size-differs', message));
  }
  return {
    stream: end < 0 ? concatBytes([stream.subarray(0, written), Uint8Array.of(MARKER, EOI)]) : stream,
    findings,
  };
}
