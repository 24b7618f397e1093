import type { AddressSpace } from './address-space.js';
import { UNIMPLEMENTED } from './faults.js';
import { type Operation, operation } from './instructions/encoding.js';
import { decode, lengthOf } from './instructions/table.js';
import { PAGE_BYTES, PAGE_SHIFT } from './page-table.js';

/** An instruction at its address, with what has been learnt from running it. */
export class Instruction {
  /** How often the interpreter has arrived here other than from the instruction before. */
  arrivals = 0;
  /** How often PC has been found here since the last try at skipping a loop, and how often it must be for the next. */
  samples = 0;
  samplesBeforeTrying = 3;
  /** Whether compiled code holds it. */
  isCompiled = false;
  /** Where compiled code can be entered for it, or -1. */
  entry = -1;
  /** Whether it has been seen to read SysTick's count, or a cycle counter. */
  readsCounter = false;
  /** By slot, what it last found when it asked `usually`. */
  assumptions: Record<number, number> | undefined;

  constructor(
    /** Signed, as PC's slot has it. */
    readonly address: number,
    readonly length: number,
    readonly encoding: number,
    readonly inItBlock: boolean,
    readonly operation: Operation,
    readonly isBreakpoint: boolean,
  ) {}
}

const MISSING = operation('<unknown>', () => {
  throw UNIMPLEMENTED;
});

export function decodeAt(
  address: number,
  fetch: (address: number) => number,
  inItBlock: boolean,
  isBreakpoint = false,
): Instruction {
  const first = fetch(address >>> 0);
  const length = lengthOf(first);
  const word = (first << 16) | (length === 4 ? fetch((address + 2) >>> 0) : 0);
  const found = decode(word, { address, inItBlock }) ?? MISSING;
  return new Instruction(
    address | 0,
    length,
    length === 4 ? word >>> 0 : first,
    inItBlock,
    found,
    isBreakpoint,
  );
}

class CodePage {
  readonly instructions = new Array<Instruction | undefined>(PAGE_BYTES / 2).fill(undefined);
  /** The addresses that have been decoded lie between these. */
  start = Number.POSITIVE_INFINITY;
  end = 0;
}

const slotOf = (address: number): number => (address & (PAGE_BYTES - 1)) >> 1;
/** Firmware that runs wild through memory would otherwise fill the host's. */
const MOST_INSTRUCTIONS = 500_000;

/** Decoded instructions, kept until their bytes or the right to run them change. */
export class CodeCache {
  readonly breakpoints = new Set<number>();
  /** Called when compiled code can no longer be trusted. */
  onCompiledChange: () => void = () => {};
  private readonly pages = new Map<number, CodePage>();
  private lastNumber = -1;
  private lastPage = new CodePage();
  private count = 0;
  private needsCheck = false;
  private trapsUnaligned = false;

  constructor(private readonly memory: AddressSpace) {
    memory.onCodeChange = (address, length) => this.invalidate(address, length);
    memory.onProtectionChange = () => {
      this.needsCheck = true;
    };
  }

  /** It throws `Abort` if the instruction cannot be fetched. */
  at(address: number, inItBlock: boolean): Instruction {
    const known = this.seenAt(address);
    return known?.inItBlock === inItBlock ? known : this.add(address, inItBlock);
  }

  /** The instruction, if it has been reached before. */
  seenAt(address: number): Instruction | undefined {
    const number = address >>> PAGE_SHIFT;
    if (number !== this.lastNumber) {
      const page = this.pages.get(number);
      if (!page) return undefined;
      this.lastNumber = number;
      this.lastPage = page;
    }
    return this.lastPage.instructions[slotOf(address)];
  }

  /** Drops the code that the MPU no longer lets run, so that fetching it again can fault. */
  checkProtection(): void {
    if (!this.needsCheck) return;
    this.needsCheck = false;
    if (this.trapsUnaligned !== this.memory.trapsUnaligned) this.onCompiledChange();
    this.trapsUnaligned = this.memory.trapsUnaligned;
    for (const { start, end } of this.pages.values()) {
      if (start < end && !this.memory.mayExecute(start, end)) this.invalidate(start, end - start);
    }
  }

  invalidate(start: number, length: number): void {
    let wasCompiled = false;
    for (let address = start - 2 - (start % 2); address < start + length; address += 2) {
      const instruction = this.seenAt(address | 0);
      if (!instruction || address + instruction.length <= start) continue;
      wasCompiled ||= instruction.isCompiled;
      this.lastPage.instructions[slotOf(address)] = undefined;
    }
    if (wasCompiled) this.onCompiledChange();
  }

  clear(): void {
    this.pages.clear();
    [this.lastNumber, this.count] = [-1, 0];
    this.onCompiledChange();
  }

  private add(signed: number, inItBlock: boolean): Instruction {
    const address = signed >>> 0;
    if (++this.count > MOST_INSTRUCTIONS) this.clear();
    const instruction = decodeAt(
      signed,
      (at) => this.memory.fetch(at),
      inItBlock,
      this.breakpoints.has(address),
    );
    const page = this.pages.get(address >>> PAGE_SHIFT) ?? new CodePage();
    this.pages.set(address >>> PAGE_SHIFT, page);
    if (page.instructions[slotOf(address)]?.isCompiled) this.onCompiledChange();
    page.instructions[slotOf(address)] = instruction;
    page.start = Math.min(page.start, address);
    page.end = Math.max(page.end, address + instruction.length);
    return instruction;
  }
}
