/** Random instructions, each with a state to run in. programs/instruction-runner.c has the same layout. */
import { randomInstruction, TABLE } from './random-instructions.js';

export const SLOT = 0x41800;
export const WINDOW = { start: 0x2000_8000, bytes: 0x2000 };
export const UDF = 0xde00;

const EDGE_WORDS = [
  0, 1, 2, 7, 8, 15, 16, 31, 32, 33, 63, 64, 0x7f, 0x80, 0xff, 0x100, 0x7fff, 0x8000, 0xffff, 0x7fff_ffff,
];
const EDGE_BYTES = [0, 1, 0x7f, 0x80, 0x81, 0xfe, 0xff];
const EDGE_HALVES = [0, 1, 0x7fff, 0x8000, 0x8001, 0xffff];

const FORMATS = {
  16: { exponent: 5, fraction: 10 },
  32: { exponent: 8, fraction: 23 },
  64: { exponent: 11, fraction: 52 },
};

function integer(random) {
  const edge = random.pick(EDGE_WORDS);
  const joined = (parts, bits) =>
    Array.from({ length: 32 / bits }).reduce((all) => all * 2 ** bits + random.pick(parts), 0);
  return (
    random.pick([
      edge,
      ~edge,
      -edge,
      joined(EDGE_BYTES, 8),
      joined(EDGE_HALVES, 16),
      random.word(),
      random.word(),
    ]) >>> 0
  );
}

/** Zeros, subnormals, infinities, NaNs, halves, the limits of integers, and ordinary numbers that are close in size. */
function float(random, bits, isOrdinary) {
  const { exponent, fraction } = FORMATS[bits];
  const [top, bias] = [2 ** exponent - 1, 2 ** (exponent - 1) - 1];
  const near = bias - 3 + random.below(8);
  const edges = [
    0,
    1,
    top - 1,
    top,
    random.below(top),
    ...[-25, -15, 15, 16, 31, 32].map((power) => (bias + power) & top),
  ];
  const any = BigInt.asUintN(fraction, (BigInt(random.word()) << 32n) | BigInt(random.word()));
  const cut = BigInt(random.below(fraction));
  const fractions = [any, any, (any >> cut) << cut, 0n, 1n << cut, (1n << BigInt(fraction)) - 1n];
  const head = (random.below(2) << exponent) | (isOrdinary || random.oneIn(2) ? near : random.pick(edges));
  return (BigInt(head) << BigInt(fraction)) | random.pick(fractions);
}

function floatWords(random, text, isOrdinary) {
  const widths = [...text.matchAll(/\.f(\d\d)/g)].map(([, bits]) => Number(bits));
  const takesIntegers = widths.length === 0 || (/\.f\d\d\.[su]/.test(text) && !random.oneIn(8));
  if (takesIntegers) return [integer(random), integer(random)];
  const bits = widths.at(-1);
  const long = Array.from({ length: 64 / bits }).reduce(
    (all) => (all << BigInt(bits)) | float(random, bits, isOrdinary),
    0n,
  );
  return [Number(BigInt.asUintN(32, long)), Number(long >> 32n)];
}

const NUMBERS = { sp: 13, lr: 14 };
const numberOf = (name) => NUMBERS[name] ?? Number(name.slice(1));
const pointer = (random) => WINDOW.start + WINDOW.bytes / 2 - 256 + 4 * random.below(64);

/** Makes the registers that an instruction takes its address from point into the window. */
function aimAtWindow(random, text, { r, s }) {
  const [, base, index] =
    /\[(r\d+|sp|lr|q\d)(?:, (r\d+|lr|q\d))?/.exec(text) ?? /^[fv]?(?:ld|st)m\w* (\w+)/.exec(text) ?? [];
  if (base?.startsWith('q')) for (const lane of [0, 1, 2, 3]) s[4 * numberOf(base) + lane] = pointer(random);
  else if (base && base !== 'sp')
    r[numberOf(base)] = pointer(random) + (/^v/.test(text) || random.below(3) ? 0 : random.below(4));
  if (index?.startsWith('q')) {
    const laneBytes = Number(/\.[su]?(\d+)/.exec(text)[1]) / 8;
    const offsets = [0x7f7f7f7f, 0x007e007e, 0x0000007c][Math.log2(Math.min(laneBytes, 4))];
    for (const lane of [0, 1, 2, 3]) s[4 * numberOf(index) + lane] = random.word() & offsets;
  } else if (index && index !== base) r[numberOf(index)] = random.below(200) - 100;
}

const FPSCR = { flags: 0xf800_009f, controls: 0x07c8_0000 };
const isVector = (text) => /\bq\d|^(vpnot|vctp)/.test(text);
const mayBeConditional = (text) =>
  !/^(b(?!l? |x|lx|ic|f[ci])|cb|it|cps|cs|cinc|cinv|cneg|wls|dls|le|lctp|vp[st]|vsel|vm..nm|vrint[anpm]|vcvt[anpm]|vins|vmovx|movs|<|udf|sg)|\.(f16|16) /.test(
    text,
  );

/** These stop the runner, or need the Non-secure state. QEMU 7.2 aborts on the last. */
const STOPS = /^(wfi|wfe|bkpt|vlldm|vlstm|bl?xns)|fpcxt|vscclrm\w* \{vpr/;

function branchesToItself(text) {
  const target = Number(/0x[\da-f]+$/.exec(text)?.[0]);
  return target >= SLOT && target < SLOT + 10 && !text.includes('#');
}

/** There is none for an encoding whose instructions all stop the runner. */
export function randomCase(random, encoding) {
  const accepts = (text) => !STOPS.test(text) && !branchesToItself(text);
  const draw = (prefix, inItBlock, fits = () => true) => {
    const found = randomInstruction(
      random,
      encoding,
      { address: SLOT + 2 * prefix.length, inItBlock },
      accepts,
    );
    return found && fits(found.text) ? { ...found, code: [...prefix, ...found.halfwords] } : undefined;
  };
  const it = [0xbf08 | (random.below(14) << 4)];
  const mask = 1 + random.below(15);
  const vpst = [0xfe31 | ((mask >> 3) << 6), 0x0f4d | ((mask % 8) << 13)];
  const prefixed =
    random.oneIn(3) &&
    (draw(vpst, false, isVector) ?? draw(it, true, (text) => !isVector(text) && mayBeConditional(text)));
  const { text, code } = prefixed || draw([], false) || {};
  if (!text) return undefined;

  const isOrdinary = random.oneIn(2);
  const s = Array.from({ length: 16 }, () => floatWords(random, text, isOrdinary)).flat();
  const r = Array.from({ length: 15 }, () =>
    /\.f\d/.test(text) ? floatWords(random, text, isOrdinary)[0] : integer(random),
  );
  if (random.oneIn(4)) for (let word = 4; word < 32; word++) if (random.oneIn(2)) s[word] = s[word % 4];
  if (random.oneIn(8)) r.fill(r[0], 1, 1 + random.below(12));
  const predicatesTail = (isVector(text) || /^(letp|lctp)/.test(text)) && random.oneIn(3);
  if (predicatesTail || /^(le|vctp)/.test(text)) r[14] = random.below(20);
  r[13] = pointer(random) & ~7;
  aimAtWindow(random, text, { r, s });

  const controls = isOrdinary ? 0 : random.word() & random.word() & FPSCR.controls;
  const fpscr =
    (random.word() & random.word() & FPSCR.flags) | controls | ((predicatesTail ? random.below(4) : 4) << 16);
  const masks = isVector(text) && !prefixed && !/^vpt/.test(text) && random.oneIn(6) ? random.below(256) : 0;
  const vpr = (masks << 16) | random.pick([0xffff, 0x0f0f, random.below(65536), random.below(65536)]);
  return { text, code, r, s, fpscr, vpr, xpsr: (random.word() & 0xf80f_0000) | (1 << 24) };
}

export const randomCases = (random, each, encodings = TABLE) =>
  encodings.flatMap((encoding) => {
    const first = randomCase(random, encoding);
    return first ? [first, ...Array.from({ length: each - 1 }, () => randomCase(random, encoding))] : [];
  });
