import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chipRig, SRAM, US } from './rig.js';

/** Where each modelled block has its registers, and how many bytes of them. */
const BLOCKS = [
  [0x4001e020, 0x60],
  [0x4000c300, 0x10],
  [0x4000a000, 0x20],
  [0x4000a800, 0x84],
  [0x4000ac00, 0x18],
  [0x40322000, 0x6c],
  [0x40221000, 0x10],
  [0x4025e000, 0x14],
  [0x40358000, 0x70],
  [0x4035c000, 0x6c],
  [0x40343000, 0x18],
  [0x40343100, 0x54],
  [0x40344000, 0xec],
  [0x40400000, 0x0c],
  [0x40348000, 0x44],
];

const value = fc.oneof(
  fc.integer({ min: 0, max: 0xffffffff }),
  fc.nat(0x1ff),
  fc.nat(0xffff).map((offset) => SRAM + offset),
  fc.nat(31).map((position) => 2 ** position),
);
const access = fc.record({ offset: fc.nat(0xff), size: fc.constantFrom(1, 2, 4), value });
const burst = fc.record({
  block: fc.constantFrom(...BLOCKS),
  accesses: fc.array(access, { minLength: 20, maxLength: 60 }),
});

function play({ ra8, board, read, write, wait }, bursts) {
  for (let word = 0; word < 5; word++) write(0x40203000 + 4 * word, 0);
  write(0x4001e3fa, 0xa503, 2);
  write(0x4000a800, 1, 1);
  for (const { block, accesses } of bursts) {
    const [base, length] = block;
    for (const { offset, size, value } of accesses) {
      const address = base + (offset % length) - (offset % size);
      write(address, value, size);
      expect(Number.isInteger(read(address, size))).toBe(true);
    }
    const before = board.now;
    wait(200 * US);
    expect(Number.isInteger(board.now) && board.now >= before + 200 * US).toBe(true);
  }
  ra8.finish();
  ra8.display();
  for (const { message } of ra8.findings) expect(message).not.toMatch(/NaN|undefined:/);
}

test('no writes to the peripherals break the chip, or stop its time', () => {
  const survives = (bursts) => {
    const rig = chipRig();
    try {
      play(rig, bursts);
    } catch (error) {
      // A frame with a wild stride may cover more memory than a run is allowed.
      if (!error.message.includes('--memory-limit')) throw error;
    } finally {
      rig.close();
    }
  };
  fc.assert(fc.property(fc.array(burst, { minLength: 1, maxLength: 5 }), survives), { numRuns: 15 });
});
