/** `.debug_frame`: where each function keeps its caller's registers, instruction by instruction. */
import { Cursor, MalformedBytes, unlessMalformed } from '../cursor.js';
import { contributionsTo } from './forms.js';
import type { CodeRange } from './ranges.js';

/** Registers go by their Arm numbers: 13 is SP and 14 is LR. */
export interface FrameRule {
  /** The caller's stack pointer is this register plus `offset`. */
  register: number;
  offset: number;
  /** Where registers were saved, from the caller's stack pointer. Others still hold the caller's values. */
  saved: Map<number, number>;
}

/** What several functions have in common. */
interface Preamble {
  readonly codeUnit: number;
  readonly dataUnit: number;
  readonly program: Cursor;
}

export interface FrameDescription extends CodeRange {
  /** Throws MalformedBytes. */
  ruleAt(address: number): FrameRule;
}

/** Stands in a preamble where a description has the offset of its preamble. */
const PREAMBLE = 0xffffffff;

/** These carry an operand in their low six bits. */
const PACKED = { advance: 1, saved: 2, restore: 3 };
const OPCODE = {
  nop: 0x00,
  setAddress: 0x01,
  advance1: 0x02,
  advance2: 0x03,
  advance4: 0x04,
  saved: 0x05,
  restore: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  remember: 0x0a,
  recall: 0x0b,
  frame: 0x0c,
  frameRegister: 0x0d,
  frameOffset: 0x0e,
  savedSigned: 0x11,
  frameSigned: 0x12,
  frameOffsetSigned: 0x13,
  argumentsSize: 0x2e,
};

function readPreamble(section: Uint8Array, offset: number): Preamble {
  const outer = new Cursor(section, offset);
  const body = outer.take(outer.u32());
  if (body.u32() !== PREAMBLE) throw new MalformedBytes('a frame has no preamble');
  const version = body.u8();
  // An augmentation. Keil's "armcc+" adds no fields.
  body.text();
  // The sizes of an address and of a segment selector.
  if (version >= 4) body.skip(2);
  const [codeUnit, dataUnit] = [body.uleb(), body.sleb()];
  // The register that holds the return address, which is always LR.
  body.uleb();
  return { codeUnit, dataUnit, program: body };
}

const copyOf = (rule: FrameRule): FrameRule => ({ ...rule, saved: new Map(rule.saved) });

/** Follows a function's program from `start`, for as long as it has not passed `address`. */
function ruleAt(preamble: Preamble, instructions: Cursor, start: number, address: number): FrameRule {
  const { codeUnit, dataUnit } = preamble;
  const remembered: FrameRule[] = [];
  let rule: FrameRule = { register: 13, offset: 0, saved: new Map() };
  let at = start;

  function step(program: Cursor): void {
    const opcode = program.u8();
    const [packed, operand] = [opcode >> 6, opcode % 64];
    if (packed === PACKED.advance) at += codeUnit * operand;
    else if (packed === PACKED.saved) rule.saved.set(operand, dataUnit * program.uleb());
    else if (packed === PACKED.restore) rule.saved.delete(operand);
    else if (opcode === OPCODE.setAddress) at = program.u32();
    else if (opcode === OPCODE.advance1) at += codeUnit * program.u8();
    else if (opcode === OPCODE.advance2) at += codeUnit * program.u16();
    else if (opcode === OPCODE.advance4) at += codeUnit * program.u32();
    else if (opcode === OPCODE.saved) rule.saved.set(program.uleb(), dataUnit * program.uleb());
    else if (opcode === OPCODE.savedSigned) rule.saved.set(program.uleb(), dataUnit * program.sleb());
    else if ([OPCODE.restore, OPCODE.undefined, OPCODE.sameValue].includes(opcode))
      rule.saved.delete(program.uleb());
    else if (opcode === OPCODE.remember) remembered.push(copyOf(rule));
    else if (opcode === OPCODE.recall) rule = remembered.pop() ?? rule;
    else if (opcode === OPCODE.frame) rule = { ...rule, register: program.uleb(), offset: program.uleb() };
    else if (opcode === OPCODE.frameSigned)
      rule = { ...rule, register: program.uleb(), offset: dataUnit * program.sleb() };
    else if (opcode === OPCODE.frameRegister) rule.register = program.uleb();
    else if (opcode === OPCODE.frameOffset) rule.offset = program.uleb();
    else if (opcode === OPCODE.frameOffsetSigned) rule.offset = dataUnit * program.sleb();
    else if (opcode === OPCODE.argumentsSize) program.uleb();
    else if (opcode !== OPCODE.nop) throw new MalformedBytes(`frame instruction ${opcode} is not followed`);
  }

  for (const program of [preamble.program, instructions])
    while (!program.isAtEnd && at <= address) step(program);
  return rule;
}

export function readCallFrames(section: Uint8Array): FrameDescription[] {
  function describe(body: Cursor): FrameDescription | undefined {
    const preamble = body.u32();
    if (preamble === PREAMBLE) return undefined;
    const first = body.u32();
    const start = first - (first % 2);
    return {
      start,
      end: start + body.u32(),
      ruleAt: (address) => ruleAt(readPreamble(section, preamble), body.fork(), start, address),
    };
  }
  return [...contributionsTo(section)].flatMap(({ body }) => unlessMalformed(() => describe(body)) ?? []);
}
