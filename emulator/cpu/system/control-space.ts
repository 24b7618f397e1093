/** The core's own registers, from 0xE0000000: the NVIC, SysTick, the system control block, the MPU and the counters. */
import { NEVER } from '../../clock.js';
import { type AccessSize, truncated } from '../bus.js';
import { type CoreState, NO_TAIL_PREDICATION, Slot } from '../state.js';
import { FPSCR_CONTROLS, LTPSIZE_POSITION } from '../status.js';
import type { Timebase } from '../timebase.js';
import { CycleCounter, type Forecast, type SysTick } from './counters.js';
import { MPU_REGIONS, type Mpu, type MpuRegion } from './mpu.js';
import { Exception, FIRST_INTERRUPT, type Nvic } from './nvic.js';
import { CCR_FIXED, type SystemRegisters } from './registers.js';

export type CacheOperation = 'invalidate' | 'clean' | 'clean-invalidate';

export interface ControlSpaceParts {
  readonly state: CoreState;
  readonly time: Timebase;
  readonly registers: SystemRegisters;
  readonly nvic: Nvic;
  readonly sysTick: SysTick;
  readonly mpu: Mpu;
  readonly onProtectionChange: () => void;
  readonly onCacheMaintenance: (operation: CacheOperation, address: number | 'all') => void;
  readonly onResetRequest: () => void;
}

interface ControlRegister {
  readonly read?: () => number;
  /** `value` has only the bits of the bytes that are written, which `lanes` marks. */
  readonly write?: (value: number, lanes: number) => void;
  /** For a register that a read changes: what it holds. */
  readonly peek?: () => number;
  /** For a register that changes by itself. */
  readonly forecast?: () => Forecast | undefined;
}

// As signed words, which are quicker to look up.
const SCS = 0xe000_e000 | 0;
const ITM_PORTS = { start: 0xe000_0000 | 0, count: 32 };
const DWT = 0xe000_1000 | 0;
const PMU = 0xe000_3000 | 0;

/** By their offsets in the system control space. The caches are given as an RA8D1's: 16 KiB, in four ways of 32 bytes. */
const IDENTIFICATION = [
  { name: 'CPUID', offset: 0xd00, value: 0x410f_d232 },
  { name: 'CLIDR', offset: 0xd78, value: 0x0920_0003 },
  { name: 'CTR', offset: 0xd7c, value: 0x8303_c003 },
  { name: 'CCSIDR', offset: 0xd80, value: 0xf00f_e019 },
  { name: 'MPU_TYPE', offset: 0xd90, value: MPU_REGIONS << 8 },
  { name: 'SAU_TYPE', offset: 0xdd4, value: 8 },
  { name: 'DHCSR', offset: 0xdf0, value: 0 },
  { name: 'MVFR0', offset: 0xf40, value: 0x1011_0221 },
  { name: 'MVFR1', offset: 0xf44, value: 0x1210_0211 },
  { name: 'MVFR2', offset: 0xf48, value: 0x0000_0040 },
];

const CACHE_MAINTENANCE: readonly { offset: number; operation: CacheOperation; byAddress: boolean }[] = [
  { offset: 0xf5c, operation: 'invalidate', byAddress: true },
  { offset: 0xf60, operation: 'invalidate', byAddress: false },
  { offset: 0xf64, operation: 'clean', byAddress: true },
  { offset: 0xf68, operation: 'clean', byAddress: true },
  { offset: 0xf6c, operation: 'clean', byAddress: false },
  { offset: 0xf70, operation: 'clean-invalidate', byAddress: true },
  { offset: 0xf74, operation: 'clean-invalidate', byAddress: false },
];

const ICSR = { RETTOBASE: 11, VECTPENDING: 12, ISRPENDING: 22 };
/** The bit of ICSR that pends each exception. The bit below it clears that. */
const ICSR_PENDS = { [Exception.SysTick]: 26, [Exception.PendSV]: 28, [Exception.NMI]: 31 };
const AIRCR = { SYSRESETREQ: 1 << 2, PRIGROUP: 8, VECTKEY: 0x05fa, VECTKEYSTAT: 0xfa05 };

/** The bits of SHCSR, by exception. */
const SHCSR = {
  active: { 4: 0, 5: 1, 3: 2, 6: 3, 7: 4, 2: 5, 11: 7, 12: 8, 14: 10, 15: 11 },
  pending: { 6: 12, 4: 13, 5: 14, 11: 15, 7: 20, 3: 21 },
  enabled: { 4: 16, 5: 17, 6: 18, 7: 19 },
};

const CYCCNTENA = 1;
const PMU_CTRL = { E: 1 << 0, CYCCNT_RESET: 1 << 2 };

type BitsByException = Readonly<Record<number, number>>;

const bitsWhere = (bits: BitsByException, holds: (exception: number) => boolean): number =>
  Object.entries(bits).reduce(
    (value, [exception, bit]) => value | (Number(holds(Number(exception))) << bit),
    0,
  );

/** A register that holds what is written. */
const holding = (read: () => number, set: (value: number) => void): ControlRegister => ({
  read,
  write: (value, lanes) => set((value | (read() & ~lanes)) >>> 0),
});

export class ControlSpace {
  private readonly table = new Map<number, ControlRegister>();
  /** Any other register, such as the SAU's, is plain storage. */
  private readonly storage = new Map<number, number>();

  constructor(private readonly parts: ControlSpaceParts) {
    for (const { offset, value } of IDENTIFICATION) this.table.set(SCS + offset, { read: () => value });
    for (const { offset, operation, byAddress } of CACHE_MAINTENANCE)
      this.table.set(SCS + offset, {
        write: (address) => parts.onCacheMaintenance(operation, byAddress ? address : 'all'),
      });
    // A stimulus port is always ready, and what is sent to it is lost.
    for (let port = 0; port < ITM_PORTS.count; port++)
      this.table.set(ITM_PORTS.start + 4 * port, { read: () => 1 });
    this.addInterruptController();
    this.addControlBlock();
    this.addMpu();
    this.addCounters();
  }

  reset(): void {
    this.storage.clear();
  }

  read(address: number, size: AccessSize): number {
    return partOf(this.registerAt(address).read?.() ?? 0, address, size);
  }

  peek(address: number, size: AccessSize): number {
    const { peek, read } = this.registerAt(address);
    return partOf((peek ?? read)?.() ?? 0, address, size);
  }

  write(address: number, size: AccessSize, value: number): void {
    const position = 8 * (address % 4);
    const lanes = truncated(-1, size) << position;
    this.registerAt(address).write?.(((value << position) & lanes) >>> 0, lanes);
    this.parts.state.set(Slot.IS_FP_READY, 0);
    this.parts.time.endSlice();
  }

  /** There is none for a register that a read would change. */
  forecast(address: number, size: AccessSize): Forecast | undefined {
    const { forecast } = this.registerAt(address);
    if (!forecast) return { value: this.read(address, size), perCycle: 0, until: NEVER };
    return size === 4 ? forecast() : undefined;
  }

  private registerAt(address: number): ControlRegister {
    const word = address & ~3;
    return this.table.get(word) ?? this.stored(word);
  }

  private stored(address: number, onWrite?: (value: number) => void): ControlRegister {
    return holding(
      () => this.storage.get(address) ?? 0,
      (value) => {
        this.storage.set(address, value);
        onWrite?.(value);
      },
    );
  }

  private addInterruptController(): void {
    const { nvic } = this.parts;
    const at = (offset: number, register: ControlRegister) => this.table.set(SCS + offset, register);
    const words = Math.ceil((nvic.count - FIRST_INTERRUPT) / 32);
    at(0x004, { read: () => words - 1 });
    for (let word = 0; word < words; word++) {
      const first = FIRST_INTERRUPT + 32 * word;
      const numbers = Array.from({ length: Math.min(32, nvic.count - first) }, (_, bit) => first + bit);
      const bank = (
        holds: (number: number) => boolean,
        change?: (number: number) => void,
      ): ControlRegister => ({
        read: () => numbers.reduce((value, number, bit) => value | (Number(holds(number)) << bit), 0),
        write(value) {
          for (const [bit, number] of numbers.entries()) if ((value >>> bit) % 2) change?.(number);
        },
      });
      const [isEnabled, isPending] = [nvic.isEnabled.bind(nvic), nvic.isPending.bind(nvic)];
      at(
        0x100 + 4 * word,
        bank(isEnabled, (number) => nvic.setEnabled(number, true)),
      );
      at(
        0x180 + 4 * word,
        bank(isEnabled, (number) => nvic.setEnabled(number, false)),
      );
      at(
        0x200 + 4 * word,
        bank(isPending, (number) => nvic.setPending(number, true)),
      );
      at(
        0x280 + 4 * word,
        bank(isPending, (number) => nvic.setPending(number, false)),
      );
      at(
        0x300 + 4 * word,
        bank((number) => nvic.active.has(number)),
      );
    }
    for (let first = Exception.MemManage; first < nvic.count; first += 4) {
      const bytes = [0, 1, 2, 3];
      const priorities = holding(
        () => bytes.reduce((value, byte) => value | (nvic.priorityOf(first + byte) << (8 * byte)), 0),
        (value) => {
          for (const byte of bytes) nvic.setPriority(first + byte, value >>> (8 * byte));
        },
      );
      at(first < FIRST_INTERRUPT ? 0xd14 + first : 0x400 + first - FIRST_INTERRUPT, priorities);
    }
    at(0xf00, {
      write(line) {
        if (FIRST_INTERRUPT + line < nvic.count) nvic.setPending(FIRST_INTERRUPT + line, true);
      },
    });
  }

  private addControlBlock(): void {
    const { registers, nvic, state, onResetRequest, onProtectionChange } = this.parts;
    const at = (offset: number, register: ControlRegister) => this.table.set(SCS + offset, register);
    const plain = (name: keyof SystemRegisters, writable = -1): ControlRegister =>
      holding(
        () => registers[name],
        (value) => {
          registers[name] = (value & writable) >>> 0;
        },
      );
    const clearedByOnes = (name: 'CFSR' | 'HFSR'): ControlRegister => ({
      read: () => registers[name],
      write(value) {
        registers[name] &= ~value;
      },
    });

    at(0xd04, {
      read() {
        const first = nvic.firstPending();
        const hasInterrupt = nvic.pendingNumbers.some((number) => number >= FIRST_INTERRUPT);
        const counts =
          (Number(nvic.active.size <= 1) << ICSR.RETTOBASE) | (Number(hasInterrupt) << ICSR.ISRPENDING);
        return (
          state.get(Slot.IPSR) |
          (first << ICSR.VECTPENDING) |
          counts |
          bitsWhere(ICSR_PENDS, (number) => nvic.isPending(number))
        );
      },
      write(value) {
        for (const [number, bit] of Object.entries(ICSR_PENDS)) {
          if (value & (0b11 << (bit - 1))) nvic.setPending(Number(number), (value & (1 << bit)) !== 0);
        }
      },
    });
    at(0xd08, plain('VTOR', -128));
    at(0xd0c, {
      read: () => (AIRCR.VECTKEYSTAT << 16) | (nvic.PRIGROUP << AIRCR.PRIGROUP),
      write(value) {
        if (value >>> 16 !== AIRCR.VECTKEY) return;
        nvic.PRIGROUP = (value >>> AIRCR.PRIGROUP) % 8;
        if (value & AIRCR.SYSRESETREQ) onResetRequest();
      },
    });
    at(0xd10, plain('SCR'));
    at(
      0xd14,
      holding(
        () => registers.CCR,
        (value) => {
          registers.CCR = value | CCR_FIXED;
          onProtectionChange();
        },
      ),
    );
    at(
      0xd24,
      holding(
        () =>
          bitsWhere(SHCSR.active, (number) => nvic.active.has(number)) |
          bitsWhere(SHCSR.pending, (number) => nvic.isPending(number)) |
          bitsWhere(SHCSR.enabled, (number) => nvic.isEnabled(number)),
        (value) => {
          const each = (bits: BitsByException, set: (number: number, isOn: boolean) => void): void => {
            for (const [number, bit] of Object.entries(bits)) set(Number(number), (value >>> bit) % 2 === 1);
          };
          each(SHCSR.enabled, (number, isOn) => nvic.setEnabled(number, isOn));
          each(SHCSR.pending, (number, isOn) => nvic.setPending(number, isOn));
          each(
            SHCSR.active,
            (number, isOn) => number > Exception.HardFault && nvic.active[isOn ? 'add' : 'delete'](number),
          );
        },
      ),
    );
    at(0xd28, clearedByOnes('CFSR'));
    at(0xd2c, clearedByOnes('HFSR'));
    at(0xd34, plain('MMFAR'));
    at(0xd38, plain('BFAR'));
    at(0xd88, plain('CPACR', 0b1111 << 20));
    at(0xf34, plain('FPCCR'));
    at(0xf38, plain('FPCAR', -8));
    at(0xf3c, {
      ...plain('FPDSCR', FPSCR_CONTROLS),
      read: () => registers.FPDSCR | (NO_TAIL_PREDICATION << LTPSIZE_POSITION),
    });
  }

  private addMpu(): void {
    const { mpu, onProtectionChange } = this.parts;
    const at = (offset: number, read: () => number, set: (value: number) => unknown) =>
      this.table.set(
        SCS + offset,
        holding(read, (value) => {
          set(value);
          onProtectionChange();
        }),
      );
    at(
      0xd94,
      () => mpu.CTRL,
      (value) => Object.assign(mpu, { CTRL: value % 8 }),
    );
    at(
      0xd98,
      () => mpu.RNR,
      (value) => Object.assign(mpu, { RNR: value % MPU_REGIONS }),
    );
    // Three aliases follow RBAR and RLAR, for the other regions of the same group of four.
    for (const alias of [0, 1, 2, 3]) {
      const region = (): MpuRegion =>
        mpu.regions[alias === 0 ? mpu.RNR : mpu.RNR - (mpu.RNR % 4) + alias] as MpuRegion;
      at(
        0xd9c + 8 * alias,
        () => region().RBAR,
        (RBAR) => Object.assign(region(), { RBAR }),
      );
      at(
        0xda0 + 8 * alias,
        () => region().RLAR,
        (RLAR) => Object.assign(region(), { RLAR }),
      );
    }
    for (const index of [0, 1])
      at(
        0xdc0 + 4 * index,
        () => mpu.MAIR[index] as number,
        (value) => mpu.MAIR.fill(value, index, index + 1),
      );
  }

  private addCounters(): void {
    const { sysTick, time } = this.parts;
    const { table } = this;
    table.set(SCS + 0x10, {
      ...holding(
        () => sysTick.peekControl(),
        (value) => sysTick.writeControl(value),
      ),
      read: () => sysTick.readControl(),
      peek: () => sysTick.peekControl(),
      forecast: () => sysTick.forecastControl(),
    });
    table.set(
      SCS + 0x14,
      holding(
        () => sysTick.reload,
        (value) => sysTick.setReload(value),
      ),
    );
    table.set(SCS + 0x18, {
      read: () => sysTick.count,
      write: () => sysTick.clear(),
      forecast: () => sysTick.forecastCount(),
    });

    const counting = (counter: CycleCounter): ControlRegister => ({
      ...holding(
        () => counter.count,
        (value) => counter.set(value),
      ),
      forecast: () => counter.forecast(),
    });
    const [dwt, pmu] = [new CycleCounter(time), new CycleCounter(time)];
    table.set(
      DWT,
      this.stored(DWT, (value) => dwt.set(dwt.count, (value & CYCCNTENA) !== 0)),
    );
    table.set(DWT + 4, counting(dwt));
    table.set(PMU + 0x7c, counting(pmu));
    table.set(
      PMU + 0xe04,
      this.stored(PMU + 0xe04, (value) => {
        pmu.set(value & PMU_CTRL.CYCCNT_RESET ? 0 : pmu.count, (value & PMU_CTRL.E) !== 0);
        this.storage.set(PMU + 0xe04, value & ~PMU_CTRL.CYCCNT_RESET);
      }),
    );
  }
}

const partOf = (word: number, address: number, size: AccessSize): number =>
  truncated(word >>> (8 * (address & 3)), size);
