import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bareCore, bytesOfWords } from './bare-core.js';
import { SLOT, UDF } from './cases.js';

export const PROGRAMS = fileURLToPath(new URL('programs', import.meta.url));
const MACHINE =
  '-M mps3-an547 -display none -monitor none -serial none -nic none -semihosting-config enable=on,target=native';

/** What a program prints. */
export function runOnQemu(elf, cwd, ...flags) {
  const { stderr, error } = spawnSync('qemu-system-arm', [...MACHINE.split(' '), '-kernel', elf, ...flags], {
    cwd,
    encoding: 'utf8',
    timeout: 30_000,
  });
  if (error) throw error;
  return stderr.replace(/^qemu-system-arm: warning.*\n/gm, '');
}

export function flatImage(elf) {
  execFileSync('arm-none-eabi-objcopy', ['-O', 'binary', elf, `${elf}.bin`]);
  return readFileSync(`${elf}.bin`);
}

const CASES_AT = 0x2001_0000;
const MOST_CASES = 1900;
const FIELDS = [
  ...[4, 5, 6, 7, 8, 9, 10, 11].map((index) => `r${index}`),
  ...Array.from({ length: 32 }, (_, index) => `s${index}`),
  ...'fpscr vpr r0 r1 r2 r3 r12 lr pc xpsr sp cfsr memory'.split(' '),
];
const CASE_WORDS = FIELDS.length + 3;

function wordsOf({ code, r, s, fpscr, vpr, xpsr }) {
  const halves = [...code, ...Array(6 - code.length).fill(UDF)];
  const words = [0, 2, 4].map((index) => halves[index] | (halves[index + 1] << 16));
  return [
    ...r.slice(4, 12),
    ...s,
    fpscr,
    vpr,
    ...r.slice(0, 4),
    r[12],
    r[14],
    SLOT,
    xpsr,
    r[13] - 32,
    0,
    0,
    ...words,
  ];
}

function runOnCore(image, input) {
  const { core, close } = bareCore();
  core.poke(0, image);
  core.poke(CASES_AT, input);
  core.reset();
  const stop = core.run(60e9);
  const results = core.peek(CASES_AT + 8, input.length - 8);
  close();
  if (stop.kind !== 'bkpt') throw new Error(JSON.stringify(stop));
  return results;
}

const stateIn = (bytes, index) => {
  const words = new Uint32Array(
    Uint8Array.from(bytes.subarray(4 * CASE_WORDS * index, 4 * CASE_WORDS * (index + 1))).buffer,
  );
  return Object.fromEntries(FIELDS.map((name, at) => [name, words[at]]));
};

/** Each case with the state that it starts in, and those that it leaves on QEMU and on our core. */
export function* runOnBoth(cases, folder) {
  const elf = join(folder, 'runner.elf');
  const flags = '-mcpu=cortex-m55 -mfloat-abi=hard -O1 -nostdlib -T link.ld instruction-runner.c -o';
  execFileSync('arm-none-eabi-gcc', [...flags.split(' '), elf], { cwd: PROGRAMS, stdio: 'pipe' });
  const image = flatImage(elf);
  for (let first = 0; first < cases.length; first += MOST_CASES) {
    const batch = cases.slice(first, first + MOST_CASES);
    const input = bytesOfWords([batch.length, 0, ...batch.flatMap(wordsOf)]);
    writeFileSync(join(folder, 'cases.bin'), input);
    const complaint = runOnQemu(
      elf,
      folder,
      '-device',
      `loader,file=cases.bin,addr=${CASES_AT},force-raw=on`,
    );
    if (complaint) throw new Error(complaint);
    const [theirs, ours] = [readFileSync(join(folder, 'results.bin')), runOnCore(image, input)];
    for (const [index, one] of batch.entries())
      yield {
        ...one,
        before: stateIn(input.subarray(8), index),
        theirs: stateIn(theirs, index),
        ours: stateIn(ours, index),
      };
  }
}
