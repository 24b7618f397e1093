import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { bareCore, bytesOfHalfwords, bytesOfWords, RAM, wordAt } from './bare-core.js';
import { randomInstruction, randomSource, TABLE } from './random-instructions.js';

const [START, HANDLER, STACK, DATA] = [0x200, 0x100, RAM + 0x1000, RAM + 0x2000];
const DEVICE = 0x4000_0000;
const [DWT, NVIC_ISER, CPACR] = [0xe000_1000, 0xe000_e100, 0xe000_ed88];
const BKPT = 0xbe00;
const EAGER = { thresholds: { warm: 2, hot: 3 } };

/** adds r4, #1; str r4, [r5]; bx lr */
const COUNTING_HANDLER = [0x3401, 0x602c, 0x4770];
/** str r1, [r0]; bkpt */
const STORE = [0x6001, BKPT];
/** sub.w r0, r0, #1; cmp r0, #0; bne */
const DELAY = [0xf1a0, 0x0001, 0x2800, 0xd1fb, BKPT];
/** ldr r2, [r1]; lsls r2, #31; bne out; subs r0, #1; bne */
const POLL = [0x680a, 0x07d2, 0xd101, 0x3801, 0xd1fa, BKPT];

const LOOPS = {
  delay: DELAY,
  poll: POLL,
  // ldr r1, [sp]; adds r1, #3; str r1, [sp]; cmp r1, r0; blt
  'counter in memory': [0x9900, 0x3103, 0x9100, 0x4281, 0xdbfa, BKPT],
  // uxth r3, r3; adds r3, #1; subs r0, #2; bhi
  'counter that wraps': [0xb29b, 0x3301, 0x3802, 0xd8fb, BKPT],
  // again: movs r2, #0; inner: adds r2, #1; cmp r2, #4; bne inner; subs r0, #1; bne again
  'loop within a loop': [0x2200, 0x3201, 0x2a04, 0xd1fc, 0x3801, 0xd1f9, BKPT],
  // movs r2, #1; str r2, [r6]; ldr r3, [r6, #4]; again: ldr r2, [r6, #4]; subs r2, r3; cmp r2, r0; blo again
  'wait for CYCCNT': [0x2201, 0x6032, 0x6873, 0x6872, 0x1ad2, 0x4282, 0xd3fb, BKPT],
};

/** A core at 100 MHz that is about to run `code`, with the FPU and interrupt 0 enabled. */
function coreWith(code, registers = {}, options = {}) {
  const { core, clock, close } = bareCore(options);
  onTestFinished(close);
  core.poke(0, bytesOfWords([STACK, 0x181, ...Array(15).fill(HANDLER + 1)]));
  core.poke(HANDLER, bytesOfHalfwords(COUNTING_HANDLER));
  core.poke(0x180, bytesOfHalfwords(STORE));
  core.poke(START, bytesOfHalfwords(code));
  core.reset();
  const set = (values) => {
    for (const [name, value] of Object.entries(values)) core.writeRegister(name, value);
  };
  for (const [r0, r1] of [
    [NVIC_ISER, 1],
    [CPACR, 0xf << 20],
  ]) {
    set({ r0, r1, pc: 0x180 });
    core.run(1000);
  }
  set({ r5: DATA, ...registers, pc: START });
  return { core, clock };
}

function interruptEvery({ core, clock }, period) {
  const taken = [];
  core.onException = () => taken.push([core.cycles, wordAt(core, core.readRegister('sp') + 24)]);
  const alarm = clock.alarm(() => {
    for (const level of [true, false]) core.setInterrupt(0, level);
    alarm.time = clock.now + period;
  });
  alarm.time = clock.now + period;
  return taken;
}

const NAMES = [
  ...Array.from({ length: 16 }, (_, n) => `r${n}`),
  ...Array.from({ length: 32 }, (_, n) => `s${n}`),
  'xpsr',
  'fpscr',
  'vpr',
];
const stateOf = (core) => ({
  ...Object.fromEntries(NAMES.map((name) => [name, core.readRegister(name)])),
  cycles: core.cycles,
  memory: Buffer.from(core.peek(RAM, 0x4000)).toString('base64'),
});

test.each([false, true])(
  'a loop of subtract, compare and branch takes one cycle a turn (compiled: %s)',
  (compile) => {
    const { core } = coreWith(DELAY, { r0: 48_000 }, { compile });
    const before = core.cycles;
    expect(core.run(1e9)).toEqual({ kind: 'bkpt', immediate: 0 });
    expect(core.cycles - before).toBe(48_000);
  },
);

test('cycles become time at the frequency that holds when they are spent', () => {
  const { core, clock } = coreWith(DELAY, { r0: 100_000 + 480_000 });
  const start = clock.now;
  core.run(start + 1e6);
  core.setFrequency(480e6);
  core.run(1e9);
  expect(clock.now - start).toBe(2e6);
});

test('sleep jumps to the next alarm', () => {
  const machine = coreWith([0xbf30, BKPT]);
  const taken = interruptEvery(machine, 3600e9);
  expect(machine.core.run(7000e9).kind).toBe('bkpt');
  expect(taken).toHaveLength(1);
  expect(machine.clock.now).toBeCloseTo(3600e9, -3);
});

test.each([true, false])('a register is polled for real unless it is steady (steady: %s)', (isSteady) => {
  let [reads, flag] = [0, 0];
  const read = () => {
    reads++;
    return flag;
  };
  const { core, clock } = coreWith(POLL, { r0: 0, r1: DEVICE }, { bus: { read, isSteady: () => isSteady } });
  clock.alarm(() => flag++).time = 4e6;
  expect(core.run(1e9).kind).toBe('bkpt');
  // A turn is four cycles of 10 ns.
  expect(2 ** 32 - core.readRegister('r0')).toBeCloseTo(100_000, -1);
  if (isSteady) expect(reads).toBeLessThan(1000);
  else expect(reads).toBeGreaterThan(99_990);
});

test.each(Object.entries(LOOPS))(
  'skipping changes nothing, with interrupts and however time is cut: %s',
  (_, code) => {
    const counts = fc.oneof(fc.integer({ min: 0, max: 150_000 }), fc.constantFrom(0x7fff_ffff, 0x8000_1000));
    const scenario = fc.record({
      count: counts,
      period: fc.integer({ min: 5000, max: 900_000 }),
      slice: fc.integer({ min: 9999, max: 900_000 }),
    });
    const outcome = ({ count, period }, slice, options) => {
      const bus = { read: () => 0, isSteady: () => true };
      const machine = coreWith(code, { r0: count, r1: DEVICE, r3: 0xf000, r6: DWT }, { ...options, bus });
      const taken = interruptEvery(machine, period);
      for (let until = slice; until < 15e5; until += slice) machine.core.run(until);
      return { stop: machine.core.run(15e5), taken, ...stateOf(machine.core) };
    };
    fc.assert(
      fc.property(scenario, (given) => {
        expect(outcome(given, given.slice, {})).toEqual(outcome(given, 15e5, { compile: false }));
      }),
      { numRuns: 5 },
    );
  },
);

/** Instructions that keep to their straight path, and reach memory only by R7. */
function straightLine(random) {
  const isSafe = (text) =>
    !/\b(sp|pc|r5)\b|0x|^(<|b[kfx]|blx|it|tb|svc|udf|wf|cps|ms|vmsr|v?(push|pop)|[fv]?(ld|st)m|vl[ls]|dls|clrm)|fpc|fpscr,|!|\],/.test(
      text,
    );
  const usesR7Rightly = (text) =>
    text.includes('[r') || text.includes('[lr') || text.includes('[q')
      ? /^[^7]*\[r7(, #-?\d*[048])?\]$/.test(text)
      : !text.includes('r7');
  const code = [];
  while (code.length < 60) {
    const isConditional = random.oneIn(4);
    const context = { address: 0, inItBlock: isConditional };
    const encoding = TABLE[random.below(random.oneIn(2) ? 70 : TABLE.length)];
    const one = randomInstruction(
      random,
      encoding,
      context,
      (text) => isSafe(text) && usesR7Rightly(text),
      30,
    );
    if (!one) continue;
    const [condition, skip] = [random.below(14), one.halfwords.length - 1];
    if (isConditional)
      code.push(random.oneIn(2) ? 0xbf08 | (condition << 4) : 0xd000 | (condition << 8) | skip);
    code.push(...one.halfwords);
  }
  return [...code, 0xe000 | ((-code.length - 2) & 0x7ff)];
}

test('random programs under interrupts end alike, compiled and interpreted', () => {
  const random = randomSource();
  for (let round = 0; round < Number(process.env.CPU_CASES ?? 25); round++) {
    const code = straightLine(random);
    const registers = {
      ...Object.fromEntries(NAMES.slice(0, 48).map((name) => [name, random.word()])),
      r13: STACK,
      r5: DATA,
      r7: DATA,
    };
    const [interpreted, compiled] = [{ compile: false }, EAGER].map((options) => {
      const machine = coreWith(code, registers, options);
      const taken = interruptEvery(machine, 4130);
      return { stop: machine.core.run(40_000), taken, ...stateOf(machine.core) };
    });
    expect(compiled).toEqual(interpreted);
    expect(compiled.taken.length).toBeGreaterThan(5);
  }
});

test('no bytes can crash the core or keep it past its deadline', () => {
  const random = randomSource();
  const { core, clock } = coreWith([], {}, EAGER);
  const kinds = new Set();
  for (let round = 0; round < 300; round++) {
    const vectors = Array.from({ length: 16 }, () => 0x41 + 2 * random.below(400));
    core.poke(0, bytesOfWords([STACK, ...vectors, ...Array.from({ length: 250 }, random.word)]));
    core.reset();
    const deadline = clock.now + 20_000;
    kinds.add(core.run(deadline).kind);
    expect(clock.now).toBeLessThan(deadline + 1000);
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['lockup', 'unimplemented']));
});

test('a breakpoint stops compiled code, and running again passes it', () => {
  const { core } = coreWith(DELAY, { r0: 1e6 });
  core.run(1e6);
  core.breakpoints.add(START + 4);
  const counts = [1, 2].map(() => {
    expect(core.run(1e9)).toEqual({ kind: 'breakpoint' });
    expect(core.readRegister('pc')).toBe(START + 4);
    return core.readRegister('r0');
  });
  expect(counts[0] - counts[1]).toBe(1);
  core.breakpoints.delete(START + 4);
  expect(core.run(1e9).kind).toBe('bkpt');
});

test('a watch hears of every access in compiled code, with PC at its instruction', () => {
  const { core } = coreWith(LOOPS['counter in memory'], { r0: 30_000 });
  core.run(100_000);
  const turnsLeft = (30_000 - wordAt(core, STACK)) / 3;
  const places = [];
  core.watch(STACK, 4, 'write', () => places.push(core.readRegister('pc')));
  core.run(1e9);
  expect(places).toEqual(Array(turnsLeft).fill(START + 4));
});

test('code that a debugger or a DMA rewrites is run as it now is', () => {
  const { core } = coreWith(DELAY, { r0: 1e6 });
  core.run(1e6);
  core.poke(START + 4, bytesOfHalfwords([0x2809]));
  core.run(1e9);
  expect(core.readRegister('r0')).toBe(9);
});

test('an instruction that we lack is named, and a fault in a fault handler locks up', () => {
  const vlstm = [0xec2d, 0x0a00];
  expect(coreWith(vlstm).core.run(1e6)).toEqual({
    kind: 'unimplemented',
    address: START,
    encoding: 0xec2d0a00,
  });

  const { core } = coreWith([0xde00], { r5: DEVICE });
  const faults = [];
  core.onFault = ({ exception, cause, pc }) => faults.push([exception, cause, pc]);
  expect(core.run(1e6)).toMatchObject({
    kind: 'lockup',
    fault: { cause: 'PRECISERR', pc: HANDLER + 2, address: DEVICE },
  });
  expect(faults).toEqual([['HardFault', 'UNDEFINSTR', START]]);
});
