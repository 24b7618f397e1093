import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Memory } from '../../../emulator/ceu/memory.js';
import { Clock } from '../../../emulator/clock.js';
import { arena } from '../../../pipeline/arena.js';
import { captureFrame, FETCH, rig, status } from '../../support/rig.js';

test('alarms that are due together ring in the order they were made, at their own time', () => {
  const clock = new Clock();
  const rung = [];
  const [first, second, third] = ['first', 'second', 'third'].map((name) =>
    clock.alarm(() => rung.push([name, clock.now])),
  );
  [second.time, first.time, third.time] = [50, 50, 20];
  clock.advanceTo(100);
  expect(rung).toEqual([
    ['third', 20],
    ['first', 50],
    ['second', 50],
  ]);
});

test('memory acts like one flat array, however its pages are moved together', () => {
  const range = fc.record({
    at: fc.nat(400_000),
    length: fc.nat(150_000),
    value: fc.nat(255),
    inPlace: fc.boolean(),
  });
  const property = fc.property(fc.array(range, { maxLength: 8 }), (ranges) => {
    const [memory, flat] = [new Memory(), Buffer.alloc(600_000)];
    for (const { at, length, value, inPlace } of ranges) {
      if (inPlace) arena.view({ address: memory.contiguous(at, length), length }).fill(value);
      else memory.write(at, Buffer.alloc(length, value));
      flat.fill(value, at, at + length);
    }
    expect(flat.equals(memory.read(0, flat.length))).toBe(true);
    memory.close();
  });
  fc.assert(property);
});

test('memory in use is capped with a clear error, and the unit can go on afterwards', () => {
  const board = rig({ ...FETCH, CDWDR: 0x1ffc }, '', { memoryLimit: 2 ** 19 });
  expect(() => captureFrame(board)).toThrow(
    /access at 0x0c000000 would take emulated memory past its limit of 0.5 MiB/,
  );
  expect(status(board)).toEqual({ CE: 0, CPTON: 0 });
  board.write('CDWDR', 0x100);
  expect(captureFrame(board).events).toContain('CPE');
});
