import type { AddressSpace } from '../address-space.js';
import { SYSm } from '../instructions/special-registers.js';
import type { SystemServices } from '../machine.js';
import type { Timebase } from '../timebase.js';
import type { Exceptions } from './exceptions.js';
import type { FloatContext } from './float-context.js';
import { CONTROL, type ProcessorMode } from './mode.js';
import type { Mpu } from './mpu.js';
import { CCR, type SystemRegisters } from './registers.js';

/** Thrown by BKPT, which stops the core with PC still at it. */
export class BreakpointInstruction {
  constructor(readonly immediate: number) {}
}

export interface ServiceParts {
  readonly time: Timebase;
  readonly registers: SystemRegisters;
  readonly mode: ProcessorMode;
  readonly mpu: Mpu;
  readonly memory: AddressSpace;
  readonly floatContext: FloatContext;
  readonly exceptions: Exceptions;
}

/** The answer of TT. */
const TT = { MRVALID: 1 << 16, R: 1 << 18, RW: 1 << 19, S: 1 << 22 } as const;

export function systemServices({
  time,
  registers,
  mode,
  mpu,
  memory,
  floatContext,
  exceptions,
}: ServiceParts): SystemServices {
  const sleep = (until: Exceptions['sleep']): void => {
    exceptions.sleep = until;
    time.endSlice();
  };
  return {
    get trapsDivisionByZero() {
      return (registers.CCR & CCR.DIV_0_TRP) !== 0;
    },
    get hasFloatContext() {
      return floatContext.isActive;
    },
    prepareFloatingPoint: () => floatContext.prepare(),
    readSpecial: (number) => (mode.isPrivileged || number === SYSm.CONTROL ? mode.read(number) : 0),
    writeSpecial(number, value) {
      time.endSlice();
      if (!mode.isPrivileged) {
        if (number === SYSm.CONTROL)
          mode.write(number, (mode.CONTROL & ~CONTROL.SFPA) | (value & CONTROL.SFPA));
        return;
      }
      mode.write(number, value);
    },
    reconsider: () => time.endSlice(),
    supervisorCall: () => exceptions.supervisorCall(),
    breakpoint(immediate) {
      throw new BreakpointInstruction(immediate);
    },
    waitForInterrupt: () => sleep('until interrupt'),
    waitForEvent: () => sleep('until event'),
    sendEvent() {
      exceptions.hasEvent = true;
    },
    unprivileged: (access) => memory.withPrivilege(false, access),
    testTarget(address, ofNonSecure, unprivileged) {
      if (ofNonSecure) return TT.S | TT.R | TT.RW;
      if (!mode.isPrivileged) return TT.S;
      const rights = { isPrivileged: !unprivileged, hasNegativePriority: false };
      const region = mpu.numberAt(address);
      const reads = mpu.permits(address, 'read', rights) ? TT.R : 0;
      const writes = mpu.permits(address, 'write', rights) ? TT.RW : 0;
      return TT.S | reads | writes | (region === undefined ? 0 : TT.MRVALID | region);
    },
  };
}
