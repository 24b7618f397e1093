import { layoutOf } from '../../../emulator/cpu/instructions/encoding.js';
import { decodeAs, ENCODINGS } from '../../../emulator/cpu/instructions/table.js';

export const SEED = Number(process.env.FC_SEED ?? 7724);

/** Mulberry32, with a few ways to draw from it. */
export function randomSource(seed = SEED) {
  let state = seed;
  const word = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (mixed ^ (mixed >>> 14)) >>> 0;
  };
  const below = (count) => word() % count;
  return { word, below, oneIn: (count) => below(count) === 0, pick: (items) => items[below(items.length)] };
}

export const TABLE = ENCODINGS.map((encoding) => ({ ...encoding, ...layoutOf(encoding.pattern) }));

/** A random instruction of one encoding. Fields lean to their ends, where the special cases are. */
export function randomInstruction(random, encoding, context, accept = () => true, attempts = 5000) {
  for (let attempt = 0; attempt < attempts; attempt++) {
    let word = (random.word() & ~encoding.fixedMask) | encoding.fixedBits;
    for (const { position, width } of encoding.fields) {
      const ones = (2 ** width - 1) << position;
      if (width > 1 && random.oneIn(6)) word = random.oneIn(2) ? word | ones : word & ~ones;
    }
    const operation = decodeAs(encoding, word, context);
    const halfwords = [word >>> 16, word & 0xffff].slice(0, encoding.bytes / 2);
    if (operation && accept(operation.text)) return { word, halfwords, text: operation.text };
  }
  return undefined;
}
