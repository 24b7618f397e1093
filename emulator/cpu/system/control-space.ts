import { NEVER } from '../../clock.js';
import { type AccessSize, truncated } from '../bus.js';
import { type CoreState, Slot } from '../state.js';
import type { Timebase } from '../timebase.js';
import { type ControlBlockParts, controlBlock } from './control-block.js';
import { type ControlRegister, holding, type RegisterBlock } from './control-register.js';
import { CycleCounter, type Forecast, type SysTick } from './counters.js';
import { nvicRegisters } from './nvic-registers.js';

export interface ControlSpaceParts extends ControlBlockParts {
  readonly state: CoreState;
  readonly time: Timebase;
  readonly sysTick: SysTick;
}

const SCS = 0xe000_e000;
const SYST = { CSR: 0x10, RVR: 0x14, CVR: 0x18 };
const ITM = { STIM: 0xe000_0000, PORTS: 32 };
const DWT = { CTRL: 0xe000_1000, CYCCNT: 0xe000_1004, CYCCNTENA: 1 << 0 };
const PMU = { CCNTR: 0xe000_307c, CTRL: 0xe000_3e04, E: 1 << 0, CYCCNT_RESET: 1 << 2 };

const sysTickRegisters = (sysTick: SysTick): RegisterBlock => ({
  [SYST.CSR]: {
    ...holding(
      () => sysTick.peekControl(),
      (value) => sysTick.writeControl(value),
    ),
    read: () => sysTick.readControl(),
    peek: () => sysTick.peekControl(),
    forecast: () => sysTick.forecastControl(),
  },
  [SYST.RVR]: holding(
    () => sysTick.reload,
    (value) => sysTick.setReload(value),
  ),
  [SYST.CVR]: {
    read: () => sysTick.count,
    write: () => sysTick.clear(),
    forecast: () => sysTick.forecastCount(),
  },
});

const counting = (counter: CycleCounter): ControlRegister => ({
  ...holding(
    () => counter.count,
    (value) => counter.set(value),
  ),
  forecast: () => counter.forecast(),
});

const partOf = (word: number, address: number, size: AccessSize): number =>
  truncated(word >>> (8 * (address & 3)), size);
/** Signed, since a Map looks small integers up sooner. */
const keyOf = (address: number): number => address & ~3;

/** The core's own registers, from 0xE0000000. Any that is not modelled, such as the SAU's, is plain storage. */
export class ControlSpace {
  private readonly table = new Map<number, ControlRegister>();
  private readonly storage = new Map<number, number>();

  constructor(private readonly parts: ControlSpaceParts) {
    const { nvic, state, sysTick } = parts;
    const block = { ...nvicRegisters(nvic, state), ...controlBlock(parts), ...sysTickRegisters(sysTick) };
    for (const [offset, register] of Object.entries(block))
      this.table.set(keyOf(SCS + Number(offset)), register);
    // A stimulus port is always ready, and what is sent to it is lost.
    for (let port = 0; port < ITM.PORTS; port++)
      this.table.set(keyOf(ITM.STIM + 4 * port), { read: () => 1 });
    this.reset();
  }

  reset(): void {
    this.storage.clear();
    const [dwt, pmu] = [new CycleCounter(this.parts.time), new CycleCounter(this.parts.time)];
    const controlDwt = (value: number): number => {
      dwt.set(dwt.count, (value & DWT.CYCCNTENA) !== 0);
      return value;
    };
    const controlPmu = (value: number): number => {
      pmu.set(value & PMU.CYCCNT_RESET ? 0 : pmu.count, (value & PMU.E) !== 0);
      return value & ~PMU.CYCCNT_RESET;
    };
    this.table.set(keyOf(DWT.CYCCNT), counting(dwt)).set(keyOf(DWT.CTRL), this.stored(DWT.CTRL, controlDwt));
    this.table.set(keyOf(PMU.CCNTR), counting(pmu)).set(keyOf(PMU.CTRL), this.stored(PMU.CTRL, controlPmu));
  }

  read(address: number, size: AccessSize): number {
    return partOf(this.registerAt(address).read?.() ?? 0, address, size);
  }

  peek(address: number, size: AccessSize): number {
    const { peek, read } = this.registerAt(address);
    return partOf((peek ?? read)?.() ?? 0, address, size);
  }

  write(address: number, size: AccessSize, value: number): void {
    const register = this.registerAt(address);
    const position = 8 * (address & 3);
    const lanes = truncated(-1, size) << position;
    register.write?.(((value << position) & lanes) >>> 0, lanes);
    if (register.isInert) return;
    this.parts.state.set(Slot.IS_FP_READY, 0);
    this.parts.time.endSlice();
  }

  /** There is none for a register that a read would change. */
  forecast(address: number, size: AccessSize): Forecast | undefined {
    const { forecast } = this.registerAt(address);
    if (!forecast) return { value: this.read(address, size), perCycle: 0, until: NEVER };
    return size === 4 ? forecast() : undefined;
  }

  /** For a register that changes by itself. */
  counterAt(address: number): Forecast | undefined {
    return this.table.get(keyOf(address))?.forecast?.();
  }

  private registerAt(address: number): ControlRegister {
    return this.table.get(keyOf(address)) ?? this.stored(address);
  }

  /** `accept` acts on a write, and gives what is kept of it. */
  private stored(address: number, accept = (value: number): number => value): ControlRegister {
    const key = keyOf(address);
    return holding(
      () => this.storage.get(key) ?? 0,
      (value) => this.storage.set(key, accept(value)),
    );
  }
}
