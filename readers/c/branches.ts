/**
 * Conditions that are not known. Both ways are followed, and a variable keeps a value only if they agree on it. A way
 * that jumps waits at its target, and is joined with the other there.
 */
import type { Moment, Store } from './store.js';
import { type CVariable, either, type Unknown, type Value } from './values.js';

export type Jump =
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'return'; readonly value: Value }
  | { readonly kind: 'goto'; readonly label: string };

/** The ways that have jumped to one target, joined. */
interface Waiting {
  jump: Jump;
  readonly condition: Unknown;
  readonly moment: Moment;
  /** What they themselves wrote. */
  readonly written: Set<CVariable>;
}

type Way = () => Jump | undefined;
type Target = Map<string, Waiting>;

const keyOf = (jump: Jump): string => (jump.kind === 'goto' ? `goto ${jump.label}` : jump.kind);

export class Branches {
  /** How many conditions that are not known enclose the code being run. */
  doubts = 0;
  /** How many have been met in all. */
  forks = 0;
  /** Innermost last. */
  private readonly targets: { readonly kind: Jump['kind']; readonly waiting: Target }[] = [];

  constructor(private readonly store: Store) {}

  /** `onGuard` is told if the first way only leaves the function. */
  fork(condition: Unknown, first: Way, second: Way, onGuard?: () => void): Jump | undefined {
    const { store } = this;
    const follow = (way: Way, doubt: number): { jump: Jump | undefined; moment: Moment } => {
      const moment = store.mark();
      this.doubts += doubt;
      const jump = way();
      this.doubts -= doubt;
      return { jump, moment };
    };
    this.forks++;
    const one = follow(first, 1);
    if (one.jump) this.wait(one.jump, condition, one.moment.held.keys());
    const ones = store.rewind(one.moment);
    if (one.jump && ones.size === 0 && /return|goto/.test(one.jump.kind)) onGuard?.();

    const two = follow(second, one.jump ? 0 : 1);
    if (one.jump) {
      store.forget(two.moment);
      return two.jump;
    }
    if (two.jump) this.wait(two.jump, condition, two.moment.held.keys());
    const twos = store.rewind(two.moment);
    for (const variable of new Set([...ones.keys(), ...twos.keys()])) {
      const [a, b] = [ones.get(variable) ?? store.get(variable), twos.get(variable) ?? store.get(variable)];
      store.set(variable, two.jump ? a : either(b, a, condition));
    }
    return undefined;
  }

  /** Runs code that jumps of this kind end. Gives a jump that goes further, or the `return`. */
  within(kind: 'break' | 'continue' | 'return', way: Way): Jump | undefined {
    const waiting: Target = new Map();
    this.targets.push({ kind, waiting });
    let jump = way();
    this.targets.pop();
    if (jump?.kind === kind && kind !== 'return') jump = undefined;
    for (const other of waiting.values())
      jump = kind === 'return' ? this.joinAtReturn(other, jump) : this.arrive(other, jump);
    return jump;
  }

  /** Whether some way has left the innermost loop on a condition that is not known. */
  get mayHaveBroken(): Unknown | undefined {
    return this.targets.findLast(({ kind }) => kind === 'break')?.waiting.get('break')?.condition;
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
    const waiting = this.targets.findLast(
      ({ kind }) => kind === (jump.kind === 'goto' ? 'return' : jump.kind),
    )?.waiting;
    if (!waiting) return;
    const earlier = waiting.get(keyOf(jump));
    if (!earlier) {
      waiting.set(keyOf(jump), { jump, condition, moment: store.mark(), written: new Set(written) });
      return;
    }
    const { held } = earlier.moment;
    const fresh = new Set(written);
    for (const [variable, value] of held) {
      const isSpared =
        /return|goto/.test(jump.kind) && variable.storage !== 'local' && !earlier.written.has(variable);
      held.set(variable, isSpared ? store.get(variable) : either(value, store.get(variable), condition));
    }
    for (const variable of fresh) earlier.written.add(variable);
    if (jump.kind === 'return' && earlier.jump.kind === 'return')
      earlier.jump = { kind: 'return', value: either(earlier.jump.value, jump.value, condition) };
  }

  private arrive(other: Waiting, jump: Jump | undefined): undefined {
    if (!jump) this.join(other);
    else {
      this.wait(jump, other.condition, other.moment.held.keys());
      this.store.rewind(other.moment);
    }
    return undefined;
  }

  private joinAtReturn(other: Waiting, jump: Jump | undefined): Jump | undefined {
    this.join(other);
    if (jump?.kind !== 'return') return jump;
    return {
      kind: 'return',
      value: either(
        jump.value,
        other.jump.kind === 'return' ? other.jump.value : other.condition,
        other.condition,
      ),
    };
  }

  /** An early `return` or `goto` is taken for the handling of an error: it does not put in doubt what it skips. */
  private join({ jump, condition, moment, written }: Waiting): void {
    const { store } = this;
    store.forget(moment);
    for (const [variable, value] of moment.held) {
      const counts =
        written.has(variable) ||
        (jump.kind === 'goto' ? variable.storage === 'local' : jump.kind !== 'return');
      if (counts) store.set(variable, either(store.get(variable), value, condition));
    }
  }
}
