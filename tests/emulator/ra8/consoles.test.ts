import { describe, expect, test } from 'vitest';
import { fastRig, keys, MS, SRAM, text, US, words } from './rig.js';

const SCI9 = 0x40358900;
const [TDRE, TEND, RDRF] = [1 << 29, 1 << 30, 1 << 31];

/** 115,385 baud, so a character takes 86.7 us. */
function uartRig(control) {
  const rig = fastRig();
  rig.startModule('B', 22);
  for (const line of [0, 1, 2]) rig.link(line, 0x163 + line);
  rig.writeAll(SCI9, [
    [0x14, 0x1280],
    [0x10, (64 << 8) | 0x10],
    [0x08, control],
  ]);
  return rig;
}

describe('a UART', () => {
  test('sends at its baud rate, with one byte waiting', () => {
    const { write, read, wait, printed } = uartRig(0x10);
    const flagsAfter = (time) => {
      wait(time);
      return read(SCI9 + 0x48) & (TDRE | TEND);
    };
    for (const byte of keys('é')) write(SCI9 + 4, byte, 1);
    expect([85, 3, 84, 3].map((time) => flagsAfter(time * US))).toEqual([0, TDRE, TDRE, TDRE | TEND]);
    expect(printed()).toBe('é');
  });

  test('asks for the first byte when TE and TIE are set together', () => {
    expect(uartRig(0x100010).takeInterrupt(1)).toBe(true);
    const { write, takeInterrupt } = uartRig(0x10);
    write(SCI9 + 8, 0x100010);
    expect(takeInterrupt(1)).toBe(false);
  });

  test('is fed by the DTC, which interrupts after the last byte', () => {
    const { write, writeAll, wait, printed, takeInterrupt, board } = uartRig(0);
    board.writeMemory(SRAM + 0x500, keys('hello'));
    board.writeMemory(SRAM + 0x400, words(0x08000000, SRAM + 0x500, SCI9 + 4, 5 << 16));
    write(SRAM + 4, SRAM + 0x400);
    writeAll(0x4000ac00, [
      [0x14, SRAM],
      [0x0c, 1],
    ]);
    write(0x4000c304, (1 << 24) | 0x164);
    write(SCI9 + 8, 0x100010);
    wait(200 * US);
    expect([printed(), takeInterrupt(1)]).toEqual(['hel', false]);
    wait(MS);
    expect([printed(), takeInterrupt(1)]).toEqual(['hello', true]);
  });

  test('is never overrun by keys', () => {
    const { ra8, read, wait } = uartRig(0x01);
    ra8.type(keys('ab'));
    const next = () => {
      wait(MS);
      return read(SCI9 + 0x48) & RDRF ? text([read(SCI9, 1)]) : '';
    };
    expect([ra8.awaitsKey, next(), next(), next(), ra8.awaitsKey]).toEqual([false, 'a', 'b', '', true]);
  });

  test('that interrupts gets no key until the firmware has had time to start', () => {
    const { ra8, wait, takeInterrupt } = uartRig(0x10001);
    ra8.type(keys('a'));
    wait(10 * MS);
    expect(takeInterrupt(0)).toBe(false);
    wait(50 * MS);
    expect(takeInterrupt(0)).toBe(true);
  });
});

describe('RTT', () => {
  const [BLOCK, UP, DOWN] = [SRAM + 0x1000, SRAM + 0x2000, SRAM + 0x2100];
  function rttRig() {
    const rig = fastRig();
    rig.board.writeMemory(BLOCK, [
      ...keys('SEGGER RTT\0\0\0\0\0\0'),
      ...words(1, 1, 0, UP, 8, 0, 0, 0, 0, DOWN, 8, 0, 0, 0),
    ]);
    const print = (printed) => {
      let at = rig.read(BLOCK + 36);
      for (const byte of keys(printed)) rig.write(UP + (at++ % 8), byte, 1);
      rig.write(BLOCK + 36, at % 8);
    };
    return { ...rig, print };
  }

  test('is found in RAM, and drained as fast as it is written', () => {
    const { print, printed, wait } = rttRig();
    print('one ');
    wait(2 * MS);
    for (const word of ['two ', 'three ', 'four']) print(word);
    wait(US);
    expect(printed()).toBe('one two three four');
  });

  test('gives up its last words when the run ends', () => {
    const { print, printed, ra8 } = rttRig();
    print('bye');
    ra8.finish();
    expect(printed()).toBe('bye');
  });

  test('takes keys a line at a time', () => {
    const { ra8, wait, read, write, board } = rttRig();
    ra8.type(keys('1\n2\n'));
    wait(5 * MS);
    expect(read(BLOCK + 60)).toBe(2);
    write(BLOCK + 64, 2);
    wait(5 * MS);
    expect(text(board.readMemory(DOWN, read(BLOCK + 60)))).toBe('1\n2\n');
  });
});
