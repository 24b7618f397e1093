/** A register's address in the store, as a table would name it. */
import { hex } from '../../base/notation.js';
import { BANK_1, type SensorChip } from './chip.js';
import { INDIRECT } from './register-store.js';

/** On the one chip that has banks. Its indirect table lies behind the DSP's. */
export const bankOf = (address: number): 'DSP' | 'sensor' =>
  address >= BANK_1 && address < INDIRECT ? 'sensor' : 'DSP';

/** As a table has it, and in which bank. */
export function registerName({ bankSelect, indirect, registerBytes }: SensorChip, address: number): string {
  if (bankSelect === undefined || address === bankSelect) return hex(address, 2 * registerBytes);
  if (indirect && address >= INDIRECT) return `DSP ${hex(indirect.data, 2)} at index ${address - INDIRECT}`;
  return `${bankOf(address)} ${hex(address % BANK_1, 2)}`;
}
