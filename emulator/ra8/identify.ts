/** Which RA8 an image was linked for, from where it puts things. */
import { hex } from '../../base/notation.js';
import { BUS_MAPS, holds } from '../ceu/bus-maps.js';
import { type AddressRange, MEMORY_MAPS, ramAt } from '../ceu/memory-maps.js';
import { RA8_FACTS, type Ra8Name } from './chips.js';
import { type LoadSegment, secureAddress } from './memories.js';

export interface ChipGuess {
  readonly name: Ra8Name;
  /** A sentence for the user. */
  readonly reason: string;
}

const SRAM = 0x22000000;
const RA8E1_SRAM = MEMORY_MAPS.ra8e1.frameRam;

function wordsOf({ bytes }: LoadSegment): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: Math.floor(bytes.length / 4) }, (_, index) => view.getUint32(4 * index, true));
}

/** Two instructions may look like an address too, but a real one lies among others, in a table or a literal pool. */
function holdsAddress(words: readonly number[], address: number): boolean {
  const isAddress = (word = 0): boolean =>
    holds(BUS_MAPS.ra8d1.flash, word) || ramAt(MEMORY_MAPS.ra8d1, word)?.onChip === true;
  return words.some((word, at) => word === address && (isAddress(words[at - 1]) || isAddress(words[at + 1])));
}

export function identifyChip(segments: readonly LoadSegment[]): ChipGuess {
  const firstIn = (range: AddressRange): number | undefined =>
    segments.find(({ address }) => holds(range, secureAddress(address)))?.address;
  const guess = (name: Ra8Name, parts: string, evidence: string): ChipGuess => ({
    name,
    reason: `The chip is taken to be ${parts}, since ${evidence}. If it is another, give --chip.`,
  });

  const newOptions = firstIn(RA8_FACTS.ra8p1.otherFlash[0]);
  if (newOptions !== undefined)
    return guess('ra8p1', 'an RA8P1 or RA8D2', `the image has option settings at ${hex(newOptions)}`);

  // FSP 6 leaves gaps between the vector table, the data and the code.
  const words = segments.filter(({ address }) => holds(BUS_MAPS.ra8d1.flash, address)).flatMap(wordsOf);
  const lastOfStack = secureAddress((words[0] ?? 0) - 1);
  const stackFits = (name: Ra8Name): boolean =>
    ramAt(MEMORY_MAPS[name], lastOfStack) !== undefined || holds(BUS_MAPS[name].dtcm, lastOfStack);
  const oldOptions = firstIn(RA8_FACTS.ra8d1.otherFlash[0]);
  if (oldOptions === undefined && stackFits('ra8p1') && !stackFits('ra8d1'))
    return guess('ra8p1', 'an RA8P1 or RA8D2', `only they have RAM for its stack at ${hex(lastOfStack + 1)}`);

  // Start-up code holds the address at which the data begins. Without that sign, an RA8D1 runs an RA8E1's image too.
  if (stackFits('ra8e1') && holdsAddress(words, RA8E1_SRAM.address) && !holdsAddress(words, SRAM))
    return guess('ra8e1', 'an RA8E1', `the image's data begins at ${hex(RA8E1_SRAM.address)}`);

  const evidence =
    oldOptions === undefined
      ? 'nothing in the image tells the RA8 parts apart'
      : `the image has option settings at ${hex(oldOptions)}`;
  return guess('ra8d1', 'an RA8D1 or RA8M1', evidence);
}
