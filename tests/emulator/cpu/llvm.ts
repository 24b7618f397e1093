import { execFileSync } from 'node:child_process';
import { disassembly } from '../../../emulator/cpu/disassembly.js';

export const OBJDUMP = 'llvm-objdump-19';

/** Leaves out what is only a matter of taste: a width suffix, comments, symbols and the base of numbers. */
export const normalised = (text) =>
  text
    .replace(/\s+(@|<).*/, '')
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/^(\w+)\.w\b/, '$1')
    .replace(
      /#(-?)(0x[\da-f]+|\d+\.\d+e[+-]\d+)/g,
      (_, sign, n) => `#${sign}${n.includes('.') ? Number(n) : BigInt(n)}`,
    )
    .replace(', #0]', ']');

/** The instructions of an ELF file, as LLVM reads them. */
export function llvmListing(file) {
  const flags = ['-d', '-z', '--mcpu=cortex-m85', '--triple=thumbv8.1m.main', file];
  const listing = execFileSync(OBJDUMP, flags, { encoding: 'utf8', maxBuffer: 1 << 30 });
  return [...listing.matchAll(/^ *([\da-f]+): ([\da-f]{4}(?: [\da-f]{4})?) +\t([^.].*)$/gm)].map(
    ([, address, hex, text]) => ({
      address: Number.parseInt(address, 16),
      halfwords: hex.split(' ').map((digits) => Number.parseInt(digits, 16)),
      text: normalised(text),
    }),
  );
}

/** Each instruction of such a listing, with our reading of it as `ours`. */
export function withOurReading(listing) {
  const memory = new Map(
    listing.flatMap(({ address, halfwords }) => halfwords.map((half, index) => [address + 2 * index, half])),
  );
  let [reader, next] = [];
  return listing.map((line) => {
    if (line.address !== next) reader = disassembly(line.address, (address) => memory.get(address) ?? 0);
    const { text, length } = reader.next().value;
    next = line.address + length;
    return { ...line, ours: normalised(text) };
  });
}
