/** Wires the core's parts together. */
import type { Clock } from '../clock.js';
import { AddressSpace } from './address-space.js';
import type { Bus } from './bus.js';
import { CodeCache } from './code-cache.js';
import { Devices } from './devices.js';
import type { CoreFault } from './faults.js';
import { Interpreter } from './interpreter.js';
import { CoreState, Slot } from './state.js';
import type { CacheOperation } from './system/control-block.js';
import { ControlSpace } from './system/control-space.js';
import { SysTick } from './system/counters.js';
import { Exceptions } from './system/exceptions.js';
import { FloatContext } from './system/float-context.js';
import { ProcessorMode } from './system/mode.js';
import { Mpu } from './system/mpu.js';
import { Exception, Nvic, type NvicOptions } from './system/nvic.js';
import { registersAfterReset, SCR, type SystemRegisters } from './system/registers.js';
import { systemServices } from './system/services.js';
import { Timebase } from './timebase.js';

export interface CoreEvents {
  readonly onFault: (fault: CoreFault) => void;
  readonly onLockup: (fault: CoreFault) => void;
  readonly onEntry: (exception: number) => void;
  readonly onCacheMaintenance: (operation: CacheOperation, address: number | 'all') => void;
  readonly onResetRequest: () => void;
}

export interface CoreParts {
  readonly state: CoreState;
  readonly time: Timebase;
  readonly registers: SystemRegisters;
  readonly nvic: Nvic;
  readonly sysTick: SysTick;
  readonly mpu: Mpu;
  readonly devices: Devices;
  readonly memory: AddressSpace;
  readonly mode: ProcessorMode;
  readonly exceptions: Exceptions;
  readonly code: CodeCache;
  readonly interpreter: Interpreter;
}

export function assembleCore(bus: Bus, clock: Clock, options: NvicOptions, events: CoreEvents): CoreParts {
  const state = new CoreState();
  const time = new Timebase(clock);
  const registers = registersAfterReset(0);
  const mpu = new Mpu();
  const nvic = new Nvic(state, options, (becamePending) => {
    if (becamePending && registers.SCR & SCR.SEVONPEND) exceptions.hasEvent = true;
    time.endSlice();
  });
  const sysTick = new SysTick(time, () => nvic.setPending(Exception.SysTick, true));
  const shared = { ...events, state, time, registers, nvic, mpu };

  const controlSpace = new ControlSpace({
    ...shared,
    sysTick,
    onProtectionChange: () => memory.protectionChanged(),
  });
  const devices = new Devices(bus, clock, time, controlSpace);
  const memory: AddressSpace = new AddressSpace({ bus, devices, mpu, registers });
  const mode: ProcessorMode = new ProcessorMode(state, nvic, () => {
    const isInFaultHandler = nvic.active.has(Exception.HardFault) || nvic.active.has(Exception.NMI);
    const hasNegativePriority = isInFaultHandler || state.get(Slot.FAULTMASK) === 1;
    memory.setRights({ isPrivileged: mode.isPrivileged, hasNegativePriority });
    time.endSlice();
  });
  const floatContext = new FloatContext(state, mode, registers, memory);
  const exceptions: Exceptions = new Exceptions({ ...shared, mode, memory, floatContext });
  const system = systemServices({ ...shared, mode, memory, floatContext, exceptions });
  const interpreter = new Interpreter({ state, time, memory, devices, mode, exceptions, system });
  return { ...shared, sysTick, devices, memory, mode, exceptions, code: new CodeCache(memory), interpreter };
}
