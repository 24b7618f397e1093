/** The unit as C sees it: each register is a variable of the run, until the first capture is waited for. */

import type { CeuField } from '../../../emulator/ceu/registers/fields.js';
import { extract, REGISTER } from '../../../emulator/ceu/registers/fields.js';
import { convert } from '../../c/conversion.js';
import type { CCall } from '../../c/host.js';
import { UINT } from '../../c/integers.js';
import type { Outside } from '../../c/outside.js';
import type { Lvalue } from '../../c/places.js';
import { temporary, withBits } from '../../c/places.js';
import type { Run } from '../../c/run.js';
import { deviceState, type Variable } from '../../c/scope.js';
import type { CodeSpan } from '../../c/source.js';

import type { Syntax } from '../../c/syntax.js';
import type { Value } from '../../c/values.js';
import {
  areSame,
  either,
  integer,
  numberOf,
  truthOf,
  unknown,
  unknownFrom,
  unknownName,
} from '../../c/values.js';
import { nameAt } from '../addresses.js';
import type { Target } from './targets.js';
import { accessBy, offsetCalled, targetOf } from './targets.js';

/** The hardware changes them. */
const STATUS: readonly number[] = [REGISTER.CETCR.offset, REGISTER.CSTSR.offset, REGISTER.CDSSR.offset];

/** Only a loop that never ends makes more. */
const MOST_WRITES = 2000;

export interface Write extends Target {
  readonly code: CodeSpan;
  /** The expression that gives all of the register, or of its field. */
  readonly expression: CodeSpan | undefined;
  readonly value: Value;
  /** The function that the run began in. */
  readonly entry: string;
}

export interface UnitOptions {
  /** What a register holds before the code runs. */
  readonly initial?: ((offset: number) => number) | undefined;
  /** Whether a member of this, or with `''` this bare name, is the register that it is named like. */
  readonly isUnit?: ((owner: string, name: string) => boolean) | undefined;
}

export class UnitRegisters {
  readonly writes: Write[] = [];
  /** Members that were assigned to and are no register, of which some may be misspelt. */
  readonly strays: CodeSpan[] = [];
  /** The code looked at the events before it wrote anything, as a handler does. */
  beginsWithStatus = false;
  private readonly registers = new Map<number, Variable>();
  private readonly started = deviceState('the start', 0);
  private readonly finished = deviceState('the end of the capture', 0);
  private initial: UnitOptions['initial'];

  /** `onStart` is given what CDAYR holds when a capture starts. */
  constructor(
    private readonly run: Run,
    private readonly options: UnitOptions,
    private readonly onStart: (buffer: Value, at: CodeSpan) => void,
  ) {
    this.initial = options.initial;
  }

  valueAt(offset: number): Value {
    return this.run.store.get(this.variableAt(offset));
  }

  get hasStarted(): boolean {
    return truthOf(this.run.store.get(this.started)) !== false;
  }

  /** A driver has set every register, so what the code wrote before counts no more. */
  reset(initial: UnitOptions['initial']): void {
    if (this.hasStarted) return;
    this.initial = initial;
    this.writes.length = 0;
    this.registers.clear();
  }

  /** A driver has started a capture. */
  start(): void {
    this.finish();
    this.run.store.set(this.started, integer(1, UINT));
  }

  place(outside: Outside): Lvalue | undefined {
    const target = targetOf(outside);
    const last = `${outside.path.at(-1)}`;
    if (target && (target.owner === undefined || this.options.isUnit?.(target.owner, last)))
      return this.placeOf(target);
    if (target || !/^C[A-Z]{3,5}2?$/.test(last)) return undefined;
    return {
      ...temporary(unknownName(outside.name ?? last)),
      write: (_, { code }) => this.strays.push(code.at),
    };
  }

  /** Undefined unless it is a call of an accessor. */
  call(call: CCall, proceed: () => Value): Value | undefined {
    const access = accessBy(call);
    if (!access) return undefined;
    const before = this.writes.length;
    const result = proceed();
    if (access.argument === undefined)
      return call.definition && result.kind !== 'unknown' ? result : this.read(access);
    const { at } = call.syntax;
    const value = call.args[access.argument] ?? unknownFrom();
    const expression = call.syntax.get('arguments').parts[access.argument]?.at;
    // What an accessor writes is the caller's doing.
    for (const [index, write] of this.writes.entries())
      if (index >= before)
        this.writes[index] = {
          ...write,
          code: at,
          expression: areSame(write.value, value) ? expression : undefined,
          isByAddress: access.isByAddress ?? false,
        };
    if (this.writes.length === before) this.write(access, value, at, expression);
    return result;
  }

  unreadable({ tokens, at }: Syntax): void {
    const assigns = tokens.findIndex(({ text }) => /^(?:[-+|&^]|<<|>>)?=$/.test(text) || /write/i.test(text));
    const named = (/=/.test(tokens[assigns]?.text ?? '') ? tokens.slice(0, assigns) : tokens).map(
      ({ text }) => offsetCalled(text),
    );
    const offset = named.find((one) => one !== undefined);
    if (assigns >= 0 && offset !== undefined)
      this.write({ offset, trouble: 'it cannot be read as C' }, unknownFrom(), at, undefined);
  }

  write(target: Target, given: Value, code: CodeSpan, expression: CodeSpan | undefined): void {
    const { store, calls } = this.run;
    const { offset, field, trouble } = target;
    // A write to CETCR clears flags: it does not say that any were set.
    if (STATUS.includes(offset)) return;
    const old = this.read({ offset });
    const wanted = trouble ? unknown(trouble) : convert(field ? withField(old, field, given) : given, UINT);
    const finished = store.get(this.finished);
    if (truthOf(finished) === true) return;
    if (offset === REGISTER.CAPSR.offset) this.finish();
    store.set(this.variableAt(offset), finished.kind === 'unknown' ? either(old, wanted, finished) : wanted);
    if (!this.writes.some((write) => write.offset === offset)) this.run.progress();
    if (this.writes.length < MOST_WRITES)
      this.writes.push({ ...target, code, expression, value: given, entry: calls.entry });
    const command = numberOf(wanted);
    const starts = command === undefined || (extract('CE', command) && !extract('CPKIL', command));
    if (offset !== REGISTER.CAPSR.offset || !starts) return;
    store.set(this.started, integer(1, UINT));
    this.onStart(this.valueAt(REGISTER.CDAYR.offset), code);
  }

  private variableAt(offset: number): Variable {
    const variable =
      this.registers.get(offset) ?? deviceState(nameAt(offset) ?? '', this.initial?.(offset) ?? 0);
    this.registers.set(offset, variable);
    return variable;
  }

  private placeOf(target: Target): Lvalue {
    return {
      ...temporary(unknownFrom(), target.field ? undefined : UINT),
      read: () => this.read(target),
      write: (value, { code, value: expression }) => this.write(target, value, code.at, expression?.at),
    };
  }

  private read({ offset, field, trouble }: Target): Value {
    if (trouble) return unknown(trouble);
    if (STATUS.includes(offset)) {
      this.beginsWithStatus ||= offset === REGISTER.CETCR.offset && this.writes.length === 0;
      this.finish();
      return { ...unknown(`${nameAt(offset)} is set by the hardware`), type: UINT, status: 'outside' };
    }
    // Its bits are commands, which the unit clears.
    const whole = offset === REGISTER.CAPSR.offset ? integer(0, UINT) : this.valueAt(offset);
    if (!field) return { ...whole, at: undefined, literal: undefined };
    return whole.kind === 'integer' ? integer(extract(field.name, Number(whole.value))) : unknownFrom(whole);
  }

  private finish(): void {
    const { store } = this.run;
    if (truthOf(store.get(this.finished)) !== true) store.set(this.finished, store.get(this.started));
  }
}

const withField = (old: Value, { lsb, width }: CeuField, value: Value): Value =>
  withBits(old, lsb, width, value);
