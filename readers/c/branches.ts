/**
 * Conditions that are not known. Both ways are followed, and a variable keeps a value only if they agree on it. A way
 * that jumps waits at its target, and is joined with the other there. A way that never goes on counts for nothing.
 */
import { type Moment, merged, type Store } from './store.js';
import { areSame, type CVariable, either, type Unknown, type Value } from './values.js';

export type Jump =
  | { readonly kind: 'break' | 'continue' | 'halt' }
  | { readonly kind: 'return'; readonly value: Value }
  | { readonly kind: 'goto'; readonly label: string };

export const HALT: Jump = { kind: 'halt' };

/** The ways that have jumped to one target, joined. */
interface Waiting {
  jump: Jump;
  readonly condition: Unknown;
  readonly moment: Moment;
  /** What they themselves wrote. */
  readonly written: Set<CVariable>;
}

type Way = () => Jump | undefined;

interface JumpTarget {
  readonly kind: Jump['kind'];
  waiting?: Map<string, Waiting>;
}

const keyOf = (jump: Jump): string => (jump.kind === 'goto' ? `goto ${jump.label}` : jump.kind);

/**
 * Whether an early exit is the handling of an error, which does not put in doubt what it skips. It is, if it hangs on
 * what a call or the hardware answered, or if it tells the caller by another result than the usual one.
 */
function handlesError({ jump, condition }: Waiting, usual: Jump | undefined): boolean {
  if (jump.kind !== 'return') return jump.kind === 'goto';
  const hasOtherResult = usual?.kind === 'return' && !areSame(jump.value, usual.value);
  return condition.status !== undefined || hasOtherResult;
}

export class Branches {
  /** How many conditions that are not known enclose the code being run. */
  doubts = 0;
  /** How many have been met in all. */
  forks = 0;
  /** The present way has come to a trap or to the end of a main loop. */
  isHalted = false;
  /** Innermost last. */
  private readonly targets: JumpTarget[] = [];

  constructor(private readonly store: Store) {}

  fork(condition: Unknown, first: Way, second: Way): Jump | undefined {
    const { store } = this;
    const follow = (way: Way, doubt: number): { jump: Jump | undefined; moment: Moment } => {
      const moment = store.mark();
      this.doubts += doubt;
      const made = way();
      const jump = this.isHalted ? HALT : made;
      this.isHalted = false;
      this.doubts -= doubt;
      return { jump, moment };
    };
    this.forks++;
    const one = follow(first, 1);
    if (one.jump) this.wait(one.jump, condition, one.moment.held.keys());
    const ones = store.rewind(one.moment);
    const two = follow(second, one.jump ? 0 : 1);
    if (one.jump) {
      store.forget(two.moment);
      this.isHalted = two.jump === HALT;
      return two.jump;
    }
    if (two.jump) this.wait(two.jump, condition, two.moment.held.keys());
    const twos = store.rewind(two.moment);
    for (const variable of new Set([...ones.keys(), ...twos.keys()])) {
      const [a, b] = [ones.get(variable) ?? store.get(variable), twos.get(variable) ?? store.get(variable)];
      store.set(variable, two.jump ? a : merged(variable, b, a, condition));
    }
    return undefined;
  }

  /** Runs code that jumps of this kind end. Gives a jump that goes further, or the `return`. */
  within(kind: 'break' | 'continue' | 'return', way: Way): Jump | undefined {
    const target: JumpTarget = { kind };
    this.targets.push(target);
    let jump = way();
    this.targets.pop();
    if (jump?.kind === kind && kind !== 'return') jump = undefined;
    for (const other of target.waiting?.values() ?? [])
      jump = kind === 'return' ? this.joinAtReturn(other, jump) : this.arrive(other, jump);
    return jump;
  }

  /** Gives a function that drops whatever has been begun since. */
  checkpoint(): () => void {
    const [{ doubts }, { length }] = [this, this.targets];
    return () => {
      [this.doubts, this.targets.length, this.isHalted] = [doubts, length, false];
    };
  }

  /** Whether some way has left the innermost loop on a condition that is not known. */
  get mayHaveBroken(): Unknown | undefined {
    return this.targets.findLast(({ kind }) => kind === 'break')?.waiting?.get('break')?.condition;
  }

  /** The code has come to a label, by `jump` if it is on its way elsewhere. */
  atLabel(label: string, jump: Jump | undefined): Jump | undefined {
    const waiting = this.targets.findLast(({ kind }) => kind === 'return')?.waiting;
    const other = waiting?.get(`goto ${label}`);
    // What follows a function's `return` is the handling of its errors.
    if (!other || (jump?.kind === 'return' && other.written.size === 0)) return jump;
    waiting?.delete(`goto ${label}`);
    return this.arrive(other, jump);
  }

  /** Leaves the present state at the target of a jump. */
  private wait(jump: Jump, condition: Unknown, written: Iterable<CVariable>): void {
    const { store } = this;
    const target = this.targets.findLast(
      ({ kind }) => kind === (jump.kind === 'goto' ? 'return' : jump.kind),
    );
    if (!target) return;
    target.waiting ??= new Map();
    const earlier = target.waiting.get(keyOf(jump));
    if (!earlier) {
      target.waiting.set(keyOf(jump), { jump, condition, moment: store.mark(), written: new Set(written) });
      return;
    }
    const { held } = earlier.moment;
    for (const [variable, value] of held) {
      const now = store.get(variable);
      const counts = this.counts(variable, earlier, jump);
      held.set(variable, counts ? merged(variable, value, now, earlier.condition) : now);
    }
    for (const variable of written) earlier.written.add(variable);
    if (jump.kind === 'return' && earlier.jump.kind === 'return')
      earlier.jump = { kind: 'return', value: either(earlier.jump.value, jump.value, earlier.condition) };
  }

  /** Whether what a way left in a variable is held against what the code after it has made of that. */
  private counts(variable: CVariable, other: Waiting, usual: Jump | undefined): boolean {
    const { jump, written, moment } = other;
    if (written.has(variable) || jump.kind === 'break' || jump.kind === 'continue') return true;
    if (variable.storage === 'local') return jump.kind === 'goto' || !handlesError(other, usual);
    // To leave before a device has been told anything is to leave it alone, and no other set-up.
    const wasUntouched = variable.storage === 'outside' && moment.held.get(variable) === variable.value;
    return !wasUntouched && !handlesError(other, usual);
  }

  private arrive(other: Waiting, jump: Jump | undefined): undefined {
    if (!jump && !this.isHalted) this.join(other, undefined);
    else {
      if (jump) this.wait(jump, other.condition, other.moment.held.keys());
      this.store.rewind(other.moment);
      this.isHalted = false;
    }
    return undefined;
  }

  private joinAtReturn(other: Waiting, jump: Jump | undefined): Jump | undefined {
    if (this.isHalted) return this.arrive(other, HALT) ?? other.jump;
    this.join(other, jump);
    if (jump?.kind !== 'return') return jump;
    const value = other.jump.kind === 'return' ? other.jump.value : other.condition;
    return { kind: 'return', value: either(jump.value, value, other.condition) };
  }

  private join(other: Waiting, usual: Jump | undefined): void {
    const { store } = this;
    store.forget(other.moment);
    for (const [variable, value] of other.moment.held)
      if (this.counts(variable, other, usual))
        store.set(variable, merged(variable, store.get(variable), value, other.condition));
  }
}
