import { type Clock, NEVER } from '../clock.js';
import type { AccessListener, WatchKind } from './address-space.js';
import type { Bus } from './bus.js';
import { CompilingExecutor, type Thresholds, USUAL_THRESHOLDS } from './compiling-executor.js';
import { type CoreRegister, peek, poke, readRegister, writeRegister } from './debug-access.js';
import { type Disassembly, disassembly } from './disassembly.js';
import { AT_BREAKPOINT, Executor } from './executor.js';
import { Abort, type CoreFault, UNIMPLEMENTED } from './faults.js';
import { assembleCore, type CoreEvents, type CoreParts } from './parts.js';
import { NO_ADDRESS, NO_TAIL_PREDICATION, Slot } from './state.js';
import { FIRST_INTERRUPT } from './system/nvic.js';
import { CCR, registersAfterReset } from './system/registers.js';
import { BreakpointInstruction } from './system/services.js';

export type { CoreFault, CoreRegister };

export interface CoreOptions {
  readonly vectorTable: number;
  readonly interruptCount: number;
  /** How many bits of a priority exist: 4 unless given. */
  readonly priorityBits?: number;
  /** `false` only interprets, and skips no loop. The results are the same. */
  readonly compile?: boolean;
  readonly thresholds?: Thresholds;
}

export type Stop =
  | { readonly kind: 'deadline' | 'requested' | 'stepped' | 'reset' }
  /** One of `breakpoints`. Running again goes past it. */
  | { readonly kind: 'breakpoint' }
  /** PC is still at the BKPT instruction. */
  | { readonly kind: 'bkpt'; readonly immediate: number }
  | { readonly kind: 'lockup'; readonly fault: CoreFault }
  | { readonly kind: 'unimplemented'; readonly address: number; readonly encoding: number };

/** A Cortex-M85 in the Secure state. It knows a bus and a clock. docs/cpu.md says what is modelled. */
export class Core {
  /** Called as a fault is raised, while the registers are still those of the code that caused it. */
  onFault: CoreEvents['onFault'] | undefined;
  /** Called as a handler is entered, with its exception number. */
  onException: CoreEvents['onEntry'] | undefined;
  onCacheMaintenance: CoreEvents['onCacheMaintenance'] | undefined;

  readonly breakpoints = {
    add: (address: number): void => this.setBreakpoint(address, 'add'),
    delete: (address: number): void => this.setBreakpoint(address, 'delete'),
  };

  private readonly parts: CoreParts;
  private readonly executor: Executor;
  private stop: Stop | undefined;
  private lockup: Stop | undefined;
  /** The breakpoint that has been reported, and is now to be passed. */
  private passing = NO_ADDRESS;

  constructor(
    bus: Bus,
    private readonly clock: Clock,
    private readonly options: CoreOptions,
  ) {
    this.parts = assembleCore(
      bus,
      clock,
      { priorityBits: 4, ...options },
      {
        onFault: (fault) => this.onFault?.(fault),
        onEntry: (exception) => this.onException?.(exception),
        onCacheMaintenance: (operation, address) => this.onCacheMaintenance?.(operation, address),
        onResetRequest: () => this.stopWith({ kind: 'reset' }),
        onLockup: (fault) => {
          this.lockup ??= { kind: 'lockup', fault };
          this.stopWith(this.lockup);
        },
      },
    );
    const { compile = true, thresholds = USUAL_THRESHOLDS } = options;
    this.executor = compile ? new CompilingExecutor(this.parts, thresholds) : new Executor(this.parts);
  }

  get cycles(): number {
    return this.parts.time.cycles;
  }

  /** Whether it waits in WFI or WFE. */
  get isAsleep(): boolean {
    return this.parts.exceptions.sleep !== 'awake';
  }

  /** Call it before the first run, when the vector table is in memory. */
  reset(): void {
    const { state, registers, nvic, sysTick, mpu, devices, memory, mode, exceptions, code } = this.parts;
    state.words.fill(0);
    Object.assign(registers, registersAfterReset(this.options.vectorTable));
    for (const part of [nvic, sysTick, mpu, devices.controlSpace, mode]) part.reset();
    memory.protectionChanged();
    code.clear();
    [exceptions.sleep, exceptions.hasEvent] = ['awake', false];
    [this.stop, this.lockup] = [undefined, undefined];
    const entry = memory.vectorAt(registers.VTOR + 4) ?? 0;
    mode.setPointer('main', memory.vectorAt(registers.VTOR) ?? 0);
    mode.isThumb = entry % 2 === 1;
    state.set(Slot.PC, entry & ~1);
    state.set(Slot.LR, -1);
    state.set(Slot.NOT_Z, 1);
    state.set(Slot.EXCLUSIVE, NO_ADDRESS);
    state.set(Slot.LTPSIZE, NO_TAIL_PREDICATION);
  }

  setFrequency(hertz: number): void {
    this.parts.time.setFrequency(hertz);
  }

  /** Runs until a virtual time, ringing the clock's alarms on the way. How time is cut into runs changes nothing. */
  run(deadline: number): Stop {
    const { time, exceptions, devices, sysTick } = this.parts;
    devices.forget();
    for (;;) {
      if (time.now >= time.alarm) devices.forget();
      const stop = this.catchUp();
      if (stop) return stop;
      if (this.clock.now >= deadline) return { kind: 'deadline' };
      if (exceptions.takePending()) continue;
      time.startSlice(deadline, sysTick.nextEvent);
      if (!this.isAsleep) this.execute(this.parts.state.get(Slot.PC) === this.passing ? 'step' : 'run');
      else if (time.limit === NEVER) return { kind: 'deadline' };
      else time.cycles = Math.max(time.cycles, time.limit);
    }
  }

  /** One instruction, or the entry to one handler. It ends a sleep, as a debugger does. */
  step(): Stop {
    const stop = this.catchUp();
    if (stop) return stop;
    this.parts.exceptions.sleep = 'awake';
    if (!this.parts.exceptions.takePending()) this.execute('step');
    return this.catchUp() ?? { kind: 'stepped' };
  }

  /** Makes `run` return after the present instruction. */
  requestStop(): void {
    this.stopWith(this.stop ?? { kind: 'requested' });
  }

  /** The level of one of the NVIC's inputs. */
  setInterrupt(line: number, level: boolean): void {
    this.parts.nvic.setLine(FIRST_INTERRUPT + line, level);
  }

  isInterruptEnabled(line: number): boolean {
    return this.parts.nvic.enabled.has(FIRST_INTERRUPT + line);
  }

  /** During an access, PC is at the instruction that makes it, and the other registers are as before it. */
  readRegister(name: CoreRegister): number {
    return readRegister(this.parts, name);
  }

  writeRegister(name: CoreRegister, value: number): void {
    writeRegister(this.parts, name, value);
  }

  /** Memory and the core's own registers, but no device. */
  peek(address: number, length: number): Uint8Array | undefined {
    return peek(this.parts, address, length);
  }

  /** Memory, even where the firmware cannot write it. */
  poke(address: number, bytes: Uint8Array): boolean {
    return poke(this.parts, address, bytes);
  }

  /** Call when something other than the core has written memory that may hold code. */
  memoryChanged(address: number, length: number): void {
    this.parts.memory.changed(address, length);
  }

  /** Call when `Bus.regionAt` has new answers. */
  remap(): void {
    this.parts.memory.remap();
    this.parts.code.clear();
  }

  /** Calls `listener` before each such access by the core, until the function that it gives is called. */
  watch(start: number, length: number, kind: WatchKind, listener: AccessListener): () => void {
    return this.parts.memory.watch(start, length, kind, (address, size, isWrite) => {
      const { time, devices } = this.parts;
      time.synchronise();
      listener(address, size, isWrite);
      time.resumeAfterDevice(this.clock.now);
      devices.forget();
    });
  }

  /** Whether the data cache is on, and would hold this address. */
  isCached(address: number): boolean {
    return (this.parts.registers.CCR & CCR.DC) !== 0 && this.parts.mpu.isCacheable(address);
  }

  disassemble(address: number): Disassembly {
    const fetch = (at: number): number => {
      const [low = 0xff, high = 0xff] = this.peek(at, 2) ?? [];
      return low | (high << 8);
    };
    return disassembly(address, fetch).next().value;
  }

  close(): void {
    this.executor.close();
    this.parts.memory.close();
    this.parts.state.close();
  }

  private setBreakpoint(address: number, change: 'add' | 'delete'): void {
    this.parts.code.breakpoints[change](address);
    this.parts.code.invalidate(address, 2);
  }

  private stopWith(stop: Stop): void {
    this.stop = stop;
    this.parts.time.endSlice();
  }

  /** Lets the clock and SysTick reach the core's time, and takes any reason to stop. */
  private catchUp(): Stop | undefined {
    this.parts.time.synchronise();
    this.parts.sysTick.update();
    const stop = this.lockup ?? this.stop;
    this.stop = undefined;
    return stop;
  }

  private execute(how: 'run' | 'step'): void {
    const { state, mode, memory, code, exceptions } = this.parts;
    this.passing = NO_ADDRESS;
    code.checkProtection();
    try {
      if (!mode.isThumb) {
        // A fault of the fetch comes first.
        memory.fetch(state.unsigned(Slot.PC));
        throw new Abort('INVSTATE');
      }
      this.executor[how]();
    } catch (thrown) {
      if (thrown instanceof Abort) {
        exceptions.raise(thrown);
      } else if (thrown instanceof BreakpointInstruction) {
        this.stop = { kind: 'bkpt', immediate: thrown.immediate };
      } else if (thrown === AT_BREAKPOINT) {
        [this.stop, this.passing] = [{ kind: 'breakpoint' }, state.get(Slot.PC)];
      } else if (thrown === UNIMPLEMENTED) {
        const encoding = code.seenAt(state.get(Slot.PC))?.encoding ?? 0;
        this.stop = { kind: 'unimplemented', address: state.unsigned(Slot.PC), encoding };
      } else {
        throw thrown;
      }
    }
  }
}
