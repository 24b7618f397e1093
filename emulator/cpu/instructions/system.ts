/** Special registers, hints, barriers, and instructions that raise exceptions. */
import { Abort } from '../faults.js';
import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import { readApsr, setGE, setNZCVQ } from '../status.js';
import { known } from '../values/expression.js';
import { bit, or, type Word } from '../values/word.js';
import { type Encoding, encoding, type Operation, operation } from './encoding.js';
import { areGeneral, names, PC } from './registers.js';
import { NON_SECURE, SPECIAL_REGISTER_NAMES, SYSm } from './special-registers.js';

const nothing = (text: string): Operation => operation(text, () => {});

const fault = (text: string, cause: 'UNDEFINSTR' | 'NOCP'): Operation =>
  operation(text, (cpu) => {
    if (cpu.rarely(1)) throw new Abort(cause);
  });

const isPrivileged = (cpu: Machine): boolean => cpu.usually(Slot.IS_PRIVILEGED) === 1;

/** Call before a mask is lowered, which may let a pending exception in. */
function unmask(cpu: Machine): void {
  if (cpu.rarely(cpu.get(Slot.IS_PENDING))) cpu.system.reconsider();
}

const MASK_SLOTS: Readonly<Record<number, number>> = {
  [SYSm.PRIMASK]: Slot.PRIMASK,
  [SYSm.BASEPRI]: Slot.BASEPRI,
};

/** The registers of an RTOS's critical sections are read in place, so that those can be compiled. */
function readSpecial(cpu: Machine, number: number): Word {
  if (number <= SYSm.LAST_VIEW_OF_XPSR) {
    const [showsIpsr, hidesApsr] = [number & 0b001, number & 0b100];
    return or(showsIpsr ? cpu.get(Slot.IPSR) : 0, hidesApsr ? 0 : readApsr(cpu));
  }
  const slot = MASK_SLOTS[number];
  if (slot === undefined) return cpu.system.readSpecial(number);
  return isPrivileged(cpu) ? cpu.get(slot) : 0;
}

function writeSpecial(cpu: Machine, number: number, value: Word): void {
  if (number !== SYSm.PRIMASK) {
    cpu.system.writeSpecial(number, known(value));
  } else if (isPrivileged(cpu)) {
    unmask(cpu);
    cpu.set(Slot.PRIMASK, bit(value, 0));
  }
}

function specialName(number: number): string | undefined {
  if (number === SYSm.SP_NS) return 'sp_ns';
  const own = number % NON_SECURE;
  if (number === own) return SPECIAL_REGISTER_NAMES[own];
  return own >= SYSm.MSP && own !== SYSm.BASEPRI_MAX && SPECIAL_REGISTER_NAMES[own]
    ? `${SPECIAL_REGISTER_NAMES[own]}_ns`
    : undefined;
}

const HINTS: Readonly<Record<number, Operation>> = {
  0: nothing('nop'),
  1: nothing('yield'),
  2: operation('wfe', (cpu) => cpu.system.waitForEvent()),
  3: operation('wfi', (cpu) => cpu.system.waitForInterrupt()),
  4: operation('sev', (cpu) => cpu.system.sendEvent()),
  // Pointer authentication and branch target identification are not modelled: code behaves as with both switched off.
  13: nothing('pacbti r12, lr, sp'),
  15: nothing('bti'),
  16: nothing('esb'),
  20: nothing('csdb'),
  29: nothing('pac r12, lr, sp'),
  45: nothing('aut r12, lr, sp'),
};

const LAST_NARROW_HINT = 4;
const FIRST_DEBUG_HINT = 0xf0;

function hint(number: number): Operation {
  if (number >= FIRST_DEBUG_HINT) return nothing(`dbg #${number - FIRST_DEBUG_HINT}`);
  return HINTS[number] ?? nothing(`hint #${number}`);
}

const DOMAINS = '#0 #1 oshst osh #4 #5 nshst nsh #8 #9 ishst ish #12 #13 st sy'.split(' ');
const SPECULATION_BARRIERS: Readonly<Record<string, string>> = { 'dsb #0': 'ssbb', 'dsb #4': 'pssbb' };

function barrier(name: string, option: number): Operation {
  const text = `${name} ${name === 'isb' && option < 15 ? `#${option}` : DOMAINS[option]}`;
  return nothing(SPECULATION_BARRIERS[text] ?? text);
}

/** Numbers 8 to 11, 14 and 15 are the FPU's and Helium's. */
const isCoprocessor = (coproc: number): boolean => coproc < 8 || coproc === 12 || coproc === 13;

export const SYSTEM: readonly Encoding[] = [
  encoding('1111001111101111 1000 Rd SYSm:8', ({ Rd, SYSm: number }) => {
    const name = specialName(number);
    if (!name || !areGeneral(Rd)) return false;
    return operation(`mrs ${names(Rd)}, ${name}`, (cpu) => cpu.setRegister(Rd, readSpecial(cpu, number)));
  }),
  encoding('111100111000 Rn 1000 nzcvq g 00 SYSm:8', ({ Rn, nzcvq, g, SYSm: number }) => {
    const name = specialName(number);
    if (!name || !areGeneral(Rn)) return false;
    if (number > SYSm.XPSR) {
      if (!nzcvq || g) return false;
      if (number <= SYSm.LAST_VIEW_OF_XPSR) return nothing(`msr ${name}, ${names(Rn)}`);
      return operation(`msr ${name}, ${names(Rn)}`, (cpu) => writeSpecial(cpu, number, cpu.register(Rn)));
    }
    if (!(nzcvq || g)) return false;
    return operation(`msr ${name}_${nzcvq ? 'nzcvq' : ''}${g ? 'g' : ''}, ${names(Rn)}`, (cpu) => {
      if (nzcvq) setNZCVQ(cpu, cpu.register(Rn));
      if (g) setGE(cpu, cpu.register(Rn));
    });
  }),
  encoding('10110110011 im 00 I F', ({ im, I, F }) => {
    if (!(I || F)) return false;
    return operation(`cps${im ? 'id' : 'ie'} ${I ? 'i' : ''}${F ? 'f' : ''}`, (cpu) => {
      if (F) writeSpecial(cpu, SYSm.FAULTMASK, im);
      if (I && !im) writeSpecial(cpu, SYSm.PRIMASK, 0);
      if (I && im && isPrivileged(cpu)) cpu.set(Slot.PRIMASK, 1);
    });
  }),

  encoding('10111111 hint:4 0000', (fields) =>
    fields.hint <= LAST_NARROW_HINT ? hint(fields.hint) : nothing(`hint #${fields.hint}`),
  ),
  encoding('1111001110101111 10000000 hint:8', (fields) => hint(fields.hint)),
  encoding('1111001110111111 10001111 0100 option:4', ({ option }) => barrier('dsb', option)),
  encoding('1111001110111111 10001111 0101 option:4', ({ option }) => barrier('dmb', option)),
  encoding('1111001110111111 10001111 0110 option:4', ({ option }) => barrier('isb', option)),
  encoding(
    '111110110110 Rn 1111 Rd 0000 Rm',
    ({ Rn, Rd, Rm }) => areGeneral(Rd) && Rn !== PC && Rm !== PC && nothing(`pacg ${names(Rd, Rn, Rm)}`),
  ),
  encoding('111110110101 Rn Ra 1111 000 branches Rm', ({ Rn, Ra, branches, Rm }) => {
    if (!areGeneral(Ra) || Rn === PC || Rm === PC) return false;
    if (!branches) return nothing(`autg ${names(Ra, Rn, Rm)}`);
    return operation(`bxaut ${names(Ra, Rn, Rm)}`, (cpu) => cpu.branchExchange(cpu.register(Rn)));
  }),

  // Code that is Secure already passes a secure gateway untouched.
  encoding('1110100101111111 1110100101111111', () => nothing('sg')),
  encoding('111010000100 Rn 1111 Rd A T 000000', ({ Rn, Rd, A, T }) => {
    if (!areGeneral(Rd) || Rn === PC) return false;
    return operation(`tt${A ? 'a' : ''}${T ? 't' : ''} ${names(Rd, Rn)}`, (cpu) =>
      cpu.setRegister(Rd, cpu.system.testTarget(known(cpu.register(Rn)) >>> 0, A === 1, T === 1)),
    );
  }),

  encoding('11011111 imm8', ({ imm8 }) => operation(`svc #${imm8}`, (cpu) => cpu.system.supervisorCall())),
  encoding('10111110 imm8', ({ imm8 }) => ({
    ...operation(`bkpt #${imm8}`, (cpu) => cpu.system.breakpoint(imm8)),
    isUnconditional: true,
  })),
  encoding('11011110 imm8', ({ imm8 }) => fault(`udf #${imm8}`, 'UNDEFINSTR')),
  encoding('111101111111 imm4 1010 imm12', ({ imm4, imm12 }) =>
    fault(`udf #${(imm4 << 12) | imm12}`, 'UNDEFINSTR'),
  ),
  encoding('1111111111111111 1111111111111111', () => fault('<erased flash>', 'UNDEFINSTR')),
  encoding(
    '111x11 op:2 xxxxxxxx xxxx coproc:4 xxxxxxxx',
    ({ op, coproc }) => op !== 0b11 && isCoprocessor(coproc) && fault(`<coprocessor ${coproc}>`, 'NOCP'),
  ),
];
