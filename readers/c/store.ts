/** The values of variables as code runs, and the means to compare two moments of it. */
import { nextSerial } from './scope.js';
import type { CVariable, Value } from './values.js';

/** A moment of the run: what each variable that has changed since then held. */
export class Moment {
  readonly held = new Map<CVariable, Value>();
  /** Variables made later are no part of it. */
  readonly serial = nextSerial();
}

export class Store {
  private readonly values = new Map<CVariable, Value>();
  private readonly moments = new Set<Moment>();

  get(variable: CVariable): Value {
    return this.values.get(variable) ?? variable.value;
  }

  set(variable: CVariable, value: Value): void {
    for (const { held, serial } of this.moments)
      if (variable.serial < serial && !held.has(variable)) held.set(variable, this.get(variable));
    // One that is not local may be made when it is first used, and has been there all along.
    if (variable.storage !== 'local')
      for (const { held } of this.moments) if (!held.has(variable)) held.set(variable, this.get(variable));
    this.values.set(variable, value);
  }

  mark(): Moment {
    const moment = new Moment();
    this.moments.add(moment);
    return moment;
  }

  forget(moment: Moment): void {
    this.moments.delete(moment);
  }

  /** Goes back to a moment, and gives the values that this undoes. */
  rewind(moment: Moment): Map<CVariable, Value> {
    this.forget(moment);
    const undone = new Map([...moment.held.keys()].map((variable) => [variable, this.get(variable)]));
    for (const [variable, value] of moment.held) this.set(variable, value);
    return undone;
  }
}
