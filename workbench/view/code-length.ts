/**
 * How well a reading explains a buffer: the bits that it takes to say each sample, given the one to its left. Read
 * rightly, neighbours are alike and few bits do. Every reading codes the same bytes, so all formats can be compared.
 */
import type { WordEncoding } from '../../pipeline/encodings.js';
import { alignDown } from '../../pipeline/geometry.js';
import { type BufferReading, type PinWiring, undoing } from './reading.js';
import { type BufferSurvey, bitsBetween, scattered, scatteredAcross } from './survey.js';

const SWAP_GROUP = 8;
const LONGEST_RUN = 64;
/** Of each run, these are only predicted from. */
const LEAD = 4;
const TRIES = 6;
const FEWEST_RUNS = 16;
/** 31/63 is a little under a half, and must not round an even step of green down. */
const ROUND_UP = 1.02;

/** Short runs from all over the buffer. Each is the busiest of a few, since a flat run suits every reading. */
export class Sample {
  readonly length: number;
  /** Where each lies in the buffer. The first few are spread over it as well as all are. */
  readonly starts: number[] = [];
  private readonly undone = new Map<string, Undone>();

  constructor(
    private readonly survey: BufferSurvey,
    stride: number,
    used: number,
    runs: number,
  ) {
    const { bytes, filled } = survey;
    this.length = Math.min(LONGEST_RUN, alignDown(used, SWAP_GROUP));
    const places = (alignDown(used, SWAP_GROUP) - this.length) / SWAP_GROUP + 1;
    for (let index = 0; index < 2 * runs && this.starts.length < runs; index++) {
      const line = stride * scattered(index, Math.floor(filled / stride));
      let [best, most] = [0, 0];
      for (let attempt = 0; attempt < (index % 2 === 0 ? TRIES : 2); attempt++) {
        const start = line + SWAP_GROUP * scatteredAcross(index * TRIES + attempt, places);
        let activity = 0;
        for (let at = start + SWAP_GROUP; at < start + this.length; at++)
          activity += bitsBetween(bytes[at], bytes[at - SWAP_GROUP]) ** 2;
        if (activity > most) [best, most] = [start, activity];
      }
      if (most > 0) this.starts.push(best);
    }
    // A picture of flat lines still has levels, which tell chroma from luma.
    for (let index = 0; this.starts.length < Math.min(runs, FEWEST_RUNS); index++)
      this.starts.push(stride * scattered(index, Math.floor(filled / stride)));
  }

  /** The runs one after another, as they would have been without the faults. */
  without(wiring: PinWiring | undefined, swap: number): Undone {
    const key = `${wiring?.kind === 'bus-shifted' ? wiring.pins : wiring?.kind} ${swap}`;
    let undone = this.undone.get(key);
    if (!undone) {
      const base = swap === 0 ? this.rewired(wiring) : this.without(wiring, 0);
      const bytes = new Uint8Array(base.bytes.length);
      for (let at = 0; at < bytes.length; at++) bytes[at] = base.bytes[at ^ swap] as number;
      undone = { bytes, live: base.live };
      this.undone.set(key, undone);
    }
    return undone;
  }

  private rewired(wiring: PinWiring | undefined): Undone {
    const sent = undoing(wiring);
    const bytes = new Uint8Array(this.starts.length * this.length);
    for (const [run, start] of this.starts.entries())
      bytes.set(this.survey.bytes.subarray(start, start + this.length), run * this.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = sent[bytes[at] as number] as number;
    return { bytes, live: sent[this.survey.live] ?? 0 };
  }
}

interface Undone {
  readonly bytes: Uint8Array;
  readonly live: number;
}

/** Differences, by how many bits their size has. */
const CLASSES = 13;
const tally = (): Int32Array => new Int32Array(CLASSES);
const classOf = (difference: number): number => 32 - Math.clz32(Math.abs(difference));

/** A difference is said by its class, at the price of its rarity, and then by its sign and its lower bits. */
function bitsOf(classes: Int32Array): number {
  const total = classes.reduce((sum, count) => sum + count, 0);
  return classes.reduce(
    (bits, count, size) => bits + (count && count * (Math.log2(total / count) + size)),
    0,
  );
}

const packings = new Map<number, Uint16Array>();

/** For each value, its bits under `mask` moved together. Pins that never change then cost nothing in any reading. */
function packing(mask: number): Uint16Array {
  let table = packings.get(mask);
  if (!table) {
    table = new Uint16Array(2 ** Math.max(8, classOf(mask)));
    for (let value = 0; value < table.length; value++) {
      for (let bit = classOf(mask) - 1; bit >= 0; bit--)
        if ((mask >> bit) & 1) table[value] = 2 * (table[value] as number) + ((value >> bit) & 1);
    }
    packings.set(mask, table);
  }
  return table;
}

/** Tallies every `step`th byte of a run against the one `lag` before it. */
function tallyBytes(
  classes: Int32Array,
  bytes: Uint8Array,
  packed: Uint16Array,
  from: number,
  end: number,
  step: number,
  lag: number,
): void {
  for (let at = from; at < end; at += step)
    (classes[
      classOf((packed[bytes[at] as number] as number) - (packed[bytes[at - lag] as number] as number))
    ] as number)++;
}

function byteBits({ bytes, live }: Undone, sample: Sample, runs: number, reading: BufferReading): number {
  const { format, height, stride, exchanged } = reading;
  const packed = packing(live);
  const [luma, chroma] = [tally(), tally()];
  for (let run = 0; run < runs; run++) {
    const from = run * sample.length + LEAD;
    const end = (run + 1) * sample.length;
    if (!format.planar && format.encoding.kind === 'ycbcr') {
      const first = format.encoding.order.indexOf('Y');
      tallyBytes(luma, bytes, packed, from + first, end, 2, 2);
      tallyBytes(chroma, bytes, packed, from + 1 - first, end, 2, 4);
    } else if (format.planar && (sample.starts[run] ?? 0) >= height * stride !== exchanged) {
      tallyBytes(chroma, bytes, packed, from, end, 1, 2);
    } else {
      tallyBytes(
        luma,
        bytes,
        packed,
        from,
        end,
        1,
        !format.planar && format.encoding.kind === 'bayer' ? 2 : 1,
      );
    }
  }
  return bitsOf(luma) + bitsOf(chroma);
}

interface Channel {
  readonly shift: number;
  readonly most: number;
  readonly packed: Uint16Array;
}

function fieldOf(mask: number, live: number): Channel {
  const shift = classOf(mask & -mask) - 1;
  return { shift, most: mask >> shift, packed: packing((mask & (live * 0x101)) >> shift) };
}

const valueIn = ({ shift, most, packed }: Channel, word: number): number =>
  packed[(word >> shift) & most] as number;

/** What a bit costs that the format leaves 0, when it is set. */
const SPARE_BIT = 20;

function wordBits({ bytes, live }: Undone, length: number, runs: number, encoding: WordEncoding): number {
  const white = encoding.encode([255, 255, 255], 0, 0);
  const isRgb = encoding.kind === 'rgb';
  const green = fieldOf(isRgb ? encoding.encode([0, 255, 0], 0, 0) : white, live);
  const red = fieldOf(isRgb ? encoding.encode([255, 0, 0], 0, 0) : white, live);
  const blue = fieldOf(isRgb ? encoding.encode([0, 0, 255], 0, 0) : white, live);
  const share = valueIn(red, white) / Math.max(1, valueIn(green, white));
  const [greens, reds, blues, redTints, blueTints] = [tally(), tally(), tally(), tally(), tally()];
  const high = encoding.bigEndian ? 0 : 1;
  const lag = encoding.kind === 'bayer' ? 4 : 2;
  let spare = 0;
  for (let run = 0; run < runs; run++) {
    for (let at = run * length + LEAD; at < (run + 1) * length; at += 2) {
      const word = ((bytes[at + high] as number) << 8) | (bytes[at + 1 - high] as number);
      const left = ((bytes[at - lag + high] as number) << 8) | (bytes[at - lag + 1 - high] as number);
      const step = valueIn(green, word) - valueIn(green, left);
      (greens[classOf(step)] as number)++;
      if (word > white) spare++;
      if (!isRgb) continue;
      // In a real picture an edge moves red, green and blue together far more than it moves them apart.
      const along = Math.trunc(step * share * ROUND_UP);
      const redStep = valueIn(red, word) - valueIn(red, left);
      const blueStep = valueIn(blue, word) - valueIn(blue, left);
      (reds[classOf(redStep)] as number)++;
      (blues[classOf(blueStep)] as number)++;
      (redTints[classOf(redStep - along)] as number)++;
      (blueTints[classOf(blueStep - along)] as number)++;
    }
  }
  return (
    bitsOf(greens) +
    Math.min(bitsOf(reds), bitsOf(redTints)) +
    Math.min(bitsOf(blues), bitsOf(blueTints)) +
    SPARE_BIT * spare
  );
}

/** Bits a byte, over the first `most` runs of the sample. */
export function codeLength(sample: Sample, reading: BufferReading, most: number): number {
  const { format, wiring, swap } = reading;
  const runs = Math.min(most, sample.starts.length);
  const undone = sample.without(wiring, swap);
  const bits =
    !format.planar && 'encode' in format.encoding && format.encoding.bytes === 2
      ? wordBits(undone, sample.length, runs, format.encoding)
      : byteBits(undone, sample, runs, reading);
  return bits / (runs * (sample.length - LEAD));
}
