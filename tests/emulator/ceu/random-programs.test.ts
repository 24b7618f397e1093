import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Board } from '../../../emulator/board.js';
import { REGISTERS } from '../../../emulator/ceu/registers/fields.js';
import { PixelRunner } from '../../../pipeline/runner.js';
import { ENABLE_FETCH, FETCH, IMAGE, list } from '../../support/rig.js';

const pick = fc.constantFrom;
const any32 = fc.oneof(fc.nat(2 ** 32 - 1), pick(0, 0xffffffff));
const halves = (high, low) => fc.tuple(high, low).map(([a, b]) => a * 65536 + b);
const masked = (mask) => any32.map((value) => (value & mask) >>> 0);
const scale = fc.oneof(fc.constant(0), fc.integer({ min: 0x1000, max: 0x3000 }), fc.nat(0xffff));
const address = fc.oneof(
  fc.nat(0x8000).map((offset) => 0x0c000000 + offset),
  pick(0, 0xfffffff0),
);

/** Values that are likely to lead somewhere. Any register also gets any value. */
const PLAUSIBLE = {
  CAPSR: pick(1, 1, 1, 0, 0x10000),
  CAPCR: masked(0x01010000),
  CAMCR: masked(0x00011333),
  CMCYR: halves(pick(0, 96, 100), pick(0, 320)),
  CAMOR: halves(fc.nat(8), fc.nat(40)),
  CAPWR: halves(fc.nat(100), fc.nat(300)),
  CAIFR: masked(0x113),
  CRCNTR: masked(0x13),
  CFLCR: halves(scale, scale),
  CFSZR: halves(fc.nat(48), fc.nat(64)),
  CDWDR: fc.nat(300),
  CBDSR: pick(0, 16, 512, 4104),
  CFWCR: address.map((limit) => limit | 1),
  CLFCR: fc.nat(1),
  CDOCR: masked(0x10017),
  CETCR: fc.constant(0),
  CDAYR: address,
  CDACR: address,
  CDBYR: address,
  CDAYR2: address,
};

const fault = fc.record({
  kind: pick('break-off', 'lost-hd', 'lost-vd', 'line-length', 'memory-stall'),
  line: fc.nat(100),
  lines: pick(1, 60, Number.POSITIVE_INFINITY),
  clocks: fc.integer({ min: -400, max: 400 }),
  duration: fc.nat(2e6),
  frame: fc.nat(2),
  frames: pick(1, 2, Number.POSITIVE_INFINITY),
});

const step = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.oneof(
      ...Object.entries(PLAUSIBLE).map(([name, value]) => fc.record({ write: fc.constant(name), value })),
    ),
  },
  { weight: 2, arbitrary: fc.constant({ write: 'CAPSR', value: 1 }) },
  {
    weight: 1,
    arbitrary: fc.record({
      write: fc
        .tuple(pick(...REGISTERS), pick(0, 0x1000, 0x2000))
        .map(([{ offset }, plane]) => offset + plane),
      value: any32,
    }),
  },
  {
    weight: 4,
    arbitrary: fc.record({ advance: fc.integer({ min: 0, max: 40 }).map((tenths) => tenths * 100_003) }),
  },
  { weight: 1, arbitrary: fc.record({ fault }) },
);

const keys = fc.subarray([
  'lead=7',
  'hblank=3',
  'vblank=0',
  'hsync=low',
  'vsync=low',
  'hd=continuous',
  'fields=BT',
  'bus=16',
]);
const scenario = fc.record({
  signal: fc
    .tuple(pick('128x96:UYVY', '128x96:UYVY', '131x50:GREY', '128x96:JPEG'), keys)
    .map(([head, rest]) =>
      [head, ...rest.filter((key) => !(head.endsWith('JPEG') && key.startsWith('fields')))].join(','),
    ),
  memoryRate: pick(undefined, undefined, 5e6, 22e6),
  start: pick(IMAGE, FETCH, ENABLE_FETCH, { ...IMAGE, CFSZR: 0x00100010 }, {}),
  steps: fc.array(step, { minLength: 10, maxLength: 40 }),
});

const noise = (length) =>
  Uint8Array.from(list(length, (index) => 1 + ((index * index + (index >> 7)) % 255)));
const STREAMS = [noise(3001), noise(40), noise(30_000)];
const FOOTAGE = {
  YUYV: { raw: noise(1280 * 480 * 2) },
  UYVY: { raw: noise(3 * 128 * 96 * 2) },
  GREY: { raw: noise(2 * 131 * 50) },
  JPEG: { streams: STREAMS },
};

/** The ranges that a capture's registers allow it to write, worked out from their raw values. */
function describedRanges(registers) {
  const value = (name) => registers.get(name);
  const mode = (value('CAMCR') >> 4) & 3;
  const names = [
    ['CDAYR', 'CDACR', 'CDBYR', 'CDBCR'],
    ['CDAYR', 'CDBYR'],
  ][mode] ?? ['CDAYR'];
  const bases = names.flatMap((name) => (value('CDOCR') & 0x10000 ? [name, `${name}2`] : [name])).map(value);
  if (mode >= 2) {
    const limit = value('CFWCR') & 1 ? (value('CFWCR') | 31) >>> 0 : Number.POSITIVE_INFINITY;
    return [...bases.map((base) => [base, limit + 1 - base]), [limit, 1]];
  }
  const lineBytes = (value('CFSZR') & 0xffff) * (mode + 1);
  return bases.flatMap((base) =>
    list(value('CFSZR') >>> 16, (line) => [base + line * value('CDWDR'), lineBytes]),
  );
}

/** Runs a scenario. `slices` cuts each advance into that many, with a look at memory after each. */
function run({ signal, memoryRate, start, steps }, { slices = 1, ...options }) {
  const footage = FOOTAGE[signal.match(/:(\w+)/)[1]];
  const board = new Board({ signal, footage, memoryRate, ...options });
  const outcome = { events: [], frames: 0, strays: [], memory: '' };
  const pages = new Set([0, 0x0c000000]);
  let allowed = [];
  board.observe({
    event: (flag, time) => outcome.events.push(`${flag} at ${time}`),
    captureStarted: ({ registers }) => {
      allowed = describedRanges(registers);
    },
    captureEnded: (capture) => {
      outcome.frames += Number(capture.outcome === 'frame');
    },
    stored: ({ address, length, lines, stride }) => {
      for (const at of list(lines, (line) => (address + line * stride) % 2 ** 32)) {
        if (!allowed.some(([base, room]) => ((at - base) >>> 0) + length <= room)) outcome.strays.push(at);
        for (let page = at - (at % 4096); page < at + length; page += 4096) pages.add(page % 2 ** 32);
      }
    },
    // Listening to frames keeps the unit awake, so the sliced run also checks that sleeping changes nothing.
    ...(slices > 1 && { frame: () => {} }),
  });
  for (const { write, value, advance, fault } of [
    ...Object.entries(start).map(([write, value]) => ({ write, value })),
    ...steps,
    { advance: 4e6 },
  ]) {
    if (fault) board.inject(fault);
    else if (write !== undefined) board.write(write, value);
    else {
      for (let slice = 0; slice < slices; slice++) {
        board.advance(Math.floor((advance * (slice + 1)) / slices) - Math.floor((advance * slice) / slices));
        if (slices > 1) board.readMemory(0, 1);
      }
    }
  }
  board.readMemory(0, 1);
  const hash = createHash('sha1');
  for (const page of [...pages].sort((a, b) => a - b)) hash.update(board.readMemory(page, 4096));
  outcome.memory = hash.digest('hex');
  board.close();
  return outcome;
}

test('random programs write only where their registers say, and do the same in one step or many, on either scaler', () => {
  let framesFinished = 0;
  fc.assert(
    fc.property(scenario, (program) => {
      const outcome = run(program, { workers: 0 });
      framesFinished += outcome.frames;
      expect(outcome.strays).toEqual([]);
      expect(run(program, { slices: 13, workers: 0 })).toEqual(outcome);
      expect(run(program, { scaler: 'reference' })).toEqual(outcome);
    }),
  );
  expect(framesFinished).toBeGreaterThan(50);
});

test('random programs on frames large enough to share out do the same with workers as without', async () => {
  const large = { CAPWR: 0x01e00a00, CDWDR: 0xa00, CAPCR: 0x10000, CAPSR: 1 };
  const starts = [
    { ...IMAGE, CFLCR: 0x15482aa8, CFSZR: 0x016801e0, ...large },
    { ...FETCH, CFSZR: 0x01e00500, ...large },
  ];
  const programs = fc.record({ start: pick(...starts), steps: fc.array(step, { maxLength: 6 }) });
  const { pool } = new PixelRunner({ workers: 2 });
  const property = fc.asyncProperty(programs, async ({ start, steps }) => {
    const program = { signal: '1280x480:YUYV,pclk=1000MHz', start, steps: [{ advance: 3e6 }, ...steps] };
    const expected = run(program, { workers: 0 });
    await pool.ready();
    expect(run(program, { workers: 2 })).toEqual(expected);
  });
  // A worker gets a band only if it is quick enough, which on a busy machine can take several tries.
  do await fc.assert(property, { numRuns: 8 });
  while (pool.bandsByWorkers === 0);
});

test('the largest values in every register neither hang nor throw', () => {
  for (const mode of [0, 0x10, 0x20, 0x30]) {
    const start = {
      ...Object.fromEntries(REGISTERS.map(({ name }) => [name, 0xffffffff])),
      CAMCR: mode,
      CAMOR: 0,
    };
    const { events } = run(
      { signal: '128x96:UYVY', start, steps: [{ advance: 1000 }, { write: 'CAPSR', value: 1 }] },
      {},
    );
    expect(events.join()).toMatch(mode < 0x20 ? /VBP/ : /CPE/);
  }
});
