/** The core against QEMU's Cortex-M55. For a long run: CPU_CASES=2000 FC_SEED=1. */
import { expect, test } from 'vitest';
import { lacksProgram, scratchFolder } from '../../support/cli.js';
import { bareCore, runImage } from './bare-core.js';
import { buildProgram } from './build.js';
import { randomCases } from './cases.js';
import { flatImage, runOnBoth, runOnQemu } from './qemu.js';
import { randomSource } from './random-instructions.js';

const lacksTools = ['qemu-system-arm', 'arm-none-eabi-gcc', 'clang-19'].some(lacksProgram);
const CASES_EACH = Number(process.env.CPU_CASES ?? 20);

/** An M55 has no PACBTI, and gives these encodings to other instructions. */
const PACBTI = /^(pacg|autg|bxaut)/;
/** A 32-bit load or store of a list of one is unpredictable. We run it, and QEMU faults. */
const isListOfOne = ({ text, code }) =>
  /^(ldm|stm|push|pop).*\{\w+\}/.test(text) && code.at(-2) >> 9 === 0b1110100;
const DACCVIOL = 1 << 1;
/** The bits of TT's answer that come from the attribution units of QEMU's board. */
const ATTRIBUTION = 0xff80_0000;

function differences({ text, theirs, ours }) {
  // How far an instruction gets before an access faults is left open.
  const names = theirs.cfsr & DACCVIOL ? ['cfsr'] : Object.keys(theirs);
  const isTargetTest = /^tt/.test(text);
  const differs = (name) =>
    isTargetTest
      ? name !== 'memory' && (theirs[name] ^ ours[name]) & ~ATTRIBUTION
      : theirs[name] !== ours[name];
  return names
    .filter(differs)
    .map((name) => `${name} is ${ours[name].toString(16)}, not ${theirs[name].toString(16)}`);
}

test.skipIf(lacksTools)(
  'random instructions of every encoding leave what they leave on QEMU',
  { timeout: 6000 * CASES_EACH },
  () => {
    const [random, folder] = [randomSource(), scratchFolder()];
    const wrong = [];
    let [count, faults] = [0, 0];
    for (let done = 0; done < CASES_EACH; done += 20) {
      const cases = randomCases(random, Math.min(20, CASES_EACH - done)).filter(
        (one) => !PACBTI.test(one.text) && !isListOfOne(one),
      );
      for (const result of runOnBoth(cases, folder)) {
        const found = differences(result);
        if (found.length > 0)
          wrong.push({ text: result.text, code: result.code, found, before: JSON.stringify(result.before) });
        count++;
        if (result.theirs.cfsr & DACCVIOL) faults++;
      }
    }
    expect(wrong.slice(0, 10)).toEqual([]);
    expect(count).toBeGreaterThan(350 * CASES_EACH);
    expect(faults).toBeLessThan(count / 50);
  },
);

const BUILDS = ['integers', 'mathematics', 'loops', 'intrinsics', 'scheduler', 'exceptions'].flatMap(
  (program) =>
    ['gcc', 'clang'].flatMap((compiler) => ['-O0', '-Os', '-O3'].map((level) => [program, compiler, level])),
);

function runOnCore(image, options) {
  const { core, close } = bareCore(options);
  const entries = [];
  core.onException = (number) => entries.push(`${number} at cycle ${core.cycles}`);
  const printed = runImage(core, image);
  const registers = ['r0', 'r4', 'r12', 'sp', 'lr', 'xpsr', 'fpscr', 's0'].map((name) =>
    core.readRegister(name),
  );
  const result = {
    printed,
    entries,
    registers,
    cycles: core.cycles,
    memory: Buffer.from(core.peek(0x2000_0000, 512 * 1024)).toString('base64'),
  };
  close();
  return result;
}

test.skipIf(lacksTools).each(BUILDS)(
  '%s.c, built by %s at %s, prints what it prints on QEMU',
  (program, compiler, level) => {
    const folder = scratchFolder();
    const elf = buildProgram(program, compiler, level, folder);
    const compiled = runOnCore(flatImage(elf));
    expect(compiled.printed).toBe(runOnQemu(elf, folder));
    expect(compiled.printed.split('\n').length).toBeGreaterThan(4);
    // The stacks hold the frames of the exceptions, so memory shows at which instruction each was taken.
    if (level === '-O3') expect(compiled).toEqual(runOnCore(flatImage(elf), { compile: false }));
  },
);
