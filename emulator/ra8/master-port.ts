import type { Ceu } from '../ceu/ceu.js';
import type { Core } from '../cpu/core.js';
import type { Memories } from './memories.js';
import type { MasterPort } from './peripherals/wiring.js';
import type { SystemBus } from './system-bus.js';

/** The bus for the DMAC, the DTC and the display. They see a frame as far as it has arrived, and may overwrite code. */
export function masterPort(
  bus: SystemBus,
  memories: Memories,
  ceu: Pick<Ceu, 'flush'>,
  core: Pick<Core, 'memoryChanged'>,
): MasterPort {
  return {
    load(address, size) {
      ceu.flush();
      return memories.readNumber(address, size) ?? bus.read(address, size);
    },
    store(address, size, value) {
      ceu.flush();
      if (!memories.writeNumber(address, size, value)) return bus.write(address, size, value);
      core.memoryChanged(address, size);
      return true;
    },
    readable(address, length) {
      ceu.flush();
      return memories.view(address, length);
    },
    writable(address, length) {
      ceu.flush();
      const bytes = memories.ramView(address, length);
      if (bytes) core.memoryChanged(address, length);
      return bytes;
    },
  };
}
