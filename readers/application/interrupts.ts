/** Callbacks that are due. As on a board they come a little later: when the code next waits, or calls out of its files. */
import type { Run } from '../c/run.js';
import { Variable } from '../c/scope.js';
import { VOID } from '../c/types.js';
import { constant, type Value } from '../c/values.js';

export class Interrupts {
  isServing = false;
  private due: { readonly callback: Value; readonly args: Value }[] = [];

  constructor(private readonly run: Run) {}

  /** FSP's callbacks get a structure with the event and the user's context. */
  raise(callback: Value, event: number, context: Value): void {
    const members = new Map([
      ['event', constant(event)],
      ['p_context', context],
    ]);
    if (!this.isServing) this.due.push({ callback, args: { kind: 'aggregate', members } });
  }

  serve(): void {
    const { run, due } = this;
    if (due.length === 0 || this.isServing) return;
    [this.due, this.isServing] = [[], true];
    try {
      for (const { callback, args } of due) {
        const definition =
          callback.kind === 'function' && run.environment.definition(callback.name, callback.unit);
        const variable = new Variable({ name: 'p_args', type: VOID, storage: 'local', initial: () => args });
        if (definition) run.calls.enter(definition, [{ kind: 'pointer', variable, path: [] }]);
      }
    } finally {
      this.isServing = false;
    }
  }
}
