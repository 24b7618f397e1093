/** Loads and stores of one register, of two, and of lists. */
import type { AccessSize } from '../bus.js';
import type { Machine } from '../machine.js';
import { setGE, setNZCVQ } from '../status.js';
import { signedField, type Word } from '../values/word.js';
import { type AddressingMode, byIndex, byOffset, byRun, cyclesToMove } from './addressing.js';
import { binaryDigits, type Decoding, type Encoding, encoding, operation } from './encoding.js';
import { areGeneral, LR, names, PC, registersIn, SP } from './registers.js';

interface SingleTransfer {
  readonly name: string;
  readonly loads: boolean;
  readonly size: AccessSize;
  readonly signed?: boolean;
  /** What a load into PC stands for. */
  readonly hint?: string;
}

const STR: SingleTransfer = { name: 'str', loads: false, size: 4 };
const STRH: SingleTransfer = { name: 'strh', loads: false, size: 2 };
const STRB: SingleTransfer = { name: 'strb', loads: false, size: 1 };
const LDR: SingleTransfer = { name: 'ldr', loads: true, size: 4 };
const LDRH: SingleTransfer = { name: 'ldrh', loads: true, size: 2, hint: 'pld' };
const LDRB: SingleTransfer = { name: 'ldrb', loads: true, size: 1, hint: 'pld' };
const LDRSH: SingleTransfer = { name: 'ldrsh', loads: true, size: 2, signed: true };
const LDRSB: SingleTransfer = { name: 'ldrsb', loads: true, size: 1, signed: true, hint: 'pli' };

function setLoaded(cpu: Machine, Rt: number, value: Word): void {
  if (Rt === PC) cpu.branchExchange(value);
  else cpu.setRegister(Rt, value);
}

function single(
  { name, loads, size, signed, hint }: SingleTransfer,
  Rt: number,
  mode: AddressingMode,
): Decoding {
  if (mode.writesBack && mode.base === Rt) return false;
  if (Rt === PC && hint && !mode.writesBack) return operation(`${hint} ${mode.text}`, () => {});
  if ((size < 4 && !areGeneral(Rt)) || (!loads && Rt === PC)) return false;
  const text = `${name} ${names(Rt)}, ${mode.text}`;
  if (!loads)
    return operation(text, (cpu) =>
      mode.access(cpu, (address) => cpu.store(address, size, cpu.register(Rt))),
    );
  return operation(text, (cpu) => {
    const value = mode.access(cpu, (address) => {
      const loaded = cpu.load(address, size);
      cpu.checkStack(Rt, loaded);
      return loaded;
    });
    setLoaded(cpu, Rt, signed ? signedField(value, 0, 8 * size) : value);
  });
}

function unprivileged(transfer: SingleTransfer, Rt: number, mode: AddressingMode): Decoding {
  const plain = areGeneral(Rt) && single({ ...transfer, name: `${transfer.name}t` }, Rt, mode);
  return plain && operation(plain.text, (cpu) => cpu.system.unprivileged(() => plain.run(cpu)));
}

function list(text: string, L: number, registers: readonly number[], mode: AddressingMode): Decoding {
  const load = (cpu: Machine): void => {
    const words = mode.access(cpu, (address) => cpu.loadWords(address, registers.length));
    for (const [index, word] of words.entries()) setLoaded(cpu, registers[index] as number, word);
  };
  const store = (cpu: Machine): void =>
    mode.access(cpu, (address) =>
      cpu.storeWords(
        address,
        registers.map((index) => cpu.register(index)),
      ),
    );
  return registers.length > 0 && operation(text, L ? load : store, cyclesToMove(registers.length));
}

function multiple(L: number, Rn: number, bits: number, upward: number, W: number): Decoding {
  const registers = registersIn(bits);
  const mode = byRun(Rn, registers.length, upward, W);
  const isStack = Rn === SP && W === 1 && upward === L;
  const head = isStack ? ['push', 'pop'][L] : `${L ? 'ldm' : 'stm'}${upward ? '' : 'db'} ${mode.text},`;
  return list(`${head} {${names(...registers)}}`, L, registers, mode);
}

const has = (bits: number, register: number): boolean => (bits & (1 << register)) !== 0;

const NARROW: Encoding[] = [
  ...[STR, STRH, STRB, LDRSB, LDR, LDRH, LDRB, LDRSH].map((transfer, op) =>
    encoding(`0101${binaryDigits(op, 3)} Rm:3 Rn:3 Rt:3`, ({ Rm, Rn, Rt }) =>
      single(transfer, Rt, byIndex(Rn, Rm)),
    ),
  ),
  ...Object.entries({
    '01100': STR,
    '01101': LDR,
    '01110': STRB,
    '01111': LDRB,
    10000: STRH,
    10001: LDRH,
  }).map(([op, transfer]) =>
    encoding(`${op} imm5 Rn:3 Rt:3`, ({ imm5, Rn, Rt }) =>
      single(transfer, Rt, byOffset(Rn, imm5 * transfer.size)),
    ),
  ),
  encoding('1001 L Rt:3 imm8', ({ L, Rt, imm8 }) => single(L ? LDR : STR, Rt, byOffset(SP, 4 * imm8))),
  encoding('01001 Rt:3 imm8', ({ Rt, imm8 }) => single(LDR, Rt, byOffset(PC, 4 * imm8))),
  encoding('1011010 M list:8', ({ M, list }) => multiple(0, SP, (M << LR) | list, 0, 1)),
  encoding('1011110 P list:8', ({ P, list }) => multiple(1, SP, (P << PC) | list, 1, 1)),
  encoding('1100 L Rn:3 list:8', ({ L, Rn, list }) => multiple(L, Rn, list, 1, L && has(list, Rn) ? 0 : 1)),
];

const WIDE_TRANSFERS = [STRB, LDRB, STRH, LDRH, STR, LDR, LDRSB, LDRSH];

const wideSingles = WIDE_TRANSFERS.flatMap((transfer) => {
  const head = `1111100${transfer.signed ? 1 : 0}`;
  const kind = `${binaryDigits(Math.log2(transfer.size), 2)}${transfer.loads ? 1 : 0}`;
  const literal = encoding(`${head} U ${kind} 1111 Rt imm12`, ({ U, Rt, imm12 }) =>
    single(transfer, Rt, byOffset(PC, imm12, { P: 1, U, W: 0 })),
  );
  return [
    encoding(
      `${head} 1 ${kind} Rn Rt imm12`,
      ({ Rn, Rt, imm12 }) => Rn !== PC && single(transfer, Rt, byOffset(Rn, imm12)),
    ),
    encoding(`${head} 0 ${kind} Rn Rt 1 P U W imm8`, (fields) => {
      const { Rn, Rt, P, U, W, imm8 } = fields;
      if (Rn === PC || !(P || W)) return false;
      return (P && U && !W ? unprivileged : single)(transfer, Rt, byOffset(Rn, imm8, fields));
    }),
    encoding(
      `${head} 0 ${kind} Rn Rt 000000 imm2 Rm`,
      ({ Rn, Rt, imm2, Rm }) => Rn !== PC && areGeneral(Rm) && single(transfer, Rt, byIndex(Rn, Rm, imm2)),
    ),
    ...(transfer.loads ? [literal] : []),
  ];
});

const WIDE: Encoding[] = [
  ...wideSingles,
  encoding('1110100 P U 1 W L Rn Rt Rt2 imm8', (fields) => {
    const { P, W, L, Rn, Rt, Rt2, imm8 } = fields;
    if (!(P || W) || !areGeneral(Rt, Rt2) || (L && Rt === Rt2)) return false;
    if ((W && (Rn === Rt || Rn === Rt2)) || (Rn === PC && (W || !L))) return false;
    const mode = byOffset(Rn, 4 * imm8, fields);
    return list(`${L ? 'ldrd' : 'strd'} ${names(Rt, Rt2)}, ${mode.text}`, L, [Rt, Rt2], mode);
  }),
  encoding('1110100 P U 0 W L Rn list:16', ({ P, U, W, L, Rn, list }) => {
    if (P === U || Rn === PC || has(list, SP) || (W && has(list, Rn))) return false;
    return !(has(list, PC) && (!L || has(list, LR))) && multiple(L, Rn, list, U, W);
  }),
  encoding('1110100010011111 A list:15', ({ A, list }) => {
    const registers = registersIn(list);
    if (has(list, SP) || !(A || list)) return false;
    return operation(
      `clrm {${[...registers.map((index) => names(index)), ...(A ? ['apsr'] : [])].join(', ')}}`,
      (cpu) => {
        for (const index of registers) cpu.setRegister(index, 0);
        if (!A) return;
        setNZCVQ(cpu, 0);
        setGE(cpu, 0);
      },
    );
  }),
];

export const LOAD_STORE: readonly Encoding[] = [...NARROW, ...WIDE];
