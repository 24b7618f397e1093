/** Branches, IT, and the low-overhead loops. */
import { Abort, UNIMPLEMENTED } from '../faults.js';
import type { Machine } from '../machine.js';
import { NO_TAIL_PREDICATION, Slot } from '../state.js';
import { ALWAYS, CONDITIONS, conditionHolds } from '../status.js';
import { VECTOR_BYTES } from '../values/vector.js';
import {
  add,
  below,
  bit,
  isZero,
  notEqual,
  shiftLeft,
  shiftRight,
  subtract,
  type Word,
} from '../values/word.js';
import { byIndex } from './addressing.js';
import { type Decoding, type Encoding, encoding, type Operation, operation, signExtend } from './encoding.js';
import { areGeneral, LR, label, names, PC, SP } from './registers.js';

const targetOf = (address: number, halfwords: number): number => (address + 4 + 2 * halfwords) | 0;

/** Bit 0 marks it as Thumb code. */
const link = (cpu: Machine, length: number): void => cpu.setRegister(LR, (cpu.address + length) | 1);

const branchIf = (text: string, target: number, condition: (cpu: Machine) => Word): Operation =>
  operation(`${text} ${label(target)}`, (cpu) => cpu.when(condition(cpu), () => cpu.branch(target)));

const conditional = (cond: number, target: number): Decoding =>
  cond < ALWAYS && branchIf(`b${CONDITIONS[cond]}`, target, (cpu) => conditionHolds(cpu, cond));

/** The letters after the first instruction of a block. The mask ends at its lowest set bit. */
export function blockLetters(mask: number, isElse: (bit: number) => boolean): string {
  let letters = '';
  for (let position = 3; mask % 2 ** position !== 0; position--)
    letters += isElse((mask >> position) & 1) ? 'e' : 't';
  return letters;
}

const PLAIN_BRANCHES: Encoding[] = [
  encoding('1101 cond:4 imm8', ({ cond, imm8 }, { address }) =>
    conditional(cond, targetOf(address, signExtend(imm8, 8))),
  ),
  encoding('11100 imm11', ({ imm11 }, { address }) =>
    branchIf('b', targetOf(address, signExtend(imm11, 11)), () => 1),
  ),
  encoding('11110 S cond:4 imm6 10 J1 0 J2 imm11', ({ S, cond, imm6, J1, J2, imm11 }, { address }) => {
    const offset = (S << 19) | (J2 << 18) | (J1 << 17) | (imm6 << 11) | imm11;
    return conditional(cond, targetOf(address, signExtend(offset, 20)));
  }),
  encoding('11110 S imm10 1 L J1 1 J2 imm11', ({ S, imm10, L, J1, J2, imm11 }, { address }) => {
    const [I1, I2] = [Number(J1 === S), Number(J2 === S)];
    const target = targetOf(
      address,
      signExtend((S << 23) | (I1 << 22) | (I2 << 21) | (imm10 << 11) | imm11, 24),
    );
    return operation(`${L ? 'bl' : 'b'} ${label(target)}`, (cpu) => {
      if (L) link(cpu, 4);
      cpu.branch(target);
    });
  }),
  encoding('1011 op 0 i 1 imm5 Rn:3', ({ op, i, imm5, Rn }, { address }) =>
    branchIf(`${op ? 'cbnz' : 'cbz'} ${names(Rn)},`, targetOf(address, (i << 5) | imm5), (cpu) =>
      op ? notEqual(cpu.register(Rn), 0) : isZero(cpu.register(Rn)),
    ),
  ),
  encoding('01000111 L Rm NS 00', ({ L, Rm, NS }) => {
    if (Rm === PC || (NS && !areGeneral(Rm))) return false;
    return operation(`${L ? 'blx' : 'bx'}${NS ? 'ns' : ''} ${names(Rm)}`, (cpu) => {
      const target = cpu.register(Rm);
      // An even target asks for the Non-secure state.
      if (NS && cpu.rarely(isZero(bit(target, 0)))) throw UNIMPLEMENTED;
      if (L) link(cpu, 2);
      cpu.branchExchange(target);
    });
  }),
  encoding('111010001101 Rn 11110000000 H Rm', ({ Rn, H, Rm }, { address }) => {
    const mode = byIndex(Rn, Rm, H);
    if (Rn === SP || !areGeneral(Rm)) return false;
    return operation(`${H ? 'tbh' : 'tbb'} ${mode.text}`, (cpu) => {
      const halfwords = mode.access(cpu, (entry) => cpu.load(entry, H ? 2 : 1));
      cpu.branch(add(targetOf(address, 0), shiftLeft(halfwords, 1)));
    });
  }),
  encoding('10111111 firstcond:4 mask:4', ({ firstcond, mask }) => {
    const letters = blockLetters(mask, (bit) => bit !== firstcond % 2);
    if (mask === 0 || firstcond > ALWAYS || (firstcond === ALWAYS && letters.includes('e'))) return false;
    return operation(`it${letters} ${CONDITIONS[firstcond]}`, (cpu) =>
      cpu.set(Slot.IT, (firstcond << 4) | mask),
    );
  }),
];

/** A loop with an `exit` is skipped when its count is 0. `size` is LTPSIZE for the loop. */
function startLoop(size: number, Rn: number, exit?: number): Decoding {
  const predicates = size !== NO_TAIL_PREDICATION;
  const name = `${exit === undefined ? 'dls' : 'wls'}${predicates ? `tp.${8 << size}` : ''}`;
  if (size > NO_TAIL_PREDICATION || !areGeneral(Rn)) return false;
  return operation(`${name} lr, ${names(Rn)}${exit === undefined ? '' : `, ${label(exit)}`}`, (cpu) => {
    const count = cpu.register(Rn);
    const start = (): void => {
      if (predicates) {
        cpu.useFloatingPoint();
        cpu.set(Slot.LTPSIZE, size);
      }
      cpu.setRegister(LR, count);
    };
    if (exit === undefined) return start();
    cpu.when(notEqual(count, 0), start);
    cpu.when(isZero(count), () => cpu.branch(exit));
  });
}

function refuseTailPredication(cpu: Machine): void {
  const isPredicated = notEqual(cpu.get(Slot.LTPSIZE), NO_TAIL_PREDICATION);
  if (cpu.rarely(isPredicated) && cpu.system.hasFloatContext) throw new Abort('INVSTATE');
}

function repeatWhileMoreThan(cpu: Machine, step: Word, start: number, otherwise?: () => void): void {
  const count = cpu.register(LR);
  const repeats = below(step, count);
  if (otherwise) cpu.when(isZero(repeats), otherwise);
  cpu.when(repeats, () => {
    cpu.setRegister(LR, subtract(count, step));
    cpu.branch(start);
  });
}

const endTailPredication = (cpu: Machine): void => cpu.set(Slot.LTPSIZE, NO_TAIL_PREDICATION);

const BRANCH_FUTURES = {
  bfl: 'xxxxxxx 1100 xxxxxxxxxxx',
  bfcsel: '0xxxxxx 1110 xxxxxxxxxxx',
  bf: '10xxxxx 1110 xxxxxxxxxxx',
  bfx: '110xxxx 1110 00000000000',
  bflx: '111xxxx 1110 00000000000',
};

const LOOPS: Encoding[] = [
  encoding('111100000 size:3 Rn 1110000000000001', ({ size, Rn }) => startLoop(size, Rn)),
  encoding('111100000 size:3 Rn 1100 imml immh:10 1', ({ size, Rn, imml, immh }, { address }) =>
    startLoop(size, Rn, targetOf(address, (immh << 1) | imml)),
  ),
  encoding('1111000000 forever tp 1111 1100 imml immh:10 1', ({ forever, tp, imml, immh }, { address }) => {
    const start = targetOf(address, -((immh << 1) | imml));
    if (forever && tp) return false;
    if (tp) {
      return operation(`letp lr, ${label(start)}`, (cpu) => {
        cpu.useFloatingPoint();
        repeatWhileMoreThan(cpu, shiftRight(VECTOR_BYTES, cpu.get(Slot.LTPSIZE)), start, () =>
          endTailPredication(cpu),
        );
      });
    }
    return operation(`le ${forever ? '' : 'lr, '}${label(start)}`, (cpu) => {
      refuseTailPredication(cpu);
      if (forever) cpu.branch(start);
      else repeatWhileMoreThan(cpu, 1, start);
    });
  }),
  encoding('1111000000001111 1110000000000001', () =>
    operation('lctp', (cpu) => {
      cpu.useFloatingPoint();
      endTailPredication(cpu);
    }),
  ),
  // A branch future is a hint that a core may ignore, since the branch itself follows.
  ...Object.entries(BRANCH_FUTURES).map(([name, rest]) =>
    encoding(`11110 boff:4 ${rest}1`, ({ boff }) => boff !== 0 && operation(name, () => {})),
  ),
];

export const BRANCHES: readonly Encoding[] = [...PLAIN_BRANCHES, ...LOOPS];
