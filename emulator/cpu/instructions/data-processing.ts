/** Moves, shifts, logic, addition, subtraction and compares. */
import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import { setNZ } from '../status.js';
import {
  add,
  and,
  below,
  less,
  multiply,
  negate,
  not,
  notBelow,
  or,
  select,
  shiftLeft,
  subtract,
  unsignedField,
  type Word,
  type WordOperator,
  xor,
} from '../values/word.js';
import { type Decoding, type Encoding, encoding, type Operation, operation } from './encoding.js';
import {
  ASR,
  constant,
  LSL,
  LSR,
  modifiedConstant,
  ROR,
  register,
  SHIFT_NAMES,
  type ShifterOperand,
  shifted,
  shiftedByRegister,
} from './operands.js';
import { alignedPc, areGeneral, names, PC, SP } from './registers.js';

interface AluFunction {
  readonly name: string;
  readonly result: (a: Word, b: Word, cpu: Machine) => Word;
  /** Sets C and V. A logical function has none, and takes C from the shifter. */
  readonly setCarries?: (cpu: Machine, a: Word, b: Word, result: Word) => void;
  /** The name of the form that keeps only the flags. */
  readonly test?: string;
  readonly cycles?: number;
}

const logical = (name: string, result: WordOperator, test?: string): AluFunction => ({ name, result, test });
const overflowOfSum = (a: Word, b: Word, sum: Word): Word => and(xor(a, sum), xor(b, sum));

function setCarriesOfDifference(cpu: Machine, a: Word, b: Word, difference: Word): void {
  cpu.set(Slot.C, notBelow(a, b));
  // It overflowed if its sign is not what the comparison says.
  cpu.set(Slot.V, xor(difference, negate(less(a, b))));
}

const withCarry = (name: string, second: (b: Word) => Word): AluFunction => ({
  name,
  result: (a, b, cpu) => add(add(a, second(b)), cpu.get(Slot.C)),
  setCarries(cpu, a, b, sum) {
    cpu.set(Slot.C, select(cpu.get(Slot.C), notBelow(a, sum), below(sum, a)));
    cpu.set(Slot.V, overflowOfSum(a, second(b), sum));
  },
});

const AND = logical('and', and, 'tst');
const EOR = logical('eor', xor, 'teq');
const ORR = logical('orr', or);
const BIC = logical('bic', (a, b) => and(a, not(b)));
const ORN = logical('orn', (a, b) => or(a, not(b)));
const MOV = logical('mov', (_, b) => b);
const MVN = logical('mvn', (_, b) => not(b));
const MUL = logical('mul', multiply);
const ADC = withCarry('adc', (b) => b);
const SBC = withCarry('sbc', not);

const ADD: AluFunction = {
  name: 'add',
  test: 'cmn',
  result: add,
  setCarries(cpu, a, b, sum) {
    cpu.set(Slot.C, below(sum, a));
    cpu.set(Slot.V, overflowOfSum(a, b, sum));
  },
};

// Subtractions and compares are free, so that a loop of subtract, compare and branch takes one cycle a turn.
const SUB: AluFunction = {
  name: 'sub',
  test: 'cmp',
  result: subtract,
  setCarries: setCarriesOfDifference,
  cycles: 0,
};

const RSB: AluFunction = {
  name: 'rsb',
  result: (a, b) => subtract(b, a),
  setCarries: (cpu, a, b, difference) => setCarriesOfDifference(cpu, b, a, difference),
};

interface AluOperands {
  readonly Rd?: number;
  readonly Rn?: number;
  readonly second: ShifterOperand;
  readonly setsFlags: boolean;
}

function alu(text: string, how: AluFunction, { Rd, Rn, second, setsFlags }: AluOperands): Operation {
  const run = (cpu: Machine): void => {
    const a = Rn === undefined ? 0 : cpu.register(Rn);
    const b = second.value(cpu);
    const result = how.result(a, b, cpu);
    const carry = setsFlags && !how.setCarries ? second.carry?.(cpu) : undefined;
    if (Rd !== undefined) cpu.setRegister(Rd, result);
    if (!setsFlags) return;
    setNZ(cpu, result);
    how.setCarries?.(cpu, a, b, result);
    if (carry !== undefined) cpu.set(Slot.C, carry);
  };
  return operation(text, run, how.cycles);
}

const suffixed = (name: string, setsFlags: boolean): string => (setsFlags ? `${name}s` : name);

function compute(
  how: AluFunction,
  Rd: number,
  Rn: number,
  second: ShifterOperand,
  setsFlags = false,
): Operation {
  const text = `${suffixed(how.name, setsFlags)} ${names(Rd, Rn)}, ${second.text}`;
  return alu(text, how, { Rd, Rn, second, setsFlags });
}

/** For a destination that is the first operand too, or a function that has no first operand. */
function update(how: AluFunction, Rd: number, second: ShifterOperand, setsFlags = false): Operation {
  const Rn = how === MOV || how === MVN ? undefined : Rd;
  return alu(`${suffixed(how.name, setsFlags)} ${names(Rd)}, ${second.text}`, how, {
    Rd,
    Rn,
    second,
    setsFlags,
  });
}

const test = (how: AluFunction, Rn: number, second: ShifterOperand): Operation =>
  alu(`${how.test} ${names(Rn)}, ${second.text}`, how, { Rn, second, setsFlags: true });

function moveShifted(Rd: number, Rm: number, type: number, amount: number, setsFlags: boolean): Operation {
  const second = shifted(Rm, type, amount);
  const [name = 'mov', places] = second.text.split(' ').slice(1);
  const text = `${suffixed(name, setsFlags)} ${names(Rd, Rm)}${places ? `, ${places}` : ''}`;
  return alu(text, MOV, { Rd, second, setsFlags });
}

function shiftByRegister(type: number, Rd: number, Rn: number, Rm: number, setsFlags: boolean): Operation {
  const text = `${suffixed(`${SHIFT_NAMES[type]}`, setsFlags)} ${names(Rd, Rn, Rm)}`;
  return alu(text, MOV, { Rd, second: shiftedByRegister(Rn, type, Rm), setsFlags });
}

const address = (text: string, Rd: number, value: number): Operation =>
  operation(text, (cpu) => cpu.setRegister(Rd, value | 0));

const NARROW_FUNCTIONS = {
  '0000': AND,
  '0001': EOR,
  '0101': ADC,
  '0110': SBC,
  1100: ORR,
  1110: BIC,
  1111: MVN,
};
const NARROW_SHIFTS = { '0010': LSL, '0011': LSR, '0100': ASR, '0111': ROR };
const NARROW_TESTS = { 1000: AND, 1010: SUB, 1011: ADD };

/** Inside an IT block, the 16-bit instructions that write a register leave the flags alone. */
const NARROW: Encoding[] = [
  encoding(
    '000 type:2 imm5 Rm:3 Rd:3',
    ({ type, imm5, Rm, Rd }, { inItBlock }) => type !== ROR && moveShifted(Rd, Rm, type, imm5, !inItBlock),
  ),
  encoding('000110 op Rm:3 Rn:3 Rd:3', ({ op, Rm, Rn, Rd }, { inItBlock }) =>
    compute(op ? SUB : ADD, Rd, Rn, register(Rm), !inItBlock),
  ),
  encoding('000111 op imm3 Rn:3 Rd:3', ({ op, imm3, Rn, Rd }, { inItBlock }) =>
    compute(op ? SUB : ADD, Rd, Rn, constant(imm3), !inItBlock),
  ),
  encoding('00100 Rd:3 imm8', ({ Rd, imm8 }, { inItBlock }) => update(MOV, Rd, constant(imm8), !inItBlock)),
  encoding('00101 Rn:3 imm8', ({ Rn, imm8 }) => test(SUB, Rn, constant(imm8))),
  encoding('0011 op Rdn:3 imm8', ({ op, Rdn, imm8 }, { inItBlock }) =>
    update(op ? SUB : ADD, Rdn, constant(imm8), !inItBlock),
  ),
  ...Object.entries(NARROW_FUNCTIONS).map(([op, how]) =>
    encoding(`010000${op} Rm:3 Rdn:3`, ({ Rm, Rdn }, { inItBlock }) =>
      update(how, Rdn, register(Rm), !inItBlock),
    ),
  ),
  ...Object.entries(NARROW_SHIFTS).map(([op, type]) =>
    encoding(`010000${op} Rm:3 Rdn:3`, ({ Rm, Rdn }, { inItBlock }) => ({
      ...shiftByRegister(type, Rdn, Rdn, Rm, !inItBlock),
      text: `${suffixed(`${SHIFT_NAMES[type]}`, !inItBlock)} ${names(Rdn, Rm)}`,
    })),
  ),
  ...Object.entries(NARROW_TESTS).map(([op, how]) =>
    encoding(`010000${op} Rm:3 Rn:3`, ({ Rm, Rn }) => test(how, Rn, register(Rm))),
  ),
  encoding('0100001001 Rn:3 Rd:3', ({ Rn, Rd }, { inItBlock }) =>
    compute(RSB, Rd, Rn, constant(0), !inItBlock),
  ),
  encoding('0100001101 Rn:3 Rdm:3', ({ Rn, Rdm }, { inItBlock }) =>
    compute(MUL, Rdm, Rn, register(Rdm), !inItBlock),
  ),
  encoding('01000100 DN Rm Rdn:3', ({ DN, Rm, Rdn }) => {
    const Rd = (DN << 3) | Rdn;
    if (Rm === SP) return compute(ADD, Rd, SP, register(Rd));
    return (Rd !== PC || Rm !== PC) && update(ADD, Rd, register(Rm));
  }),
  encoding('01000101 N Rm Rn:3', ({ N, Rm, Rn }) => test(SUB, (N << 3) | Rn, register(Rm))),
  encoding('01000110 D Rm Rd:3', ({ D, Rm, Rd }) => update(MOV, (D << 3) | Rd, register(Rm))),
  encoding('10100 Rd:3 imm8', ({ Rd, imm8 }, context) =>
    address(`adr ${names(Rd)}, #${4 * imm8}`, Rd, alignedPc(context.address) + 4 * imm8),
  ),
  encoding('10101 Rd:3 imm8', ({ Rd, imm8 }) => compute(ADD, Rd, SP, constant(4 * imm8))),
  encoding('10110000 op imm7', ({ op, imm7 }) => update(op ? SUB : ADD, SP, constant(4 * imm7))),
];

const WIDE_FUNCTIONS = {
  '0000': AND,
  '0001': BIC,
  '0010': ORR,
  '0011': ORN,
  '0100': EOR,
  1000: ADD,
  1010: ADC,
  1011: SBC,
  1101: SUB,
  1110: RSB,
};

/** PC as the destination makes a test of a function, and PC as the first operand makes a move of an OR. */
function wide(how: AluFunction, S: number, Rd: number, Rn: number, second: ShifterOperand): Decoding {
  const takesSp = how === ADD || how === SUB;
  if (Rn === PC)
    return (
      (how === ORR || how === ORN) && areGeneral(Rd) && update(how === ORR ? MOV : MVN, Rd, second, S === 1)
    );
  if (Rn === SP && !takesSp) return false;
  if (Rd === PC) return S === 1 && how.test !== undefined && test(how, Rn, second);
  return (Rd !== SP || Rn === SP) && compute(how, Rd, Rn, second, S === 1);
}

const WIDE: Encoding[] = [
  ...Object.entries(WIDE_FUNCTIONS).flatMap(([op, how]) => [
    encoding(`11110 i 0${op} S Rn 0 imm3 Rd imm8`, ({ i, S, Rn, imm3, Rd, imm8 }) =>
      wide(how, S, Rd, Rn, modifiedConstant((i << 11) | (imm3 << 8) | imm8)),
    ),
    encoding(`1110101${op} S Rn 0 imm3 Rd imm2 type:2 Rm`, ({ S, Rn, imm3, Rd, imm2, type, Rm }) => {
      const amount = (imm3 << 2) | imm2;
      if (how !== ORR || Rn !== PC) return areGeneral(Rm) && wide(how, S, Rd, Rn, shifted(Rm, type, amount));
      const isPlainMove = S === 0 && type === LSL && amount === 0 && Rd !== PC && Rm !== PC;
      return (isPlainMove || areGeneral(Rd, Rm)) && moveShifted(Rd, Rm, type, amount, S === 1);
    }),
  ]),
  encoding(
    '111110100 type:2 S Rn 1111 Rd 0000 Rm',
    ({ type, S, Rn, Rd, Rm }) => areGeneral(Rd, Rn, Rm) && shiftByRegister(type, Rd, Rn, Rm, S === 1),
  ),
  ...Object.entries({ '0000': ADD, 1010: SUB }).map(([op, how]) =>
    encoding(`11110 i 10${op} Rn 0 imm3 Rd imm8`, ({ i, Rn, imm3, Rd, imm8 }, context) => {
      const amount = (i << 11) | (imm3 << 8) | imm8;
      if (Rd === PC || (Rd === SP && Rn !== SP)) return false;
      if (Rn !== PC) return compute({ ...how, name: `${how.name}w` }, Rd, Rn, constant(amount));
      const offset = how === SUB ? -amount : amount;
      return address(`adr ${names(Rd)}, #${offset}`, Rd, alignedPc(context.address) + offset);
    }),
  ),
  encoding('11110 i 10 top 100 imm4 0 imm3 Rd imm8', ({ i, top, imm4, imm3, Rd, imm8 }) => {
    const half = (imm4 << 12) | (i << 11) | (imm3 << 8) | imm8;
    if (!areGeneral(Rd)) return false;
    if (!top) return update({ ...MOV, name: 'movw' }, Rd, constant(half));
    return operation(`movt ${names(Rd)}, #${half}`, (cpu) =>
      cpu.setRegister(Rd, or(unsignedField(cpu.register(Rd), 0, 16), shiftLeft(half, 16))),
    );
  }),
];

export const DATA_PROCESSING: readonly Encoding[] = [...NARROW, ...WIDE];
