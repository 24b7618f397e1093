/** The unit as C sees it: each register is a variable of the run, until the first capture is waited for. */

import type { CeuField } from '../../../emulator/ceu/registers/fields.js';
import { extract, REGISTER } from '../../../emulator/ceu/registers/fields.js';
import { convert } from '../../c/conversion.js';
import type { CCall, Host } from '../../c/host.js';
import { UINT } from '../../c/integers.js';
import type { Outside } from '../../c/outside.js';
import type { Place } from '../../c/places.js';
import { temporary, withBits } from '../../c/places.js';
import { Variable } from '../../c/scope.js';
import type { Span } from '../../c/source.js';
import type { Store } from '../../c/store.js';
import type { Syntax } from '../../c/syntax.js';
import type { Value } from '../../c/values.js';
import { areSame, either, integer, truthOf, unknown, unknownFrom, unknownName } from '../../c/values.js';
import { nameAt } from '../addresses.js';
import type { Target } from './targets.js';
import { accessBy, offsetCalled, targetOf } from './targets.js';

/** The hardware changes them. */
const STATUS: readonly number[] = [REGISTER.CETCR.offset, REGISTER.CSTSR.offset, REGISTER.CDSSR.offset];

export interface Write extends Target {
  readonly code: Span;
  /** The expression that gives all of the register, or of its field. */
  readonly expression: Span | undefined;
  readonly value: Value;
  /** The function that the run began in. */
  readonly entry: string;
}

export interface UnitOptions {
  /** What a register holds before the code runs. */
  initial(offset: number): number;
  /** Whether a member of this, or with `''` this bare name, is the register that it is named like. */
  isUnit(owner: string, name: string): boolean;
  /** Whether a call is worth following. */
  matters(name: string): boolean;
}

const word = (name: string, value: number): Variable =>
  new Variable({ name, type: UINT, storage: 'outside', initial: () => integer(value, UINT) });

export class Unit implements Host {
  readonly writes: Write[] = [];
  /** Members that were assigned to and are no register, of which some may be misspelt. */
  readonly strays: Span[] = [];
  private readonly registers = new Map<number, Variable>();
  private readonly started = word('the start', 0);
  private readonly finished = word('the end of the capture', 0);
  private entry = '';

  constructor(private readonly options: UnitOptions) {}

  valueAt(offset: number, store: Store): Value {
    return store.get(this.variableAt(offset));
  }

  hasStarted(store: Store): boolean {
    return truthOf(store.get(this.started)) !== false;
  }

  enter(name: string): void {
    this.entry = name;
  }

  place(outside: Outside, store: Store): Place | undefined {
    const target = targetOf(outside);
    const last = `${outside.path.at(-1)}`;
    if (target && (target.owner === undefined || this.options.isUnit(target.owner, last)))
      return this.placeOf(target, store);
    if (target || !/^C[A-Z]{3,5}2?$/.test(last)) return undefined;
    return {
      ...temporary(unknownName(outside.name ?? last)),
      write: (_, { code }) => this.strays.push(code.at),
    };
  }

  call(call: CCall, proceed: () => Value): Value | undefined {
    const { store, args } = call;
    const access = accessBy(call);
    if (!access) {
      const isIdle =
        call.defined && !this.options.matters(call.name) && args.every(({ kind }) => kind !== 'pointer');
      return isIdle ? unknown(`the result of "${call.name}" is not known`, [call.name]) : undefined;
    }
    const before = this.writes.length;
    const result = proceed();
    if (access.argument === undefined)
      return call.defined && result.kind !== 'unknown' ? result : this.placeOf(access, store).read();
    const [value = unknownFrom(), expression] = [args[access.argument], call.written[access.argument]];
    // What an accessor writes is the caller's doing.
    for (const [index, write] of this.writes.entries())
      if (index >= before)
        this.writes[index] = {
          ...write,
          code: call.at,
          expression: areSame(write.value, value) ? expression : undefined,
          isByAddress: access.isByAddress ?? false,
        };
    if (this.writes.length === before) this.write(access, value, call.at, expression, store);
    return result;
  }

  unreadable(statement: Syntax, store: Store): void {
    const { tokens, at } = statement;
    const assigns = tokens.findIndex(({ text }) => /^(?:[-+|&^]|<<|>>)?=$/.test(text) || /write/i.test(text));
    const named = (/=/.test(tokens[assigns]?.text ?? '') ? tokens.slice(0, assigns) : tokens).map(
      ({ text }) => offsetCalled(text),
    );
    const offset = named.find((one) => one !== undefined);
    if (assigns >= 0 && offset !== undefined)
      this.write({ offset, trouble: 'it cannot be read as C' }, unknownFrom(), at, undefined, store);
  }

  private variableAt(offset: number): Variable {
    const variable = this.registers.get(offset) ?? word(nameAt(offset) ?? '', this.options.initial(offset));
    this.registers.set(offset, variable);
    return variable;
  }

  private placeOf(target: Target, store: Store): Place {
    return {
      ...temporary(unknownFrom(), target.field ? undefined : UINT),
      read: () => this.read(target, store),
      write: (value, { code, value: expression }) =>
        this.write(target, value, code.at, expression?.at, store),
    };
  }

  private read({ offset, field, trouble }: Target, store: Store): Value {
    if (trouble) return unknown(trouble);
    if (STATUS.includes(offset)) {
      this.finish(store);
      return { ...unknown(`${nameAt(offset)} is set by the hardware`), type: UINT };
    }
    // Its bits are commands, which the unit clears.
    const whole = offset === REGISTER.CAPSR.offset ? integer(0, UINT) : this.valueAt(offset, store);
    if (!field) return { ...whole, at: undefined, literal: undefined };
    return whole.kind === 'integer' ? integer(extract(field.name, Number(whole.value))) : unknownFrom(whole);
  }

  private finish(store: Store): void {
    if (truthOf(store.get(this.finished)) !== true) store.set(this.finished, store.get(this.started));
  }

  private write(target: Target, given: Value, code: Span, expression: Span | undefined, store: Store): void {
    const { offset, field, trouble } = target;
    // A write to CETCR clears flags: it does not say that any were set.
    if (STATUS.includes(offset)) return;
    const old = this.read({ offset }, store);
    const wanted = trouble ? unknown(trouble) : convert(field ? withField(old, field, given) : given, UINT);
    const finished = store.get(this.finished);
    if (truthOf(finished) === true) return;
    if (offset === REGISTER.CAPSR.offset) {
      this.finish(store);
      const starts =
        wanted.kind !== 'integer' ||
        (extract('CE', Number(wanted.value)) && !extract('CPKIL', Number(wanted.value)));
      if (starts) store.set(this.started, integer(1, UINT));
    }
    store.set(this.variableAt(offset), finished.kind === 'unknown' ? either(old, wanted, finished) : wanted);
    this.writes.push({ ...target, code, expression, value: given, entry: this.entry });
  }
}

const withField = (old: Value, { lsb, width }: CeuField, value: Value): Value =>
  withBits(old, lsb, width, value);
