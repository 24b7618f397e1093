import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lacksProgram, scratchFolder } from '../../support/cli.js';
import { buildProgram } from './build.js';
import { llvmListing, OBJDUMP, withOurReading } from './llvm.js';
import { randomInstruction, randomSource, TABLE } from './random-instructions.js';

const lacksTools = [OBJDUMP, 'arm-none-eabi-gcc', 'clang-19'].some(lacksProgram);
const misread = (file) => withOurReading(llvmListing(file)).filter(({ text, ours }) => text !== ours);

/** We do not spell out the operands of what is only a hint or a fault, nor a list that is empty or implied. */
const UNSPELT = /^(<|bf(l|x|lx|csel)?$|vscclrm \{vpr|vlldm|vlstm)/;
/** Bit 28 of VMLA and VMLAS once told their sign, and GNU as still sets it. LLVM refuses that. */
const isOldMultiplyAdd = ({ text, word }) => /^vmlas?\.i/.test(text) && word >>> 28 === 0xf;
/** LLVM gives PLD's write hint no name on this core. */
const isWriteHint = ({ text, word }) => /^pld /.test(text) && word & (1 << 21);

test.skipIf(lacksTools)('random instructions of every encoding read as llvm-objdump has them', () => {
  const random = randomSource();
  const lines = TABLE.flatMap((encoding) =>
    Array.from({ length: 30 }, () => randomInstruction(random, encoding, { address: 0, inItBlock: false }))
      .filter((one) => !UNSPELT.test(one.text) && !isOldMultiplyAdd(one) && !isWriteHint(one))
      .flatMap(({ word, halfwords, text }) => [
        halfwords.length === 1 ? `.inst.n ${halfwords[0]}` : `.inst.w ${word >>> 0}`,
        ...Array(/^it/.test(text) ? 4 : 0).fill('.inst.n 0x1840'),
        ...Array(/^vps?t/.test(text) ? 4 : 0).fill('.inst.w 0xef220844'),
      ]),
  );
  const folder = scratchFolder();
  writeFileSync(join(folder, 'all.s'), ['.thumb', ...lines, ''].join('\n'));
  execFileSync('llvm-mc-19', ['-triple=thumbv8.1m.main', '-filetype=obj', 'all.s', '-o', 'all.o'], {
    cwd: folder,
  });
  expect(llvmListing(join(folder, 'all.o'))).toHaveLength(lines.length);
  expect(misread(join(folder, 'all.o'))).toEqual([]);
});

test.skipIf(lacksTools)('so does all of a program, with its C library', () => {
  const elf = buildProgram('loops', 'clang', '-O3', scratchFolder());
  expect(llvmListing(elf).length).toBeGreaterThan(5000);
  expect(misread(elf)).toEqual([]);
});
