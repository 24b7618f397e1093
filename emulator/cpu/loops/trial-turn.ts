import { NEVER } from '../../clock.js';
import type { AccessSize } from '../bus.js';
import { Machine, type SystemServices } from '../machine.js';
import type { CoreParts } from '../parts.js';
import { SLOT_COUNT, Slot } from '../state.js';
import { advanceIt, conditionHolds, conditionOfIt } from '../status.js';
import { NEEDS_INTERPRETER } from '../values/expression.js';
import { add, lowBits, merge, notEqual, shiftLeft, unsignedField, type Word } from '../values/word.js';
import { movingBy, Trends } from './trend.js';

const LONGEST_TURN = 250;

/** What is taken to change from one turn to the next. */
export interface Conjecture {
  readonly steps: ReadonlyMap<number, number>;
  readonly cyclesPerTurn: number;
}

/** A variable is a slot of the state, or a word of memory by its address in the arena, which is always larger. */
export const isSlot = (variable: number): boolean => variable < SLOT_COUNT;

/**
 * One turn of a loop, from PC back to it, which changes nothing. It gives up, by throwing `NEEDS_INTERPRETER`, at
 * anything that could be seen from outside the core, or that is not the same in each turn.
 */
export class TrialTurn extends Machine {
  readonly trends = new Trends();
  /** The variables that are read before they are written, with what they hold now. */
  readonly inputs = new Map<number, number>();
  readonly outputs = new Map<number, Word>();
  laps = 0;
  cycles = 0;
  instructions = 0;
  deviceReads = 0;
  readsCounter = false;
  /** The cycle until which the devices' answers hold. */
  horizon = NEVER;
  private next = 0;

  constructor(
    private readonly parts: CoreParts,
    private readonly conjecture?: Conjecture,
  ) {
    super();
  }

  get system(): SystemServices {
    throw NEEDS_INTERPRETER;
  }

  /** Goes on until PC is back where it began. */
  run(): this {
    const start = this.parts.state.get(Slot.PC);
    this.next = start;
    this.laps++;
    do {
      const instruction = this.parts.code.seenAt(this.next);
      const it = this.usually(Slot.IT);
      if (
        instruction?.inItBlock !== (it !== 0) ||
        instruction.isBreakpoint ||
        ++this.instructions > LONGEST_TURN
      )
        throw NEEDS_INTERPRETER;
      const { address, length, operation } = instruction;
      [this.address, this.next] = [address, (address + length) | 0];
      this.when(operation.isUnconditional ? 1 : conditionHolds(this, conditionOfIt(it)), () =>
        operation.run(this),
      );
      if (it !== 0) this.set(Slot.IT, advanceIt(it));
      this.cycles += operation.cycles;
    } while (this.next !== start);
    return this;
  }

  /** How much each input has changed. It is for a trial with no conjecture, where every value is known. */
  steps(): Map<number, number> {
    return new Map(
      [...this.inputs].map(([variable, before]) => [
        variable,
        (Number(this.outputs.get(variable) ?? before) - before) | 0,
      ]),
    );
  }

  get(variable: number): Word {
    const written = this.outputs.get(variable);
    if (written !== undefined) return written;
    const value = isSlot(variable)
      ? this.parts.state.get(variable)
      : this.parts.memory.readArena(variable, 4);
    this.inputs.set(variable, value);
    return movingBy(value, this.conjecture?.steps.get(variable) ?? 0);
  }

  set(variable: number, value: Word): void {
    this.outputs.set(variable, value);
  }

  load(given: Word, size: AccessSize): Word {
    const { address, at } = this.place(given, size, 'read');
    if (at !== undefined) return unsignedField(this.get(at - (at % 4)), 8 * (at % 4), 8 * size);

    const forecast = this.parts.devices.forecast(address, size);
    if (!forecast) throw NEEDS_INTERPRETER;
    const { value, perCycle, until, stall } = forecast;
    const read = movingBy(
      (value + perCycle * this.cycles) | 0,
      perCycle * (this.conjecture?.cyclesPerTurn ?? 0),
    );
    this.horizon = Math.min(this.horizon, until);
    this.cycles += stall;
    this.deviceReads++;
    this.readsCounter ||= perCycle !== 0;
    return read;
  }

  store(address: Word, size: AccessSize, value: Word): void {
    const { at } = this.place(address, size, 'write');
    if (at === undefined) throw NEEDS_INTERPRETER;
    const [word, position] = [at - (at % 4), 8 * (at % 4)];
    this.set(
      word,
      size === 4 ? value : merge(lowBits(8 * size) << position, shiftLeft(value, position), this.get(word)),
    );
  }

  loadWords(address: Word, count: number): Word[] {
    return Array.from({ length: count }, (_, index) => this.load(add(address, 4 * index), 4));
  }

  storeWords(address: Word, words: readonly Word[]): void {
    for (const [index, word] of words.entries()) this.store(add(address, 4 * index), 4, word);
  }

  branch(target: Word): void {
    this.next = this.trends.constant(target) & ~1;
  }

  /** An even target, or a return from an exception, leads to no instruction that has been seen. */
  branchExchange(target: Word): void {
    this.rarely(~this.trends.constant(target) & 1);
    this.branch(target);
  }

  when(condition: Word, body: () => void): void {
    if (this.trends.constant(notEqual(condition, 0))) body();
  }

  rarely(condition: Word): boolean {
    if (this.trends.constant(notEqual(condition, 0))) throw NEEDS_INTERPRETER;
    return false;
  }

  usually(slot: number): number {
    return this.trends.constant(this.get(slot));
  }

  double = refuse;
  setDouble = refuse;
  vector = refuse;
  setVector = refuse;
  loadIf = refuse;
  loadLanes = refuse;
  storeLanes = refuse;

  private place(
    given: Word,
    size: AccessSize,
    kind: 'read' | 'write',
  ): { address: number; at: number | undefined } {
    const address = this.trends.constant(given) >>> 0;
    if (!this.parts.memory.isPlain(address, size, kind)) throw NEEDS_INTERPRETER;
    return { address, at: this.parts.memory.arenaAddressOf(address) };
  }
}

function refuse(): never {
  throw NEEDS_INTERPRETER;
}
