/** Where the core is, and how it got there. */
import { hex } from '../../base/notation.js';
import type { CodeSite } from '../../base/place.js';
import type { Core, CoreRegister } from '../../emulator/cpu/core.js';
import type { SourceLocation } from '../../readers/firmware/debug-info.js';
import type { FrameRule } from '../../readers/firmware/dwarf/call-frames.js';
import type { FirmwareImage } from '../../readers/firmware/image.js';

export interface StackFrame extends SourceLocation {
  readonly pc: number;
  /** It did not call the frame before it, but was interrupted by it. */
  readonly wasInterrupted: boolean;
}

const SP = 13;
const LR = 14;
const PC = 15;
export const GENERAL_REGISTERS = [
  ...Array.from({ length: 13 }, (_, number) => `r${number}` as CoreRegister),
  ...(['sp', 'lr', 'pc'] as const),
];

const DEEPEST = 12;
/** Without a rule for its frame, a function's return address is looked for in this many words of the stack. */
const SEARCHED_WORDS = 256;
/** Without symbols, a call is taken to have led here if its target is no further back. */
const LONGEST_FUNCTION = 4096;

/** What a handler finds in LR, and what the core stacked for it. */
const EXCEPTION = {
  leastReturn: 0xffffff80,
  onProcessStack: 1 << 2,
  withoutFloats: 1 << 4,
  stacked: [0, 1, 2, 3, 12, LR, PC],
  basicBytes: 0x20,
  extendedBytes: 0x68,
  statusAt: 0x1c,
  wasRealigned: 1 << 9,
};

const isExceptionReturn = (value: number): boolean => value >= EXCEPTION.leastReturn && value < 0xfffffffe;

/** Which exception is being handled; 0 in a thread. */
export const activeException = (core: Core): number => core.readRegister('xpsr') % 512;

/** The target of a BL whose halfwords these are, from the address after it. */
function offsetOfCall(first: number, second: number): number | undefined {
  if (first >> 11 !== 0b11110 || (second & 0xd000) !== 0xd000) return undefined;
  const sign = (first >> 10) & 1;
  const [i1, i2] = [13, 11].map((bit) => ~((second >> bit) ^ sign) & 1) as [number, number];
  return (-sign << 24) | (i1 << 23) | (i2 << 22) | ((first % 1024) << 12) | ((second % 2048) << 1);
}

const isCallByRegister = (halfword: number): boolean => (halfword & 0xff87) === 0x4780;

function remembering<Value>(compute: (address: number) => Value): (address: number) => Value {
  const known = new Map<number, Value>();
  return (address) => {
    if (!known.has(address)) known.set(address, compute(address));
    return known.get(address) as Value;
  };
}

/** GCC may split a function in two, and inline the one part in the other. */
const withoutSplits = (locations: readonly SourceLocation[]): SourceLocation[] =>
  locations.filter((location, index) => index === 0 || location.function !== locations[index - 1]?.function);

export class Unwinder {
  private readonly locate: (address: number) => SourceLocation[];
  private readonly ruleAt: (address: number) => FrameRule | undefined;

  /** `pathOf` says where a file that the image names is now. */
  constructor(
    private readonly image: FirmwareImage,
    private readonly core: Core,
    pathOf: (recorded: string) => string,
  ) {
    this.locate = remembering((address) =>
      withoutSplits(image.debug.locate(address)).map((found) => ({
        ...found,
        file: found.file && pathOf(found.file),
      })),
    );
    this.ruleAt = remembering((address) => image.debug.frameRuleAt(address));
  }

  /** Innermost first. It ends where the caller cannot be told. */
  stack(): StackFrame[] {
    const registers = GENERAL_REGISTERS.map((name) => this.core.readRegister(name));
    const frames: StackFrame[] = [];
    // Only where the core was stopped or interrupted is PC on an instruction, and LR still the function's own.
    for (let isExact = true, depth = 0; depth < DEEPEST; depth++) {
      const pc = (registers[PC] ?? 0) - (isExact ? 0 : 2);
      const wasInterrupted = isExact && depth > 0;
      frames.push(
        ...this.locate(pc).map((found, index) => ({
          pc,
          wasInterrupted: wasInterrupted && index === 0,
          ...found,
        })),
      );
      const link = this.leaveByRule(pc, registers, isExact) ?? this.leaveBySearch(pc, registers, isExact);
      if (link === undefined) break;
      isExact = isExceptionReturn(link);
      if (isExact ? !this.leaveException(link, registers) : !this.callBefore(link)) break;
      if (!isExact) registers[PC] = link - 1;
    }
    return frames;
  }

  /** For findings that the chip makes. Without symbols, callers would say nothing. */
  site(): CodeSite {
    return this.image.format === 'ELF' ? siteOf(this.stack()) : { pc: this.core.readRegister('pc') };
  }

  private word(address: number): number | undefined {
    const bytes = this.core.peek(address, 4);
    return bytes && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  }

  /** The call that would return to `link`, if one stands there. A call by register has no known target. */
  private callBefore(link: number): { readonly target?: number } | undefined {
    const code = link % 2 === 1 && link > 4 ? this.word(link - 5) : undefined;
    if (code === undefined) return undefined;
    const offset = offsetOfCall(code % 0x10000, code >>> 16);
    if (offset !== undefined) return { target: link - 1 + offset };
    return isCallByRegister(code >>> 16) ? {} : undefined;
  }

  /** These two make `registers` the caller's, and give the return address. */
  private leaveByRule(pc: number, registers: number[], isExact: boolean): number | undefined {
    const rule = this.ruleAt(pc);
    if (!rule || !(isExact || rule.saved.has(LR))) return undefined;
    const callersStack = (registers[rule.register] ?? 0) + rule.offset;
    for (const [register, offset] of rule.saved)
      if (register < PC) registers[register] = this.word(callersStack + offset) ?? 0;
    registers[SP] = callersStack;
    return registers[LR];
  }

  private leaveBySearch(pc: number, registers: number[], isExact: boolean): number | undefined {
    const start = this.image.symbols.functionAt(pc)?.address;
    const [link = 0, stack = 0] = [registers[LR], registers[SP]];
    const ledHere = (candidate: number): boolean => {
      const { target = -1 } = this.callBefore(candidate) ?? {};
      return start === undefined
        ? target >= 0 && pc >= target && pc - target < LONGEST_FUNCTION
        : target === start;
    };
    const leftThisFunction = start === undefined || this.image.symbols.functionAt(link)?.address !== start;
    const isByRegister = this.callBefore(link) !== undefined && this.callBefore(link)?.target === undefined;
    if (isExact && (isExceptionReturn(link) || ledHere(link) || (isByRegister && leftThisFunction)))
      return link;
    for (let at = stack; at < stack + 4 * SEARCHED_WORDS; at += 4) {
      const candidate = this.word(at) ?? 0;
      if (!ledHere(candidate)) continue;
      registers[SP] = at + 4;
      return candidate;
    }
    return undefined;
  }

  private leaveException(link: number, registers: number[]): boolean {
    const frame = link & EXCEPTION.onProcessStack ? this.core.readRegister('psp') : (registers[SP] ?? 0);
    const status = this.word(frame + EXCEPTION.statusAt);
    if (status === undefined) return false;
    for (const [index, register] of EXCEPTION.stacked.entries())
      registers[register] = this.word(frame + 4 * index) ?? 0;
    const bytes = link & EXCEPTION.withoutFloats ? EXCEPTION.basicBytes : EXCEPTION.extendedBytes;
    registers[SP] = frame + bytes + (status & EXCEPTION.wasRealigned ? 4 : 0);
    return true;
  }
}

/** FSP keeps its own sources, and those that come with it, in these folders. */
const VENDORS_FOLDER = /(^|\/)ra\/(fsp|arm|aws|microsoft|tes|board)\//;

/** The innermost frame with a line: a fault in the C library's `memcpy` is to be fixed where that was called. */
export function siteOf(stack: readonly StackFrame[]): CodeSite {
  const withLine = stack.findIndex(({ line }) => line !== undefined);
  const frames = stack.slice(Math.max(0, withLine));
  const functions = frames.flatMap((frame) => frame.function ?? []);
  const { file, line } = frames[0] ?? {};
  // Code that an interrupt broke into did not lead here.
  const own = frames.find(
    (frame) => frame.wasInterrupted || (frame.file && !VENDORS_FOLDER.test(frame.file)),
  );
  const isCaller = own !== frames[0] && !own?.wasInterrupted;
  return {
    pc: stack[0]?.pc ?? 0,
    ...(file && { file, line }),
    ...(functions.length > 0 && { functions }),
    ...(isCaller && own?.file && own.line && { calledFrom: { file: own.file, line: own.line } }),
  };
}

const MOST_NAMED = 6;

function nameOf({ function: name, file, line, pc }: StackFrame): string {
  const place = file ? `${file.slice(file.lastIndexOf('/') + 1)}:${line}` : hex(pc);
  return name ? `${name}() at ${place}` : place;
}

/** Such as "in wait() at iic.c:40, called from main() at main.c:12". */
export function describeStack(stack: readonly StackFrame[]): string {
  const wordsBefore = (frame: StackFrame, index: number): string => {
    if (index === 0) return frame.function ? 'in' : 'at';
    return frame.wasInterrupted ? 'which interrupted' : 'called from';
  };
  return stack
    .slice(0, MOST_NAMED)
    .map((frame, index) => `${wordsBefore(frame, index)} ${nameOf(frame)}`)
    .join(', ');
}
