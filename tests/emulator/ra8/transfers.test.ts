import { describe, expect, test } from 'vitest';
import { fastRig, MS, SRAM, US, words } from './rig.js';

const [FROM, TO] = [SRAM + 0x1000, SRAM + 0x2000];
const SOURCE = Array.from({ length: 16 }, (_, index) => index + 1);
const GPT0_OVERFLOW = 0x0a7;

/** GPT0 overflows every 100 us. */
function tickingRig(options) {
  const rig = fastRig(options);
  rig.board.writeMemory(FROM, SOURCE);
  rig.startModule('E', 31);
  rig.writeAll(0x40322000, [
    [0x64, 11_999],
    [0x2c, 1],
  ]);
  return { ...rig, target: (length) => [...rig.board.readMemory(TO, length)] };
}

describe('the DMAC', () => {
  const DMAC1 = 0x4000a040;
  function start(rig, { mode, counts, blocks = 0 }) {
    rig.link(0, 0x012);
    rig.writeAll(DMAC1, [
      [0, FROM],
      [4, TO],
      [8, counts],
      [0xc, blocks],
    ]);
    rig.write(DMAC1 + 0x10, mode, 2);
    rig.write(DMAC1 + 0x14, 0x8080, 2);
    rig.write(DMAC1 + 0x13, 0x10, 1);
    rig.write(0x4000a800, 1, 1);
    rig.write(DMAC1 + 0x1c, 1, 1);
  }

  test('copies words at the request of software, and interrupts', () => {
    const rig = tickingRig();
    start(rig, { mode: 0x2200, counts: 3 });
    rig.write(DMAC1 + 0x1d, 0x11, 1);
    rig.wait(US);
    expect(rig.target(13)).toEqual([...SOURCE.slice(0, 12), 0]);
    expect([rig.read(DMAC1 + 0x1c, 1), rig.read(DMAC1 + 0x1e, 1), rig.takeInterrupt(0)]).toEqual([
      0,
      0x10,
      true,
    ]);
  });

  test('moves a block for each event, from the same source', () => {
    const rig = tickingRig();
    rig.write(0x4000a884, GPT0_OVERFLOW);
    start(rig, { mode: 0x9001, counts: 0x00030003, blocks: 2 });
    rig.wait(150 * US);
    expect([rig.target(4), rig.takeInterrupt(0)]).toEqual([[1, 2, 3, 0], false]);
    rig.wait(MS);
    expect([rig.target(7), rig.takeInterrupt(0)]).toEqual([[1, 2, 3, 1, 2, 3, 0], true]);
  });
});

test.each([
  ['repeats its source for ever', [0x48180000, FROM, TO, 0x02020000], [1, 2, 1, 2, 1, 0], false],
  ['moves blocks', [0x88180000, FROM, TO, 0x02020002], [1, 2, 1, 2, 0], true],
  [
    'follows a chain',
    [0x08880000, FROM, TO, 2 << 16, 0x08080000, FROM + 8, TO + 2, 2 << 16],
    [1, 2, 9, 10, 0],
    true,
  ],
])('the DTC %s', (_, records, expected, interrupts) => {
  const rig = tickingRig();
  rig.board.writeMemory(SRAM + 0x400, words(...records));
  rig.write(SRAM, SRAM + 0x400);
  rig.write(0x4000ac04, SRAM);
  rig.write(0x4000ac0c, 1, 1);
  rig.link(0, (1 << 24) | GPT0_OVERFLOW);
  rig.wait(550 * US);
  expect([rig.target(expected.length), rig.takeInterrupt(0)]).toEqual([expected, interrupts]);
});

test('an SD command times out, as with no card', () => {
  const { startModule, link, write, read, wait, takeInterrupt } = fastRig();
  startModule('C', 12);
  link(0, 0x06b);
  write(0x40252044, 0);
  write(0x40252000, 8);
  wait(2 * MS);
  expect([read(0x4025203c) & 0x40, takeInterrupt(0)]).toEqual([0x40, true]);
});

test('SPI sends into the void, and receives ones', () => {
  const SPI0 = 0x4035c000;
  const { startModule, link, write, read, wait, takeInterrupt } = fastRig();
  startModule('B', 19);
  for (const [line, event] of [0x178, 0x179, 0x17c].entries()) link(line, event);
  const taken = () => [0, 1, 2].map(takeInterrupt);
  write(SPI0 + 8, 0x320001);
  expect(taken()).toEqual([false, true, false]);
  write(SPI0, 0x55);
  wait(MS);
  expect([taken(), read(SPI0)]).toEqual([[true, true, true], 0xff]);
});
