/** A halted board, as far as it can be known by reading its memory. */

import { CeuError } from '../../../base/errors.js';
import { hex } from '../../../base/notation.js';
import type { Chip } from '../../../emulator/ceu/chips.js';
import { type CeuRegister, PLANE_B_OFFSET } from '../../../emulator/ceu/registers/fields.js';
import { registersOf } from '../../../emulator/ceu/registers/register-file.js';
import { RegisterSet } from '../../../emulator/ceu/registers/register-set.js';

/** The target refuses an address. Others may still be read. */
export class UnreadableAddress extends CeuError {}

export interface DebugTarget {
  readonly name: string;
  /** It is known to refuse an address that it cannot read. Otherwise zeros may stand for one. */
  readonly reportsFaults: boolean;
  read(address: number, length: number, onProgress?: (done: number) => void): Promise<Uint8Array>;
}

/** Worded to follow "or" or "It may also be that". */
export const ZEROS_FOR_A_FAULT =
  'the read faulted: OpenOCD answers that with zeros, unless it is started with -c "gdb_report_data_abort enable"';

export interface BoardRegisters {
  /** Plane A. */
  readonly registers: RegisterSet;
  /** All that was read, as a dump. */
  readonly lines: readonly string[];
}

const ALL_ONES = 0xffffffff;

/** A word at a time, since the gaps between registers may fault. */
async function readWords(
  target: DebugTarget,
  base: number,
  registers: readonly CeuRegister[],
): Promise<number[]> {
  const words: number[] = [];
  for (const { offset } of registers)
    words.push(new DataView((await target.read(base + offset, 4)).buffer).getUint32(0, true));
  return words;
}

/** A chip may have a second unit, or a second address for its one, as an RA8 has for the non-secure world. */
async function findUnit(target: DebugTarget, chip: Chip): Promise<{ base: number; words: number[] }> {
  let trouble: string | undefined;
  for (const base of chip.bases) {
    try {
      const words = await readWords(target, base, registersOf(chip));
      if (!words.every((word) => word === 0) && !words.every((word) => word === ALL_ONES))
        return { base, words };
      const otherCause =
        words[0] === 0 && !target.reportsFaults ? `. It may also be that ${ZEROS_FOR_A_FAULT}` : '';
      trouble ??= `every register of the CEU at ${hex(base)} reads ${words[0] === 0 ? '0' : hex(ALL_ONES)}, so its module clock is probably off. Halt after the driver has opened it (R_CEU_Open, or whatever clears its module-stop bit), and check --chip${otherCause}`;
    } catch (error) {
      if (!(error instanceof UnreadableAddress)) throw error;
      trouble ??= `${error.message}, where ${chip.id} has its CEU. Check --chip, that the board is halted, and that the module's clock is on`;
    }
  }
  throw new CeuError(trouble);
}

export async function readRegisters(target: DebugTarget, chip: Chip): Promise<BoardRegisters> {
  const { base, words } = await findUnit(target, chip);
  const registers = RegisterSet.afterReset();
  const lines = registersOf(chip).map(({ name }, index) => {
    registers.set(name, words[index] ?? 0);
    return `${name} = ${hex(registers.get(name))}`;
  });
  const twins =
    registers.field('RC') || registers.field('RS')
      ? registersOf(chip).filter(({ twoPlanes }) => twoPlanes)
      : [];
  const onB = await readWords(target, base + PLANE_B_OFFSET, twins);
  return {
    registers,
    lines: [...lines, ...twins.map(({ name }, index) => `${name}_B = ${hex(onB[index] ?? 0)}`)],
  };
}
