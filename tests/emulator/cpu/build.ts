import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { PROGRAMS } from './qemu.js';

const GCC = 'arm-none-eabi-gcc';
/** This GCC does not know the Cortex-M85. The M55 has the same instructions, but for PACBTI. */
const GCC_TARGET = ['-mcpu=cortex-m55', '-mfloat-abi=hard'];
const COMPILERS = {
  gcc: [GCC, ...GCC_TARGET, '-mfp16-format=ieee'],
  clang: [
    'clang-19',
    '--target=arm-none-eabi',
    '-mcpu=cortex-m85+nopacbti',
    '-mfloat-abi=hard',
    '-fshort-enums',
    '-isystem',
    '/usr/include/newlib',
  ],
};

export function buildProgram(name, compiler, level, folder) {
  const run = (program, ...flags) => execFileSync(program, flags, { cwd: PROGRAMS, stdio: 'pipe' });
  const objects = ['start', name].map((source) => {
    const object = join(folder, `${source}.o`);
    run(...COMPILERS[compiler], level, '-w', '-c', `${source}.c`, '-o', object);
    return object;
  });
  const elf = join(folder, `${name}.elf`);
  run(
    GCC,
    ...GCC_TARGET,
    '-nostartfiles',
    '--specs=nosys.specs',
    '-T',
    'link.ld',
    ...objects,
    '-lm',
    '-o',
    elf,
  );
  return elf;
}
