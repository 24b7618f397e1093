/**
 * A sensor's JPEG engine: baseline, 4:2:2, with the example tables of ITU-T T.81, annex K. It works within a
 * frame's virtual time and in whole numbers, so its bytes are the same everywhere; no image library offers both.
 */
import { element } from '../../base/errors.js';
import { clamp } from '../../pipeline/geometry.js';
import type { Picture } from '../../pipeline/picture.js';

const bytesOf = (digits: string): number[] =>
  (digits.match(/\w\w/g) ?? []).map((pair) => Number.parseInt(pair, 16));

/** For luma and for chroma: the quantiser row by row, then how many Huffman codes there are of each length. */
const COMPONENTS = [
  {
    quantiser:
      '100b0a101828333d 0c0c0e131a3a3c37 0e0d101828394538 0e11161d3357503e 12162538446d674d 182337405168715c 31404e5767797865 485c5f6270646763',
    dcCounts: '00010501010101010100000000000000',
    acCounts: '0002010303020403050504040000017d',
    /** The symbols with short codes. All others follow, in rising order. */
    acCommon: '01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282',
  },
  {
    quantiser: '1112182f63636363 12151a4263636363 181a386363636363 2f42636363636363'.padEnd(131, '63'),
    dcCounts: '00030101010101010101010000000000',
    acCounts: '00020102040403040705040400010277',
    acCommon: '000102031104052131061241510761711322328108144291a1b1c109233352f0156272d10a162434e125f1',
  },
];

const MARKER = {
  start: 0xd8,
  jfif: 0xe0,
  quantiser: 0xdb,
  frame: 0xc0,
  huffman: 0xc4,
  scan: 0xda,
  end: 0xd9,
};
const [END_OF_BLOCK, SIXTEEN_ZEROS] = [0x00, 0xf0];
/** Where Y, Cb and Cr lie in a pixel. */
const CHANNELS = [1, 2, 0];
const COSINE_UNIT = 2 ** 13;

const upTo = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** The places of a block along its diagonals, each walked the other way from the last. */
function zigzag(): number[] {
  const diagonal = (at: number): number => (at >> 3) + (at % 8);
  return upTo(64).sort((a, b) => diagonal(a) - diagonal(b) || (diagonal(a) % 2 === 1 ? a - b : b - a));
}

interface Huffman {
  readonly definition: readonly number[];
  /** By symbol. */
  readonly codes: readonly (readonly [code: number, length: number])[];
}

function huffman(counts: readonly number[], symbols: readonly number[]): Huffman {
  const codes: [number, number][] = [];
  let [code, next] = [0, 0];
  for (const [index, count] of counts.entries()) {
    for (let i = 0; i < count; i++) codes[element(symbols, next++)] = [code++, index + 1];
    code *= 2;
  }
  return { definition: [...counts, ...symbols], codes };
}

function tablesFor({ quantiser, dcCounts, acCounts, acCommon }: (typeof COMPONENTS)[number], scale: number) {
  const common = bytesOf(acCommon);
  const others = upTo(256).filter(
    (symbol) => symbol % 16 >= 1 && symbol % 16 <= 10 && !common.includes(symbol),
  );
  return {
    steps: bytesOf(quantiser).map((step) => clamp(Math.round((step * scale) / 16), 1, 255)),
    dc: huffman(bytesOf(dcCounts), upTo(12)),
    ac: huffman(bytesOf(acCounts), [...common, ...others]),
  };
}

class BitWriter {
  readonly bytes: number[] = [];
  private pending = 0;
  private count = 0;

  segment(marker: number, body: readonly number[]): void {
    this.bytes.push(0xff, marker, ...bigEndian(body.length + 2), ...body);
  }

  bits(value: number, length: number): void {
    this.pending = (this.pending << length) | (value & ((1 << length) - 1));
    for (this.count += length; this.count >= 8; this.count -= 8) {
      const byte = (this.pending >> (this.count - 8)) & 0xff;
      this.bytes.push(byte);
      if (byte === 0xff) this.bytes.push(0);
    }
  }

  /** A value after a run of zeros: the code of the run and the value's length, then its bits. */
  coded({ codes }: Huffman, run: number, value: number): void {
    const length = 32 - Math.clz32(Math.abs(value));
    const [code, codeLength] = element(codes, 16 * run + length);
    this.bits(code, codeLength);
    this.bits(value < 0 ? value - 1 : value, length);
  }
}

const bigEndian = (value: number): number[] => [value >> 8, value & 0xff];

/** One pass of the cosine transform along the rows. It transposes, so two make the whole. */
function transform(from: Float64Array, to: Float64Array, cosines: Float64Array): void {
  for (let row = 0; row < 8; row++) {
    for (let u = 0; u < 8; u++) {
      let sum = 0;
      for (let x = 0; x < 8; x++) sum += (from[8 * row + x] ?? 0) * (cosines[8 * u + x] ?? 0);
      to[8 * u + row] = sum;
    }
  }
}

/** Eight rows of eight samples, each the mean of `span` pixels. The last row and column repeat. */
function gather(
  block: Float64Array,
  { data, width, height }: Picture,
  channel: number,
  left: number,
  top: number,
  span: number,
): void {
  for (let y = 0; y < 8; y++) {
    const line = 4 * width * Math.min(top + y, height - 1) + channel;
    for (let x = 0; x < 8; x++) {
      const first = data[line + 4 * Math.min(left + span * x, width - 1)] ?? 0;
      const last = data[line + 4 * Math.min(left + span * x + span - 1, width - 1)] ?? 0;
      block[8 * y + x] = ((first + last + 1) >> 1) - 128;
    }
  }
}

/** The pixels hold Cr, Y and Cb at full range. `scale` is in sixteenths of the standard quantiser. */
export function encodeJpeg(pixels: Picture, scale: number): Uint8Array {
  const tables = COMPONENTS.map((component) => tablesFor(component, scale));
  const order = zigzag();
  const cosines = Float64Array.from(upTo(64), (at) => {
    const [u, x] = [at >> 3, at % 8];
    return Math.round(
      (COSINE_UNIT * (u === 0 ? Math.SQRT1_2 : Math.cos(((2 * x + 1) * u * Math.PI) / 16))) / 2,
    );
  });
  const out = new BitWriter();
  out.bytes.push(0xff, MARKER.start);
  out.segment(MARKER.jfif, bytesOf('4a46494600 0101 00 0001 0001 0000'));
  for (const [id, { steps }] of tables.entries())
    out.segment(MARKER.quantiser, [id, ...order.map((at) => element(steps, at))]);
  out.segment(MARKER.frame, [
    8,
    ...bigEndian(pixels.height),
    ...bigEndian(pixels.width),
    ...bytesOf('03 012100 021101 031101'),
  ]);
  for (const [id, { dc, ac }] of tables.entries()) {
    out.segment(MARKER.huffman, [id, ...dc.definition]);
    out.segment(MARKER.huffman, [0x10 + id, ...ac.definition]);
  }
  out.segment(MARKER.scan, bytesOf('03 0100 0211 0311 003f00'));

  const [block, half] = [new Float64Array(64), new Float64Array(64)];
  const lastDc = [0, 0, 0];
  const encodeBlock = (component: number, left: number, top: number): void => {
    const { steps, dc, ac } = element(tables, Math.min(component, 1));
    gather(block, pixels, element(CHANNELS, component), left, top, component === 0 ? 1 : 2);
    transform(block, half, cosines);
    transform(half, block, cosines);
    const level = (at: number): number =>
      clamp(Math.round((block[at] ?? 0) / COSINE_UNIT ** 2 / (steps[at] ?? 1)), -1023, 1023);
    out.coded(dc, 0, level(0) - element(lastDc, component));
    lastDc[component] = level(0);
    let run = 0;
    for (let index = 1; index < 64; index++) {
      const value = level(order[index] ?? 0);
      if (value === 0) {
        run++;
        continue;
      }
      for (; run >= 16; run -= 16) out.coded(ac, SIXTEEN_ZEROS >> 4, 0);
      out.coded(ac, run, value);
      run = 0;
    }
    if (run > 0) out.coded(ac, END_OF_BLOCK, 0);
  };
  for (let top = 0; top < pixels.height; top += 8) {
    for (let left = 0; left < pixels.width; left += 16) {
      encodeBlock(0, left, top);
      encodeBlock(0, left + 8, top);
      encodeBlock(1, left, top);
      encodeBlock(2, left, top);
    }
  }
  // Ones fill the last byte.
  out.bits(0x7f, 7);
  out.bytes.push(0xff, MARKER.end);
  return Uint8Array.from(out.bytes);
}
