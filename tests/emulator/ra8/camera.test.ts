import { describe, expect, test } from 'vitest';
import {
  CAMERA_PINS,
  CEU,
  cameraOf,
  FRAME_BYTES,
  fastRig,
  LOAD,
  MS,
  peripheralPin,
  SRAM,
  STORE,
  smallCamera,
  US,
} from './rig.js';

const BUFFER = SRAM + 0x10000;
/** Every byte of a frame is its number, from 1. */
const raw = Uint8Array.from({ length: 8 * FRAME_BYTES }, (_, at) => 1 + Math.floor(at / FRAME_BYTES));
const cameraRig = (options) => fastRig({ board: { ...smallCamera(), footage: { raw } }, ...options });
const faultsOf = ({ ra8 }) => ra8.findings.filter(({ severity }) => severity !== 'note');

test('a frame lands where the core reads, and its interrupt is a level', () => {
  const rig = cameraRig();
  const camera = cameraOf(rig);
  rig.link(5, 0x1da);
  rig.write(CEU + 0x70, 0x100001);
  camera.capture(BUFFER);
  expect([-1, 0, FRAME_BYTES - 1, FRAME_BYTES].map((at) => rig.read(BUFFER + at, 1))).toEqual([0, 1, 1, 0]);
  expect(rig.takeInterrupt(5)).toBe(true);
  rig.write(CEU + 0x74, 0);
  expect([rig.takeInterrupt(5), rig.takeInterrupt(5), faultsOf(rig)]).toEqual([true, false, []]);
});

test.each([
  ['aligned', BUFFER],
  ['in shared pages', BUFFER + 0x100],
  ['across two pieces of SDRAM', 0x68200000 - FRAME_BYTES / 2],
])('in mid-frame, the core sees the lines so far of a buffer that is %s', (_, buffer) => {
  const rig = cameraRig();
  const lines = (...numbers) => numbers.map((line) => rig.read(buffer + 256 * line, 1));
  expect(lines(0, 95)).toEqual([0, 0]);
  cameraOf(rig).start(buffer);
  // Line n is in memory at 32 (n + 5) us.
  rig.wait(32 * 10 * US - rig.board.now);
  expect(lines(0, 10)).toEqual([1, 0]);
  rig.wait(32 * 45 * US);
  expect(lines(45, 55)).toEqual([1, 0]);
  rig.wait(32 * 20 * US);
  expect(lines(65, 75)).toEqual([1, 0]);
});

test('a frame never reaches the DTCM', () => {
  const rig = cameraRig();
  cameraOf(rig).capture(0x20000000);
  expect(rig.read(0x20000000)).toBe(0);
  expect(faultsOf(rig)).toMatchObject([{ rule: 'buffer-unreachable', pc: STORE[4] }]);
});

describe('module stop', () => {
  test('loses writes, and the finding names the first', () => {
    const rig = cameraRig();
    cameraOf(rig, { runs: false }).start(BUFFER);
    rig.wait(10 * MS);
    expect(rig.read(BUFFER)).toBe(0);
    const message = expect.stringMatching(/^CEU.CAMCR is written.*bit 16 of MSTPCRC/);
    expect(faultsOf(rig)).toMatchObject([
      { rule: 'module-stopped', severity: 'error', pc: STORE[4], message },
    ]);
  });

  test('does no harm if the writes are made again', () => {
    const rig = cameraRig();
    cameraOf(rig, { runs: false });
    cameraOf(rig).capture(BUFFER);
    expect(faultsOf(rig)).toEqual([]);
  });
});

describe('pins', () => {
  const without = (pin) => CAMERA_PINS.filter((other) => other !== pin);

  test('without VD there are no frames, until it gets its pin', () => {
    const rig = cameraRig();
    const camera = cameraOf(rig, { pins: without('P710') });
    camera.start(BUFFER);
    rig.wait(10 * MS);
    expect(rig.read(BUFFER)).toBe(0);
    expect(faultsOf(rig)[0]).toMatchObject({
      rule: 'pins-unassigned',
      pc: STORE[4],
      message: expect.stringContaining('VIO_VD (P710), so'),
    });
    rig.setPfs('P710', peripheralPin(15));
    camera.finish();
    expect(rig.finding('pins-unassigned')).toBeUndefined();
  });

  test('without D0 every byte is even', () => {
    const rig = cameraRig();
    cameraOf(rig, { pins: without('P400') }).capture(BUFFER + 8);
    expect([rig.read(BUFFER + 8), rig.finding('pins-unassigned').message]).toEqual([
      0,
      expect.stringContaining('VIO_D0'),
    ]);
  });

  test("an RA8D1's pins are not an RA8P1's", () => {
    const rig = cameraRig({ chip: 'ra8p1' });
    cameraOf(rig).start(BUFFER);
    expect(rig.finding('pins-unassigned').message).toMatch(
      /VIO_CLK \(P414 or P510 or PB04\), VIO_HD \(.*\), so/,
    );
  });

  test('a pin that we do not know gets the benefit of the doubt', () => {
    const rig = cameraRig();
    cameraOf(rig, { pins: [...without('P710'), 'P512'] }).capture(BUFFER);
    expect(faultsOf(rig)).toEqual([]);
  });

  test('the finding says if the PFS registers were locked', () => {
    const rig = cameraRig();
    rig.write(0x40400900, peripheralPin(15));
    cameraOf(rig, { pins: [] }).start(BUFFER);
    expect(rig.finding('pins-unassigned').message).toMatch(/PWPRS/);
  });
});

const variablesOf = (variables) => (start, size) =>
  variables.filter(({ address, length }) => address < start + size && start < address + length);

test.each([
  [FRAME_BYTES, []],
  [
    FRAME_BYTES / 2,
    [
      {
        rule: 'dma-overrun',
        pc: STORE[4],
        message: expect.stringMatching(/`frame` has room for 12288.*overwrite `count`\.$/),
      },
    ],
  ],
])('a frame is held to its variable of %d bytes', (length, faults) => {
  const variablesIn = variablesOf([
    { name: 'frame', address: BUFFER, length },
    { name: 'count', address: BUFFER + length, length: 4 },
  ]);
  const rig = cameraRig({ variablesIn });
  cameraOf(rig).capture(BUFFER);
  expect(faultsOf(rig)).toMatchObject(faults);
});

describe('with the data cache on', () => {
  const [CCR, DCIMVAC, DCCMVAC, DCCISW] = [0xe000ed14, 0xe000ef5c, 0xe000ef68, 0xe000ef74];

  function faultsAfter(steps, { buffer = BUFFER, ...options } = {}) {
    const rig = cameraRig(options);
    const camera = cameraOf(rig);
    const byLine = (register, length) => {
      for (let at = 0; at < length; at += 32) rig.write(register, buffer + at);
    };
    const actions = {
      capture: () => camera.capture(buffer),
      read: () => rig.read(buffer + FRAME_BYTES - 4),
      invalidate: () => byLine(DCIMVAC, FRAME_BYTES),
      half: () => byLine(DCIMVAC, FRAME_BYTES / 2),
      clean: () => byLine(DCCMVAC, FRAME_BYTES),
      all: () => rig.write(DCCISW, 0),
      off: () => rig.write(CCR, 0x201),
      uncache: () =>
        rig.writeAll(0xe000ed00, [
          [0xc0, 0x44],
          [0x9c, buffer | 2],
          [0xa0, (buffer + FRAME_BYTES - 32) | 1],
          [0x94, 5],
        ]),
    };
    rig.write(CCR, 0x10201);
    for (const step of steps.split(' ')) actions[step]();
    return faultsOf(rig);
  }

  test.each([
    'capture invalidate read capture invalidate read',
    'capture all read',
    'invalidate capture read invalidate capture read',
    'capture capture',
    'uncache capture read capture read',
    'off capture read',
  ])('"%s" reads nothing stale', (steps) => {
    expect(faultsAfter(steps)).toEqual([]);
  });

  test.each([
    'capture read',
    'capture half read',
    'capture clean read',
    'capture invalidate read capture read',
    'capture invalidate capture read capture read',
  ])('"%s" reads a stale line', (steps) => {
    expect(faultsAfter(steps)).toMatchObject([{ rule: 'cache-not-invalidated', pc: LOAD[4] }]);
  });

  test('a stale line is seen in a page that the buffer shares', () => {
    expect(faultsAfter('capture read', { buffer: BUFFER + 0x100 })).toMatchObject([
      { rule: 'cache-not-invalidated' },
    ]);
  });

  test('a line that is shared with another variable is a warning', () => {
    const variablesIn = variablesOf([
      { name: 'flag', address: BUFFER, length: 8 },
      { name: 'frame', address: BUFFER + 8, length: FRAME_BYTES },
    ]);
    expect(faultsAfter('capture', { buffer: BUFFER + 8, variablesIn })).toMatchObject([
      { rule: 'cache-line-shared' },
    ]);
  });
});
