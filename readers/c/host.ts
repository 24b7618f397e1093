/** How a reader takes part in a run: it sees the calls, and it says what lies outside the given files. */
import type { Outside } from './outside.js';
import type { Lvalue } from './places.js';
import type { Definition } from './scope.js';
import type { Syntax } from './syntax.js';
import type { Value } from './values.js';

export interface CCall {
  /** Through a pointer that is not known, the name of the member: `open`. */
  readonly name: string;
  /** The value that was called. */
  readonly callee: Value;
  readonly args: readonly Value[];
  /** Undefined unless the given files define the function. */
  readonly definition: Definition | undefined;
  readonly syntax: Syntax;
  /** The call that it is made in. */
  readonly caller: CCall | undefined;
  /** For each argument, whether the function's declaration has it point to `const`. */
  readonly readOnly: readonly boolean[];
  /** Something is done with its result. */
  readonly isUsed: boolean;
}

export interface Host {
  /** The call's result. `proceed` follows it as usual, and so does giving undefined without having proceeded. */
  call?(call: CCall, proceed: () => Value): Value | undefined;
  /** What is at an address, in a large array, or behind a name that the files do not define. */
  place?(outside: Outside): Lvalue | undefined;
  /** A statement that could not be parsed has been passed over. */
  unreadable?(statement: Syntax): void;
  /** The code goes round a loop, which is when it would notice an interrupt. */
  wait?(): void;
  /** Whether a function may lead to anything that the host wants to see. The others get little time. */
  matters?(name: string): boolean;
  /** Whether it wants this code run, although the values that are known would have it passed over. */
  seeks?(code: Syntax): boolean;
  /** The way to take at a condition that is not known, where both are not to be followed. */
  choose?(fork: string): boolean | undefined;
}
