/** Four kinds of C kernel under `ceu run` and on QEMU's Cortex-M55, each from start to exit. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { race, timed } from '../node/bench/timing.js';
import { CEU, geometricMean, inScratchFolder, type Measurement } from './measurement.js';

const KERNELS = fileURLToPath(new URL('../../benchmarks/kernels', import.meta.url));
const ROUNDS = 3;

const GCC = 'arm-none-eabi-gcc -mcpu=cortex-m55 -mfloat-abi=hard';
const CLANG =
  'clang-19 --target=arm-none-eabi -mcpu=cortex-m85+nopacbti -mfloat-abi=hard -fshort-enums -isystem /usr/include/newlib';
const QEMU =
  'qemu-system-arm -M mps3-an547 -display none -monitor none -serial none -nic none -semihosting-config enable=on,target=native -kernel';

/** Renesas' LLVM vectorises where GCC does not, so each kernel is built by both. */
const COMPILERS = { gcc: GCC, clang: CLANG };
const MEMORY = { qemu: 'FLASH=0,--defsym=SRAM=0x20000000', ra8: 'FLASH=0x02000000,--defsym=SRAM=0x22000000' };

function call(command: string, ...rest: string[]): void {
  const [program = '', ...flags] = command.split(' ');
  execFileSync(program, [...flags, ...rest], { cwd: KERNELS, stdio: 'pipe' });
}

function resultOf([program = '', ...flags]: readonly string[]): string {
  const { stdout, stderr } = spawnSync(program, flags, { encoding: 'utf8' });
  const [result] = /^[\da-f]{8}$/m.exec(stdout + stderr) ?? [];
  if (!result) throw new Error(`${program} printed no result:\n${stdout}${stderr}`);
  return result;
}

async function speedOf(kernel: string, compiler: string, folder: string): Promise<number> {
  const object = join(folder, 'kernel.o');
  call(`${compiler} -O2 -c ${kernel}.c -o`, object);
  const linked = (board: keyof typeof MEMORY): string => {
    const image = join(folder, `${board}.elf`);
    call(`${GCC} -nostartfiles -Wl,--defsym=${MEMORY[board]} -T link.ld -o`, image, object);
    return image;
  };
  const qemu = [...QEMU.split(' '), linked('qemu')];
  const ceu = [process.execPath, CEU, 'run', linked('ra8'), '--chip', 'ra8d1'];
  if (resultOf(qemu) !== resultOf(ceu)) throw new Error(`${kernel} gives another result than on QEMU`);
  const { best } = await race(
    { qemu: timed(() => resultOf(qemu)), ceu: timed(() => resultOf(ceu)) },
    ROUNDS,
    1000,
  );
  return best.qemu / best.ceu;
}

export const measure = (): Promise<Measurement[]> =>
  inScratchFolder(async (folder) => {
    const rows: Measurement[] = [];
    for (const kernel of ['calls', 'pixels', 'matrices', 'network']) {
      for (const [name, compiler] of Object.entries(COMPILERS)) {
        const value = await speedOf(kernel, compiler, folder);
        rows.push({ name: `Kernel "${kernel}", built by ${name}: speed against QEMU`, value, unit: 'x' });
      }
    }
    const speeds = rows.map(({ value }) => value);
    const mean = geometricMean(speeds);
    return [
      ...rows,
      { name: 'The kernels against QEMU: geometric mean', value: mean, unit: 'x', target: { atLeast: 1 } },
      {
        name: 'The kernels against QEMU: worst',
        value: Math.min(...speeds),
        unit: 'x',
        target: { atLeast: 0.4 },
      },
    ];
  });
