/** The registers that show and change the state of exceptions: the NVIC's, ICSR and SHCSR. */
import { type CoreState, Slot } from '../state.js';
import { type ControlRegister, holding, type RegisterBlock } from './control-register.js';
import { Exception, FIRST_INTERRUPT, type Nvic } from './nvic.js';

const OFFSET = {
  ICTR: 0x004,
  ISER: 0x100,
  ICER: 0x180,
  ISPR: 0x200,
  ICPR: 0x280,
  IABR: 0x300,
  IPR: 0x400,
  ICSR: 0xd04,
  SHPR1: 0xd18,
  SHCSR: 0xd24,
  STIR: 0xf00,
};

interface ExceptionBit {
  readonly exception: number;
  readonly bit: number;
}

const bitsOf = (bits: Partial<Record<keyof typeof Exception, number>>): ExceptionBit[] =>
  Object.entries(bits).map(([name, bit]) => ({ exception: Exception[name as keyof typeof Exception], bit }));

const ICSR = { RETTOBASE: 11, VECTPENDING: 12, ISRPENDING: 22 };
/** The bit of ICSR that pends each exception. The bit below it clears that. */
const ICSR_PENDS = bitsOf({ SysTick: 26, PendSV: 28, NMI: 31 });

const SHCSR = {
  active: bitsOf({
    MemManage: 0,
    BusFault: 1,
    HardFault: 2,
    UsageFault: 3,
    SecureFault: 4,
    NMI: 5,
    SVCall: 7,
    DebugMonitor: 8,
    PendSV: 10,
    SysTick: 11,
  }),
  pending: bitsOf({
    UsageFault: 12,
    MemManage: 13,
    BusFault: 14,
    SVCall: 15,
    SecureFault: 20,
    HardFault: 21,
  }),
  enabled: bitsOf({ MemManage: 16, BusFault: 17, UsageFault: 18, SecureFault: 19 }),
};

function wordOf(bits: readonly ExceptionBit[], members: ReadonlySet<number>): number {
  let word = 0;
  if (members.size > 0) for (const { exception, bit } of bits) if (members.has(exception)) word |= 1 << bit;
  return word;
}

const isSet = (word: number, bit: number): boolean => (word & (1 << bit)) !== 0;

/** The five registers that have a bit for each of 32 interrupts. */
function bank(nvic: Nvic, word: number): RegisterBlock {
  const first = FIRST_INTERRUPT + 32 * word;
  const bits = Array.from({ length: Math.min(32, nvic.count - first) }, (_, bit) => ({
    exception: first + bit,
    bit,
  }));
  const showing = (members: ReadonlySet<number>, change?: (exception: number) => void): ControlRegister => ({
    read: () => wordOf(bits, members),
    write(value) {
      for (const { exception, bit } of bits) if (isSet(value, bit)) change?.(exception);
    },
  });
  return {
    [OFFSET.ISER + 4 * word]: showing(nvic.enabled, (exception) => nvic.setEnabled(exception, true)),
    [OFFSET.ICER + 4 * word]: showing(nvic.enabled, (exception) => nvic.setEnabled(exception, false)),
    [OFFSET.ISPR + 4 * word]: showing(nvic.pending, (exception) => nvic.setPending(exception, true)),
    [OFFSET.ICPR + 4 * word]: showing(nvic.pending, (exception) => nvic.setPending(exception, false)),
    [OFFSET.IABR + 4 * word]: showing(nvic.active),
  };
}

function priorities(nvic: Nvic): RegisterBlock {
  const block: Record<number, ControlRegister> = {};
  const bytes = [0, 1, 2, 3];
  for (let first = Exception.MemManage; first < nvic.count; first += 4) {
    const offset =
      first < FIRST_INTERRUPT
        ? OFFSET.SHPR1 + first - Exception.MemManage
        : OFFSET.IPR + first - FIRST_INTERRUPT;
    block[offset] = holding(
      () => bytes.reduce((value, byte) => value | (nvic.priorityOf(first + byte) << (8 * byte)), 0),
      (value) => {
        for (const byte of bytes) nvic.setPriority(first + byte, value >>> (8 * byte));
      },
    );
  }
  return block;
}

const interruptControl = (nvic: Nvic, state: CoreState): ControlRegister => ({
  read() {
    const running = state.get(Slot.IPSR) | (Number(nvic.active.size <= 1) << ICSR.RETTOBASE);
    if (nvic.pending.size === 0) return running;
    const hasInterrupt = [...nvic.pending].some((exception) => exception >= FIRST_INTERRUPT);
    return (
      running |
      (nvic.firstPending() << ICSR.VECTPENDING) |
      (Number(hasInterrupt) << ICSR.ISRPENDING) |
      wordOf(ICSR_PENDS, nvic.pending)
    );
  },
  write(value) {
    for (const { exception, bit } of ICSR_PENDS)
      if (isSet(value, bit) || isSet(value, bit - 1)) nvic.setPending(exception, isSet(value, bit));
  },
});

const handlerControl = (nvic: Nvic): ControlRegister =>
  holding(
    () =>
      wordOf(SHCSR.active, nvic.active) |
      wordOf(SHCSR.pending, nvic.pending) |
      wordOf(SHCSR.enabled, nvic.enabled),
    (value) => {
      for (const { exception, bit } of SHCSR.enabled) nvic.setEnabled(exception, isSet(value, bit));
      for (const { exception, bit } of SHCSR.pending) nvic.setPending(exception, isSet(value, bit));
      for (const { exception, bit } of SHCSR.active)
        if (exception > Exception.HardFault) nvic.active[isSet(value, bit) ? 'add' : 'delete'](exception);
    },
  );

export function nvicRegisters(nvic: Nvic, state: CoreState): RegisterBlock {
  const words = Math.ceil((nvic.count - FIRST_INTERRUPT) / 32);
  const triggering: ControlRegister = {
    write(line) {
      if (FIRST_INTERRUPT + line < nvic.count) nvic.setPending(FIRST_INTERRUPT + line, true);
    },
  };
  return Object.assign(
    {
      [OFFSET.ICTR]: { read: () => words - 1 },
      [OFFSET.ICSR]: interruptControl(nvic, state),
      [OFFSET.SHCSR]: handlerControl(nvic),
      [OFFSET.STIR]: triggering,
    },
    priorities(nvic),
    ...Array.from({ length: words }, (_, word) => bank(nvic, word)),
  );
}
