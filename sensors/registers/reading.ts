import type { RuleId } from '../../base/rules/catalogue.js';
import type { Severity } from '../../base/rules/rule.js';
import { type Field, type Setting, valueIn } from './fields.js';
import type { RegisterStore } from './register-store.js';

/** A rule that the registers break. */
export interface SensorViolation {
  readonly rule: RuleId;
  /** The register to blame. */
  readonly at: Field;
  /** Worded to follow "REGISTER = value: ". */
  readonly problem: string;
  readonly fix?: readonly Setting[] | undefined;
  readonly severity?: Severity | undefined;
  /** Because of it, nothing is sent. */
  readonly silences?: boolean;
}

/** One pass over a sensor's registers. It notes which ones were looked at, and what was wrong with them. */
export class Reading {
  readonly violations: SensorViolation[] = [];
  private consulted = new Set<number>();

  constructor(
    private readonly registers: RegisterStore,
    /** In Hz. */
    readonly xclk: number,
  ) {}

  get(field: Field): number {
    for (const { address } of field) this.consulted.add(address);
    return this.peek(field);
  }

  is(field: Field): boolean {
    return this.get(field) !== 0;
  }

  /** For a field that is only checked, and decides nothing. */
  peek(field: Field): number {
    return valueIn(field, this.registers.read);
  }

  wrote(field: Field): boolean {
    return this.orderOf(field) > 0;
  }

  wroteLater(field: Field, than: Field): boolean {
    return this.orderOf(field) > this.orderOf(than);
  }

  /** The parts of a field that a write has left at other than their reset value. */
  changedIn(field: Field): Field {
    const { written, initial } = this.registers;
    return field.filter(
      (slice) => written.has(slice.address) && this.peek([slice]) !== valueIn([slice], initial),
    );
  }

  /** Whether a setting within one register was written at any time after the last write to `since`. */
  heldSince([field, value]: Setting, since: Field): boolean {
    const history = this.registers.written.get(field[0]?.address ?? -1)?.history ?? [];
    return [...history].some(
      ([held, order]) => order > this.orderOf(since) && valueIn(field, () => held) === value,
    );
  }

  /** What `lost` held, if the write that changed `meant` cleared it too and no write to `confirming` followed. */
  clobbered(lost: Field, meant: Field, confirming: Field = []): number {
    const before = (address: number): number =>
      this.registers.written.get(address)?.before ?? this.registers.read(address);
    const isSlip =
      this.peek(lost) === 0 &&
      this.peek(meant) !== valueIn(meant, before) &&
      this.wroteLater(lost, confirming);
    return isSlip ? valueIn(lost, before) : 0;
  }

  /** Gives what `decide` gives, and the registers that it read. */
  deciding<T>(decide: () => T): [decision: T, consulted: number[]] {
    this.consulted = new Set();
    return [decide(), [...this.consulted]];
  }

  report(rule: RuleId, at: Field, problem: string, fix?: SensorViolation['fix'], severity?: Severity): void {
    this.violations.push({ rule, at, problem, fix, severity });
  }

  /** Nothing is sent unless all these settings hold. */
  require(rule: RuleId, needed: readonly Setting[], cause: string): void {
    const fix = needed.filter(([field, value]) => this.peek(field) !== value);
    if (fix[0]) this.silence(rule, fix[0][0], cause, fix);
  }

  silence(rule: RuleId, at: Field, cause: string, fix?: SensorViolation['fix']): void {
    this.violations.push({ rule, at, problem: `${cause}, so nothing is sent.`, fix, silences: true });
  }

  /** `instead` says what the emulator does in its place. */
  notModelled(at: Field, what: string, instead: string, severity?: Severity): void {
    this.report('sensor-not-modelled', at, `${what} is not modelled; ${instead}.`, undefined, severity);
  }

  private orderOf(field: Field): number {
    return Math.max(0, ...field.map(({ address }) => this.registers.written.get(address)?.order ?? 0));
  }
}
