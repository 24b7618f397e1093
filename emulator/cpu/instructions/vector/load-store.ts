/** Helium's loads and stores: contiguous, gathered and scattered, and interleaved. */
import type { AccessSize } from '../../bus.js';
import type { Machine } from '../../machine.js';
import * as long from '../../values/long.js';
import type { LaneType, Vector } from '../../values/vector.js';
import * as vector from '../../values/vector.js';
import { add, select, shiftLeft, signedField, type Word } from '../../values/word.js';
import { byOffset, type Indexing } from '../addressing.js';
import { type Decoding, type Encoding, encoding } from '../encoding.js';
import { withFpu } from '../float/registers.js';
import { names, PC, SP } from '../registers.js';
import { laneType, typeName, vectors, WORDS } from './lanes.js';
import { predicated } from './predication.js';

const BYTES = laneType(0, 1);

/** `memorySize` is the size field of a lane in memory, which may be narrower than in the register. */
function nameOf(L: number, memorySize: number, type: LaneType): string {
  return `${L ? 'vldr' : 'vstr'}${'bhwd'[memorySize]}.${L ? typeName(type) : type.bits}`;
}

interface ContiguousFields extends Indexing {
  readonly L: number;
  readonly Rn: number;
  readonly Qd: number;
  readonly imm7: number;
}

/** A load leaves zeros in the lanes that are not active. */
function contiguous(fields: ContiguousFields, memorySize: number, type: LaneType): Decoding {
  const { P, W, L, Rn, Qd, imm7 } = fields;
  const mode = byOffset(Rn, imm7 << memorySize, fields);
  const stored: LaneType = { bits: 8 << memorySize, signed: type.signed };
  const run = { size: (1 << memorySize) as AccessSize, count: vector.laneCount(type) };
  if (!(P || W) || Rn === PC || (W && Rn === SP) || type.bits > 32) return false;
  return predicated(`${nameOf(L, memorySize, type)} ${vectors(Qd)}, ${mode.text}`, (cpu, predicate) => {
    if (!L) {
      const packed = vector.narrowed(cpu.vector(Qd), type.bits, stored.bits);
      return mode.access(cpu, (address) => cpu.storeLanes({ ...run, address, predicate }, packed));
    }
    let lanes = mode.access(cpu, (address) => cpu.loadLanes({ ...run, address, predicate }));
    for (let from = stored; from.bits < type.bits; from = vector.widened(from))
      lanes = vector.widenLowerHalf(lanes, from);
    cpu.setVector(Qd, vector.onlyActive(predicate, type, lanes));
  });
}

/** Each lane has an address of its own. A doubleword goes as two words. */
function scattered(
  cpu: Machine,
  predicate: Word,
  L: number,
  Qd: number,
  memorySize: number,
  given: LaneType,
  addressOf: (index: number) => Word,
): void {
  const isDouble = given.bits === 64;
  const type = isDouble ? WORDS : given;
  const size = Math.min(1 << memorySize, 4) as AccessSize;
  const placeOf = (index: number): Word =>
    isDouble ? add(addressOf(index & ~1), 4 * (index % 2)) : addressOf(index);
  const source = cpu.vector(Qd);
  const loaded = vector.fromLanes(type, (index) => {
    const [address, isActive] = [placeOf(index), vector.isActive(predicate, type, index)];
    cpu.requireAlignment(select(isActive, address, 0), size);
    if (!L) {
      cpu.when(isActive, () => cpu.store(address, size, long.low(vector.lane(source, type, index))));
      return 0n;
    }
    const value = cpu.loadIf(isActive, address, size);
    return long.unsigned(type.signed ? signedField(value, 0, 8 * size) : value);
  });
  if (L) cpu.setVector(Qd, loaded);
}

/** The words of the whole structure that each stage of VLD2 and VLD4, or of their stores, moves. */
const STAGES: Readonly<Record<number, readonly (readonly number[])[]>> = {
  2: [
    [0, 1, 6, 7],
    [2, 3, 4, 5],
  ],
  4: [
    [0, 1, 10, 11],
    [2, 3, 12, 13],
    [4, 5, 14, 15],
    [6, 7, 8, 9],
  ],
};

interface StructureByte {
  /** Counted from the first register of the list. */
  readonly register: number;
  readonly byte: number;
}

/** Where each of the 16 bytes that a stage moves belongs in the registers. */
function bytesOfStage(words: readonly number[], ways: number, size: number): StructureByte[] {
  return vector.laneIndices(BYTES).map((index) => {
    const offset = 4 * (words[index >> 2] as number) + (index % 4);
    const element = Math.floor(offset / size);
    return { register: element % ways, byte: Math.floor(element / ways) * size + (offset % size) };
  });
}

/** Takes each byte from `from` where `source` names one, and leaves it otherwise. */
const overlay = (kept: Vector, from: Vector, source: (byte: number) => number | undefined): Vector =>
  vector.shuffle(
    BYTES,
    (byte) => (source(byte) ?? byte - vector.VECTOR_BYTES) + vector.VECTOR_BYTES,
    kept,
    from,
  );

export const VECTOR_LOAD_STORE: readonly Encoding[] = [
  encoding('1110110 P U 0 W L Rn Qd 1111 size imm7', (fields) =>
    contiguous(fields, fields.size, laneType(fields.size, 1)),
  ),
  encoding('111 unsigned 110 P U 0 W L H Rn:3 Qd 0111 size imm7', (fields) => {
    const { unsigned, L, H, size } = fields;
    return size > H && (L === 1 || !unsigned) && contiguous(fields, H, laneType(size, unsigned));
  }),

  encoding(
    '111 U 1100100 L Rn Qd 0111 size msizeh 0 msizel Qm os',
    ({ U, L, Rn, Qd, size, msizeh, msizel, Qm, os }) => {
      const [type, memorySize] = [laneType(size, U), (msizeh << 1) | msizel];
      const isSignRight = L ? U === 1 || memorySize < size : U === 0;
      if (memorySize > size || (size === 3 && memorySize !== 3) || !isSignRight) return false;
      if (Rn === PC || (os && memorySize === 0) || (L && Qd === Qm)) return false;
      const text = `${nameOf(L, memorySize, type)} ${vectors(Qd)}, [${names(Rn)}, ${vectors(Qm)}${os ? `, uxtw #${memorySize}` : ''}]`;
      return predicated(text, (cpu, predicate) => {
        const [base, offsets] = [cpu.register(Rn), cpu.vector(Qm)];
        scattered(cpu, predicate, L, Qd, memorySize, type, (index) => {
          const offset = long.low(vector.lane(offsets, laneType(Math.min(size, 2), 1), index));
          return add(base, shiftLeft(offset, os * memorySize));
        });
      });
    },
  ),
  encoding('11111101 U 0 W L Qm 0 Qd 1111 double 0 imm7', ({ U, W, L, Qm, Qd, double, imm7 }) => {
    const [type, distance] = [laneType(2 + double, 1), imm7 << (2 + double)];
    const written = byOffset(0, distance, { P: 1, U, W }).text.replace(names(0), vectors(Qm));
    if (L && Qd === Qm) return false;
    return predicated(`${nameOf(L, 2 + double, type)} ${vectors(Qd)}, ${written}`, (cpu, predicate) => {
      const bases = cpu.vector(Qm);
      const addressOf = (index: number): Word =>
        add(long.low(vector.lane(bases, WORDS, index)), U ? distance : -distance);
      scattered(cpu, predicate, L, Qd, 2 + double, type, addressOf);
      const moved = (index: number) =>
        double && index % 2 ? vector.lane(bases, WORDS, index) : long.unsigned(addressOf(index));
      if (W) cpu.setVector(Qm, vector.fromLanes(WORDS, moved));
    });
  }),

  encoding('1111110010 W L Rn Qd 1111 size pat:2 0000 four', ({ W, L, Rn, Qd, size, pat, four }) => {
    const ways = four ? 4 : 2;
    const words = STAGES[ways]?.[pat];
    if (!words || size === 3 || Qd + ways > 8 || Rn === PC || (W && Rn === SP)) return false;
    const registers = Array.from({ length: ways }, (_, index) => Qd + index);
    const bytes = bytesOfStage(words, ways, 1 << size);
    const text = `${L ? 'vld' : 'vst'}${ways}${pat}.${8 << size} {${vectors(...registers)}}, [${names(Rn)}]${W ? '!' : ''}`;
    const load = (cpu: Machine, addresses: readonly Word[]): void => {
      const loaded = addresses.flatMap((address) => cpu.loadWords(address, 2));
      const moved = vector.fromLanes(WORDS, (index) => long.unsigned(loaded[index] as Word));
      for (const [way, index] of registers.entries()) {
        const sources = new Map(
          bytes.flatMap(({ register, byte }, source) => (register === way ? [[byte, source]] : [])),
        );
        cpu.setVector(
          index,
          overlay(cpu.vector(index), moved, (byte) => sources.get(byte)),
        );
      }
    };
    const store = (cpu: Machine, addresses: readonly Word[]): void => {
      const moved = registers.reduce<Vector>(
        (gathered, index, way) =>
          overlay(gathered, cpu.vector(index), (at) =>
            bytes[at]?.register === way ? bytes[at].byte : undefined,
          ),
        0n,
      );
      const stored = vector.lanesOf(moved, WORDS).map(long.low);
      for (const [pair, address] of addresses.entries())
        cpu.storeWords(address, stored.slice(2 * pair, 2 * pair + 2));
    };
    return withFpu(
      text,
      (cpu) => {
        const base = cpu.register(Rn);
        (L ? load : store)(
          cpu,
          words.filter((word) => word % 2 === 0).map((word) => add(base, 4 * word)),
        );
        if (W) cpu.setRegister(Rn, add(base, ways * vector.VECTOR_BYTES));
      },
      2,
    );
  }),
];
