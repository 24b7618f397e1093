/** Bit fields, extension, reversal, packing and the conditional selects. */
import { ALWAYS, CONDITIONS, conditionHolds } from '../status.js';
import {
  add,
  leadingZeros,
  lowBits,
  merge,
  negate,
  not,
  reverseBits,
  reverseBytes,
  rotateRight,
  select,
  shiftLeft,
  signedField,
  swapGroups,
  unsignedField,
  type Word,
} from '../values/word.js';
import { binaryDigits, type Decoding, type Encoding, encoding, operation } from './encoding.js';
import { ASR, LSL, shifted } from './operands.js';
import { areGeneral, nameOrZero, names, PC, registerOrZero, SP, ZR } from './registers.js';

interface WordFunction {
  readonly name: string;
  readonly compute: (a: Word) => Word;
}

const REV: WordFunction = { name: 'rev', compute: reverseBytes };
const REV16: WordFunction = { name: 'rev16', compute: (a) => swapGroups(a, 8) };
const REVSH: WordFunction = { name: 'revsh', compute: (a) => signedField(swapGroups(a, 8), 0, 16) };
const RBIT: WordFunction = { name: 'rbit', compute: reverseBits };
const CLZ: WordFunction = { name: 'clz', compute: leadingZeros };

const map = ({ name, compute }: WordFunction, Rd: number, Rm: number): Decoding =>
  areGeneral(Rd, Rm) &&
  operation(`${name} ${names(Rd, Rm)}`, (cpu) => cpu.setRegister(Rd, compute(cpu.register(Rm))));

/** `Rn` is added to the result, unless it is PC. */
function extend(
  kind: 'h' | 'b16' | 'b',
  U: number,
  Rd: number,
  Rn: number,
  Rm: number,
  rotation: number,
): Decoding {
  const field = U ? unsignedField : signedField;
  const operands = Rn === PC ? `${kind} ${names(Rd, Rm)}` : `a${kind} ${names(Rd, Rn, Rm)}`;
  const text = `${U ? 'u' : 's'}xt${operands}${rotation ? `, ror #${rotation}` : ''}`;
  return (
    areGeneral(Rd, Rm) &&
    Rn !== SP &&
    operation(text, (cpu) => {
      const source = rotation ? rotateRight(cpu.register(Rm), rotation) : cpu.register(Rm);
      const addend = registerOrZero(cpu, Rn);
      const lower = add(addend, field(source, 0, kind === 'h' ? 16 : 8));
      if (kind !== 'b16') return cpu.setRegister(Rd, lower);
      cpu.setRegister(Rd, merge(lowBits(16), lower, add(addend, shiftLeft(field(source, 16, 8), 16))));
    })
  );
}

const SELECTS = [
  { name: 'csel', otherwise: (a: Word) => a },
  { name: 'csinc', otherwise: (a: Word) => add(a, 1), ofZero: 'cset', ofSame: 'cinc' },
  { name: 'csinv', otherwise: not, ofZero: 'csetm', ofSame: 'cinv' },
  { name: 'csneg', otherwise: negate, ofSame: 'cneg' },
];

const conditionalSelects = SELECTS.map(({ name, otherwise, ofZero, ofSame }, op) =>
  encoding(`111010100101 Rn 10${binaryDigits(op, 2)} Rd fcond:4 Rm`, ({ Rn, Rd, fcond, Rm }) => {
    if (!areGeneral(Rd) || Rn === SP || Rm === SP || fcond >= ALWAYS) return false;
    const opposite = CONDITIONS[fcond ^ 1];
    let text = `${name} ${names(Rd)}, ${nameOrZero(Rn)}, ${nameOrZero(Rm)}, ${CONDITIONS[fcond]}`;
    if (Rn === Rm && ofSame) text = `${ofSame} ${names(Rd)}, ${nameOrZero(Rn)}, ${opposite}`;
    if (Rn === Rm && Rn === ZR && ofZero) text = `${ofZero} ${names(Rd)}, ${opposite}`;
    return operation(text, (cpu) => {
      const second = otherwise(registerOrZero(cpu, Rm));
      cpu.setRegister(Rd, select(conditionHolds(cpu, fcond), registerOrZero(cpu, Rn), second));
    });
  }),
);

export const BITS: readonly Encoding[] = [
  encoding('10110010 U byte Rm:3 Rd:3', ({ U, byte, Rm, Rd }) => extend(byte ? 'b' : 'h', U, Rd, PC, Rm, 0)),
  ...(['h', 'b16', 'b'] as const).map((kind, op) =>
    encoding(`111110100${binaryDigits(op, 2)} U Rn 1111 Rd 10 rotate:2 Rm`, ({ U, Rn, Rd, rotate, Rm }) =>
      extend(kind, U, Rd, Rn, Rm, 8 * rotate),
    ),
  ),
  ...Object.entries({ '00': REV, '01': REV16, 11: REVSH }).map(([op, how]) =>
    encoding(`10111010${op} Rm:3 Rd:3`, ({ Rm, Rd }) => map(how, Rd, Rm)),
  ),
  ...Object.entries({ '00': REV, '01': REV16, 10: RBIT, 11: REVSH }).map(([op, how]) =>
    encoding(`111110101001 Rn 1111 Rd 10${op} Rm`, ({ Rn, Rd, Rm }) => Rn === Rm && map(how, Rd, Rm)),
  ),
  encoding('111110101011 Rn 1111 Rd 1000 Rm', ({ Rn, Rd, Rm }) => Rn === Rm && map(CLZ, Rd, Rm)),

  encoding('11110011 U 100 Rn 0 imm3 Rd imm2 0 widthm1:5', ({ U, Rn, imm3, Rd, imm2, widthm1 }) => {
    const [position, width] = [(imm3 << 2) | imm2, widthm1 + 1];
    if (!areGeneral(Rd, Rn) || position + width > 32) return false;
    return operation(`${U ? 'u' : 's'}bfx ${names(Rd, Rn)}, #${position}, #${width}`, (cpu) =>
      cpu.setRegister(Rd, (U ? unsignedField : signedField)(cpu.register(Rn), position, width)),
    );
  }),
  encoding('111100110110 Rn 0 imm3 Rd imm2 0 msb:5', ({ Rn, imm3, Rd, imm2, msb }) => {
    const position = (imm3 << 2) | imm2;
    const width = msb - position + 1;
    if (!areGeneral(Rd) || Rn === SP || width < 1) return false;
    const text = Rn === PC ? `bfc ${names(Rd)}` : `bfi ${names(Rd, Rn)}`;
    return operation(`${text}, #${position}, #${width}`, (cpu) => {
      const inserted = shiftLeft(registerOrZero(cpu, Rn), position);
      cpu.setRegister(Rd, merge(lowBits(width) << position, inserted, cpu.register(Rd)));
    });
  }),
  encoding('111010101100 Rn 0 imm3 Rd imm2 tb 0 Rm', ({ Rn, imm3, Rd, imm2, tb, Rm }) => {
    const second = shifted(Rm, tb ? ASR : LSL, (imm3 << 2) | imm2);
    return (
      areGeneral(Rd, Rn, Rm) &&
      operation(`pkh${tb ? 'tb' : 'bt'} ${names(Rd, Rn)}, ${second.text}`, (cpu) =>
        cpu.setRegister(Rd, merge(tb ? ~lowBits(16) : lowBits(16), cpu.register(Rn), second.value(cpu))),
      )
    );
  }),
  ...conditionalSelects,
];
