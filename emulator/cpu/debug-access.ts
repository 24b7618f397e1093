/** The core's registers and memory as a debugger sees them: by name, with no side effect and no check of privilege. */
import { concatBytes } from '../../base/bytes.js';
import { arena } from '../../pipeline/arena.js';
import { SYSm } from './instructions/special-registers.js';
import { PAGE_BYTES } from './page-table.js';
import type { CoreParts } from './parts.js';
import { Slot } from './state.js';
import { readFpscr, readVpr, writeFpscr, writeVpr } from './status.js';
import { isSystem } from './system/mpu.js';
import { known } from './values/expression.js';

const SPECIAL = {
  msp: SYSm.MSP,
  psp: SYSm.PSP,
  msplim: SYSm.MSPLIM,
  psplim: SYSm.PSPLIM,
  primask: SYSm.PRIMASK,
  basepri: SYSm.BASEPRI,
  faultmask: SYSm.FAULTMASK,
  control: SYSm.CONTROL,
};

type SpecialName = keyof typeof SPECIAL;
export type CoreRegister =
  `${'r' | 's'}${number}` | 'sp' | 'lr' | 'pc' | 'xpsr' | 'fpscr' | 'vpr' | SpecialName;

const SLOTS = new Map<string, number>([
  ...Array.from({ length: 16 }, (_, index) => [`r${index}`, index] as const),
  ...Array.from({ length: 32 }, (_, index) => [`s${index}`, Slot.S0 + index] as const),
  ['sp', Slot.SP],
  ['lr', Slot.LR],
  ['pc', Slot.PC],
]);

export function readRegister({ state, mode, exceptions }: CoreParts, name: CoreRegister): number {
  const slot = SLOTS.get(name);
  if (slot !== undefined) return state.unsigned(slot);
  if (name === 'xpsr') return exceptions.xpsr;
  if (name === 'fpscr' || name === 'vpr') return known((name === 'vpr' ? readVpr : readFpscr)(state)) >>> 0;
  return mode.read(SPECIAL[name as SpecialName]);
}

export function writeRegister(
  { state, mode, exceptions }: CoreParts,
  name: CoreRegister,
  value: number,
): void {
  const slot = SLOTS.get(name);
  if (slot === Slot.PC) state.set(slot, value & ~1);
  else if (slot === Slot.SP) mode.setPointer(mode.currentStack, value);
  else if (slot !== undefined) state.set(slot, value);
  else if (name === 'xpsr') exceptions.xpsr = value;
  else if (name === 'fpscr' || name === 'vpr') (name === 'vpr' ? writeVpr : writeFpscr)(state, value);
  else mode.write(SPECIAL[name as SpecialName], value);
}

/** The bytes of a range, page by page, or `undefined` if some of it is not memory. */
function piecesOf({ memory }: CoreParts, start: number, length: number): Uint8Array[] | undefined {
  const pieces: Uint8Array[] = [];
  for (let address = start; address < start + length; ) {
    const count = Math.min(start + length - address, PAGE_BYTES - (address % PAGE_BYTES));
    const at = address < 2 ** 32 ? memory.arenaAddressOf(address) : undefined;
    if (at === undefined) return undefined;
    pieces.push(arena.view({ address: at, length: count }));
    address += count;
  }
  return pieces;
}

export function peek(parts: CoreParts, start: number, length: number): Uint8Array | undefined {
  if (isSystem(start) && isSystem(start + length - 1))
    return Uint8Array.from({ length }, (_, index) => parts.devices.controlSpace.peek(start + index, 1));
  const pieces = piecesOf(parts, start, length);
  return pieces && concatBytes(pieces);
}

export function poke(parts: CoreParts, start: number, bytes: Uint8Array): boolean {
  const pieces = piecesOf(parts, start, bytes.length);
  let done = 0;
  for (const piece of pieces ?? []) {
    piece.set(bytes.subarray(done, done + piece.length));
    done += piece.length;
  }
  parts.memory.changed(start, done);
  return pieces !== undefined;
}
