/** Watches a firmware that seems to be getting nowhere, to say where it spins and what it waits for. */
import { hex } from '../../base/notation.js';
import type { Ra8 } from '../../emulator/ra8/ra8.js';
import type { Symbols } from '../../readers/firmware/symbols.js';
import { GENERAL_REGISTERS, type StackFrame } from './call-stack.js';

const PERIPHERALS = { address: 0x40000000, length: 0x20000000 };
/** The DTCM and the SRAM. */
const VARIABLES = { address: 0x20000000, length: 0x02200000 };
/** A register is being polled if it is read so often with no write in between; or, if it is only storage, at all. */
const LEAST_STREAK = 8;
const LEAST_POLLS = 3;
/** Watching is slow, and a tight loop has shown what it reads by then. */
const MOST_ACCESSES = 2000;
/** In instructions: a loop that does nothing but wait for a variable is no longer. */
const SHORT_LOOP = 16;

interface Tally {
  count: number;
  readonly stack: readonly StackFrame[];
}

export interface Wait {
  readonly stack: readonly StackFrame[];
  /** A sentence, if it can be told. */
  readonly reading: string | undefined;
  /** It waits for a block that is only storage here. */
  readonly isOurGap: boolean;
  /** It showed no sign of waiting for anything. */
  readonly isBusy: boolean;
}

function commonest<Key>(tallies: Iterable<[Key, Tally]>): [Key, Tally] | undefined {
  return [...tallies].sort(([, a], [, b]) => b.count - a.count)[0];
}

export class WaitProbe {
  private readonly reads = new Map<number, Tally>();
  private readonly written = new Set<number>();
  /** How often each register has been read since any was written. */
  private readonly streaks = new Map<number, number>();
  private readonly spunOn = new Set<number>();
  private readonly places = new Map<string | number, Tally>();
  private readonly states = new Set<string>();
  private samples = 0;
  private accesses = 0;
  private unwatch: (() => void) | undefined;

  /** It starts to watch at once. */
  constructor(
    private readonly ra8: Ra8,
    private readonly symbols: Symbols,
    private readonly stack: () => StackFrame[],
  ) {
    this.unwatch = ra8.core.watch(PERIPHERALS.address, PERIPHERALS.length, 'both', (address, _, isWrite) => {
      if (isWrite) this.sawWrite(address);
      else this.sawRead(address);
      if (++this.accesses >= MOST_ACCESSES) this.close();
    });
  }

  /** It polled nothing, and its registers seldom came round to the same values, as recursion may make them. */
  get isComputing(): boolean {
    return this.samples > 1 && this.states.size > this.samples / 2 && !this.polled;
  }

  /** Call now and then, while the core is stopped. */
  sample(): void {
    const { core } = this.ra8;
    const pc = core.readRegister('pc');
    this.tally(this.places, this.symbols.functionAt(pc)?.name ?? pc);
    this.states.add(GENERAL_REGISTERS.map((name) => core.readRegister(name)).join());
    this.samples++;
  }

  /** Lets the core take a few more steps, so call it when the run is over. */
  conclude(): Wait {
    const isBusy = this.isComputing;
    this.sample();
    const variable = this.awaitedVariable();
    this.close();
    const [address, poll] = this.polled ?? [];
    const stack = (poll ?? commonest(this.places)?.[1])?.stack ?? [];
    const register = address === undefined ? undefined : this.ra8.describe(address);
    if (address === undefined || !register)
      return {
        stack,
        reading: variable && `It waits for the variable ${variable} to change`,
        isOurGap: false,
        isBusy,
      };
    return {
      stack,
      reading: `It keeps reading ${register.name} (${hex(address)})`,
      isOurGap: !register.modelled,
      isBusy,
    };
  }

  close(): void {
    this.unwatch?.();
    this.unwatch = undefined;
  }

  /** A wait for a block that is only storage can never end, so that counts even with other work in between. */
  private get polled(): [number, Tally] | undefined {
    const isHopeless = (address: number, { count }: Tally): boolean =>
      count >= LEAST_POLLS && !this.written.has(address) && this.ra8.describe(address)?.modelled === false;
    return commonest(
      [...this.reads].filter(([address, tally]) => this.spunOn.has(address) || isHopeless(address, tally)),
    );
  }

  private sawWrite(address: number): void {
    this.written.add(address);
    this.streaks.clear();
  }

  private sawRead(address: number): void {
    const streak = (this.streaks.get(address) ?? 0) + 1;
    this.streaks.set(address, streak);
    if (streak >= LEAST_STREAK) this.spunOn.add(address);
    this.tally(this.reads, address);
  }

  private tally<Key>(tallies: Map<Key, Tally>, key: Key): void {
    const tally = tallies.get(key) ?? { count: 0, stack: this.stack() };
    tally.count++;
    tallies.set(key, tally);
  }

  private awaitedVariable(): string | undefined {
    const { core } = this.ra8;
    const names = new Set<string | undefined>();
    const visited = new Set<number>();
    const unwatch = core.watch(VARIABLES.address, VARIABLES.length, 'read', (address) =>
      names.add(this.symbols.variableAt(address)?.name),
    );
    for (let steps = 0; steps < LEAST_STREAK * SHORT_LOOP && core.step().kind === 'stepped'; steps++)
      visited.add(core.readRegister('pc'));
    unwatch();
    return names.size === 1 && visited.size <= SHORT_LOOP ? [...names][0] : undefined;
  }
}
