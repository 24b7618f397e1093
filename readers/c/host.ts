/** How a reader takes part in a run: it sees the calls, and it says what lies outside the given files. */
import type { Outside } from './outside.js';
import type { Place } from './places.js';
import type { Span } from './source.js';
import type { Store } from './store.js';
import type { Syntax } from './syntax.js';
import type { Value } from './values.js';

export interface CCall {
  /** Through a pointer that is not known, the name of the member: `open`. */
  readonly name: string;
  readonly at: Span;
  readonly args: readonly Value[];
  /** The arguments as the user wrote them. */
  readonly written: readonly Span[];
  /** It is made under a condition that is not known. */
  readonly uncertain: boolean;
  /** The given files define the function. */
  readonly defined: boolean;
  readonly syntax: Syntax;
  readonly store: Store;
  /** What a pointer points at just now. For a pointer to an array's first element, the array. */
  contents(pointer: Value): Value;
  /** Stores through a pointer, as the function would. */
  assign(pointer: Value, value: Value): void;
}

export interface Host {
  /** The run goes on to this entry. */
  enter?(name: string): void;
  /** The call's result. `proceed` follows it as usual, and so does giving undefined without having proceeded. */
  call?(call: CCall, proceed: () => Value): Value | undefined;
  /** What is at an address or behind a name that the files do not define. */
  place?(outside: Outside, store: Store): Place | undefined;
  /** A statement that could not be parsed has been passed over. */
  unreadable?(statement: Syntax, store: Store): void;
  /** A branch that does nothing but leave, on a condition that is not known, is taken not to happen. */
  guard?(condition: Syntax): void;
}
