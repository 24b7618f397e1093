/** Tells a fault that the firmware gets over from one that is the end of it. */
import { createFinding, type Finding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import { holds } from '../../emulator/ceu/memory-maps.js';
import type { Clock } from '../../emulator/clock.js';
import type { Core, CoreFault } from '../../emulator/cpu/core.js';
import { FLAT_BUILD, NON_SECURE_FLASH } from './bootable.js';
import { activeException, describeStack, GENERAL_REGISTERS, type StackFrame, siteOf } from './call-stack.js';

/** HardFault, MemManage, BusFault, UsageFault and SecureFault. */
const FAULT_EXCEPTIONS = { first: 3, last: 7 };
/** In nanoseconds: a handler that stays so long, and prints nothing, will not return. One that prints gets longer. */
const PATIENCE = { silent: 200e6, printing: 5e9 };
/** So many faults in a row, with nothing changed in between, will go on for ever. */
const ENDLESS = 10_000;

interface RaisedFault {
  readonly fault: CoreFault;
  readonly stack: readonly StackFrame[];
}

function describeFault({ fault, stack }: RaisedFault): string {
  const { exception, cause, description, address } = fault;
  const where = address === undefined || description.includes(hex(address)) ? '' : `, at ${hex(address)}`;
  return `${exception} (${cause}): ${description}${where}. It happened ${describeStack(stack)}.`;
}

export class FaultWatch {
  /** No handler has been seen to return from the last fault. */
  isUnresolved = false;
  private first: RaisedFault | undefined;
  private last: RaisedFault | undefined;
  private raisedAt = 0;
  private count = 0;
  private registers = '';
  private repeats = 0;
  private hasCrashed = false;

  constructor(
    private readonly core: Core,
    private readonly clock: Clock,
    private readonly stack: () => StackFrame[],
  ) {
    core.onFault = (fault) => this.raised(fault);
  }

  get isInHandler(): boolean {
    const exception = activeException(this.core);
    return (
      this.last !== undefined && exception >= FAULT_EXCEPTIONS.first && exception <= FAULT_EXCEPTIONS.last
    );
  }

  get isEndless(): boolean {
    return this.repeats >= ENDLESS;
  }

  get findings(): Finding[] {
    if (!this.first || this.hasCrashed || this.count <= Number(this.isInHandler)) return [];
    const message = `The firmware handled a ${describeFault(this.first)}`;
    return [createFinding('fault-handled', message, { at: siteOf(this.first.stack), count: this.count })];
  }

  /** The crash, if it is plain by now that the firmware will not recover. */
  verdict(printedAt: number): Finding | undefined {
    this.isUnresolved &&= this.isInHandler;
    if (this.isEndless) return this.crash('Its handler returns to the same instruction, which faults again.');
    const { now } = this.clock;
    const isSilent = now - Math.max(this.raisedAt, printedAt) >= PATIENCE.silent;
    return this.isInHandler && (isSilent || now - this.raisedAt >= PATIENCE.printing)
      ? this.unfinished()
      : undefined;
  }

  unfinished(): Finding {
    const [handler] = this.stack();
    return this.crash(
      `Its handler${handler?.function ? `, now in ${handler.function}(),` : ''} did not return.`,
    );
  }

  lockUp(fault: CoreFault): Finding {
    if (!this.isInHandler && this.last?.fault.pc !== fault.pc && this.raisedAt !== this.clock.now)
      this.last = undefined;
    this.last ??= { fault, stack: this.stack() };
    const further = this.last.fault.cause === fault.cause ? '' : ` (${fault.cause}: ${fault.description})`;
    return this.crash(`The fault could not be handled${further}, so the core locked up.`);
  }

  /** `sequel` says what became of the handler. */
  crash(sequel: string): Finding {
    const { last } = this;
    if (!last) throw new Error('no fault was raised');
    this.hasCrashed = true;
    const at = siteOf(last.stack);
    if ([last.fault.pc, last.fault.address ?? 0].some((address) => holds(NON_SECURE_FLASH, address)))
      return createFinding(
        'emulator-gap',
        `The firmware turned to its non-secure half ${describeStack(last.stack)}. ${FLAT_BUILD}.`,
        { at },
      );
    return createFinding('program-crashed', `The firmware crashed with a ${describeFault(last)} ${sequel}`, {
      at,
    });
  }

  private raised(fault: CoreFault): void {
    // What goes wrong in the handler, or on the way into it, follows from the fault before.
    if (this.isInHandler || (this.last?.fault.pc === fault.pc && this.raisedAt === this.clock.now)) return;
    const registers = GENERAL_REGISTERS.map((name) => this.core.readRegister(name)).join();
    this.repeats = registers === this.registers ? this.repeats + 1 : 0;
    if (this.repeats === 0) this.last = { fault, stack: this.stack() };
    if (this.repeats === ENDLESS) this.core.requestStop();
    this.first ??= this.last;
    this.count++;
    this.isUnresolved = true;
    [this.registers, this.raisedAt] = [registers, this.clock.now];
  }
}
