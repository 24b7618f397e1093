import { Clock } from '../../../emulator/clock.js';
import { Core } from '../../../emulator/cpu/core.js';
import { arena } from '../../../pipeline/arena.js';

export const RAM = 0x2000_0000;
export const REGION_BYTES = 512 * 1024;

/** A core with memory at 0 and at `RAM`, as on QEMU's mps3-an547, and whatever devices `bus` adds. */
export function bareCore({ bus = {}, ...options } = {}) {
  const blocks = [0, RAM].map(() => arena.allocate(REGION_BYTES));
  for (const block of blocks) arena.clear(block);
  const regions = [0, RAM].map((start, index) => ({
    start,
    length: REGION_BYTES,
    arenaAddress: blocks[index].address,
    writable: true,
  }));
  const clock = new Clock();
  const core = new Core(
    {
      regionAt: (address) => regions.find(({ start }) => address >= start && address < start + REGION_BYTES),
      read: () => undefined,
      write: () => false,
      isSteady: () => false,
      ...bus,
    },
    clock,
    { vectorTable: 0, interruptCount: 96, priorityBits: 8, ...options },
  );
  const close = () => {
    core.close();
    for (const block of blocks) arena.free(block);
  };
  return { core, clock, close };
}

export const bytesOfWords = (words) => new Uint8Array(Uint32Array.from(words).buffer);
export const bytesOfHalfwords = (halfwords) => new Uint8Array(Uint16Array.from(halfwords).buffer);
export const wordAt = (core, address) => new DataView(core.peek(address, 4).buffer).getUint32(0, true);

const [SYS_WRITE0, SYS_EXIT] = [0x04, 0x18];

/** Runs a flat image from reset to its semihosted exit, and gives what it printed. */
export function runImage(core, image, deadline = 60e9) {
  core.poke(0, image);
  core.reset();
  let printed = '';
  for (;;) {
    const stop = core.run(deadline);
    const [call, argument, pc] = ['r0', 'r1', 'pc'].map((name) => core.readRegister(name));
    if (stop.kind !== 'bkpt')
      throw new Error(`${JSON.stringify(stop)} at 0x${pc.toString(16)}, after:\n${printed}`);
    if (call === SYS_EXIT) return printed;
    if (call !== SYS_WRITE0) throw new Error(`semihosting call ${call}`);
    for (let at = argument; core.peek(at, 1)[0] !== 0; at++)
      printed += String.fromCharCode(core.peek(at, 1)[0]);
    core.writeRegister('pc', pc + 2);
  }
}
