/** The values of variables as code runs, and the means to compare two moments of it. */
import { nextSerial } from './scope.js';
import { type CVariable, either, type Unknown, type Value } from './values.js';

/** A moment of the run: what each variable that has changed since then held. */
export class Moment {
  readonly held = new Map<CVariable, Value>();
  /** Local variables that are made later are no part of it. */
  readonly serial = nextSerial();
}

/** What a variable holds where two ways meet. */
export const merged = (variable: CVariable, a: Value, b: Value, condition: Unknown): Value =>
  variable.merge && a !== b ? variable.merge(a, b, condition) : either(a, b, condition);

export class Store {
  /** A local variable belongs to one run and keeps its own value, which then goes when it does. */
  private lasting = new Map<CVariable, Value>();
  private readonly moments: Moment[] = [];

  get(variable: CVariable): Value {
    return (variable.storage === 'local' ? variable.current : this.lasting.get(variable)) ?? variable.value;
  }

  set(variable: CVariable, value: Value): void {
    const isLocal = variable.storage === 'local';
    for (let index = this.moments.length - 1; index >= 0; index--) {
      const { held, serial } = this.moments[index] as Moment;
      if (isLocal && serial < variable.serial) break;
      if (!held.has(variable)) held.set(variable, this.get(variable));
    }
    if (isLocal) variable.current = value;
    else this.lasting.set(variable, value);
  }

  mark(): Moment {
    const moment = new Moment();
    this.moments.push(moment);
    return moment;
  }

  forget(moment: Moment): void {
    const index = this.moments.lastIndexOf(moment);
    if (index >= 0) this.moments.splice(index, 1);
  }

  /** Also those that were marked after it. */
  forgetFrom({ serial }: Moment): void {
    while ((this.moments.at(-1)?.serial ?? 0) >= serial) this.moments.pop();
  }

  /** Goes back to a moment, and gives the values that this undoes. */
  rewind(moment: Moment): Map<CVariable, Value> {
    this.forget(moment);
    const undone = new Map<CVariable, Value>();
    for (const [variable, value] of moment.held) {
      undone.set(variable, this.get(variable));
      this.set(variable, value);
    }
    return undone;
  }

  /** Gives a function that brings back all that outlives a call. */
  save(): () => void {
    const saved = new Map(this.lasting);
    return () => {
      this.lasting = saved;
    };
  }
}
