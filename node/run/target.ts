/** Tells an image, which runs on the emulated core, from a program that this computer runs itself. */

import { join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { machineOf } from '../../readers/firmware/elf.js';
import { isFirmwareImage } from '../../readers/firmware/image.js';
import { InputFile } from '../files/input-file.js';
import { existsSync, statSync } from '../files/system.js';

const IMAGE_ENDING = /\.(elf|axf|i?hex|srec|mot|s19|s28|s37|bin)$/i;
const HEAD_BYTES = 4096;

/** As `machineOf` names them. */
const OWN_MACHINES: Readonly<Record<string, readonly string[]>> = {
  x64: ['x86-64', 'x86'],
  ia32: ['x86'],
  arm64: ['64-bit Arm'],
  riscv64: ['RISC-V'],
  ppc64: ['PowerPC'],
  s390x: ['IBM Z'],
  loong64: ['LoongArch'],
};

function headOf(path: string): Buffer {
  const file = new InputFile(path);
  try {
    return file.peek(HEAD_BYTES);
  } finally {
    file.close();
  }
}

/** By content. A file that is neither goes by its name, so that it is refused in the right words. */
export function isImageFile(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return IMAGE_ENDING.test(path);
  const head = headOf(path);
  const machine = machineOf(head);
  if (machine !== undefined) return !OWN_MACHINES[process.arch]?.includes(machine);
  if (head.toString('latin1', 0, 2) === '#!') return false;
  // A shell would take any other binary file for a script. macOS has programs that are not ELF.
  return (
    isFirmwareImage(head) || IMAGE_ENDING.test(path) || (head.includes(0) && process.platform !== 'darwin')
  );
}

/** For a project's folder: what it last built. A bare word that is also a command, such as `make`, stays one. */
export async function imageInFolder(path: string): Promise<string | undefined> {
  if (!existsSync(path) || !statSync(path).isDirectory()) return undefined;
  const { buildOf, isProjectFolder } = await import('../project/build.js');
  if (!isProjectFolder(path) && !/[./\\]/.test(path)) return undefined;
  const [newest] = buildOf(path).images;
  if (newest !== undefined) return join(path, newest);
  throw new CeuError(
    `${path} is a folder with no built image; build the project and give its .elf, .axf or .hex, or read its sources with ceu check`,
  );
}
