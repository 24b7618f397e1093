import type { Machine } from '../machine.js';
import { Slot } from '../state.js';
import { FPSCR, raiseFloatFlags } from '../status.js';
import { known } from '../values/expression.js';
import type { Float } from '../values/float.js';
import * as float from '../values/float.js';
import type { Long } from '../values/long.js';
import * as long from '../values/long.js';
import { and, isZero, select, type Word } from '../values/word.js';
import { type FixedFormat, type FloatFormat, ORDER, ROUNDINGS, type Rounding, SINGLE } from './formats.js';
import { type HostCheck, type HostFormat, type HostResult, hostFormatOf } from './host-float.js';
import { SoftFloat } from './soft-float.js';

const JUST_UNDER_HALF = 0.49999999999999994;
const RMODE_POSITION = 22;

const TO_WHOLE: Readonly<Record<Rounding, (a: Float) => Float>> = {
  nearest: float.nearest,
  up: float.ceiling,
  down: float.floor,
  zero: float.truncate,
  away: (a) => float.truncate(float.add(a, float.copySign(JUST_UNDER_HALF, a))),
};

type OnHost = (host: HostFormat, ...operands: Float[]) => HostResult;
type InSoftware = (soft: SoftFloat, ...operands: bigint[]) => bigint;

/** Arithmetic in one format for one instruction or lane: on the host where that is exact, and in software otherwise. */
export class Fpu {
  private readonly host: HostFormat | undefined;
  private readonly rounding: Rounding;

  private constructor(
    private readonly cpu: Machine,
    readonly format: FloatFormat,
    private readonly controls: number,
    /** 0 for a lane whose flags do not count. */
    private readonly isActive: Word,
  ) {
    this.host = hostFormatOf(format);
    this.rounding = ROUNDINGS[(controls & FPSCR.RMode) >> RMODE_POSITION] as Rounding;
  }

  static scalar(cpu: Machine, format: FloatFormat): Fpu {
    return new Fpu(cpu, format, cpu.usually(Slot.FP_MODE), 1);
  }

  /** Helium always rounds to nearest, flushes to zero and gives the default NaN. */
  static forLane(cpu: Machine, format: FloatFormat, isActive: Word): Fpu {
    return new Fpu(cpu, format, (cpu.usually(Slot.FP_MODE) & ~FPSCR.RMode) | FPSCR.FZ | FPSCR.DN, isActive);
  }

  negate(a: Long): Long {
    return long.xor(a, this.format.signBit);
  }

  absolute(a: Long): Long {
    return long.and(a, this.format.signBit - 1n);
  }

  add(a: Long, b: Long): Long {
    return this.arithmetic(
      [a, b],
      (host, x, y) => host.add(x, y),
      (soft, x, y) => soft.add(x, y),
    );
  }

  subtract(a: Long, b: Long): Long {
    return this.arithmetic(
      [a, b],
      (host, x, y) => host.add(x, float.negate(y)),
      (soft, x, y) => soft.add(x, y, true),
    );
  }

  multiply(a: Long, b: Long): Long {
    return this.arithmetic(
      [a, b],
      (host, x, y) => host.multiply(x, y),
      (soft, x, y) => soft.multiply(x, y),
    );
  }

  divide(a: Long, b: Long): Long {
    return this.arithmetic(
      [a, b],
      (host, x, y) => host.divide(x, y),
      (soft, x, y) => soft.divide(x, y),
    );
  }

  squareRoot(a: Long): Long {
    return this.arithmetic(
      [a],
      (host, x) => host.squareRoot(x),
      (soft, x) => soft.squareRoot(x),
    );
  }

  /** With one rounding. */
  multiplyAdd(addend: Long, a: Long, b: Long): Long {
    return this.arithmetic(
      [addend, a, b],
      (host, z, x, y) => host.multiplyAdd(z, x, y),
      (soft, z, x, y) => soft.multiplyAdd(z, x, y),
    );
  }

  extreme(a: Long, b: Long, larger: boolean): Long {
    const [x, y] = this.ordinary(a, b);
    if (x === undefined || y === undefined)
      return this.inSoftware((soft) => soft.extreme(known(a), known(b), larger));
    return (this.host as HostFormat).write((larger ? float.maximum : float.minimum)(x, y));
  }

  /** Gives one of `ORDER`. */
  compare(a: Long, b: Long, signalsOnQuiet: boolean): Word {
    const [x, y] =
      this.controls & FPSCR.FZ
        ? this.ordinary(a, b)
        : this.numbers((value) => [{ holds: float.equal(value, value) }], [a, b]);
    if (x === undefined || y === undefined)
      return this.inSoftware((soft) => soft.compare(known(a), known(b), signalsOnQuiet));
    return select(float.less(x, y), ORDER.less, select(float.equal(x, y), ORDER.equal, ORDER.greater));
  }

  silence(a: Long): Long {
    return this.ordinary(a).length > 0 ? a : this.inSoftware((soft) => soft.silence(known(a)));
  }

  roundToInteger(a: Long, rounding = this.rounding, signalsInexact = false): Long {
    const [x] = this.ordinary(a);
    if (x === undefined)
      return this.inSoftware((soft) => soft.roundToInteger(known(a), signalsInexact), rounding);
    const whole = TO_WHOLE[rounding](x);
    if (signalsInexact) this.noteInexact(() => float.notEqual(whole, x));
    return (this.host as HostFormat).write(whole);
  }

  toFixed(a: Long, to: FixedFormat, rounding = this.rounding): Long {
    const [x] = this.ordinary(a);
    if (x !== undefined) {
      const scaled = to.fractionBits === 0 ? x : float.multiply(x, 2 ** to.fractionBits);
      const whole = TO_WHOLE[rounding](scaled);
      const limit = 2 ** (to.signed ? to.bits - 1 : to.bits);
      if (
        this.passes([
          { holds: float.less(to.signed ? -limit - 1 : -1, whole) },
          { holds: float.less(whole, limit) },
        ])
      ) {
        this.noteInexact(() => float.notEqual(whole, scaled));
        return float.toInteger(whole);
      }
    }
    return this.inSoftware((soft) => soft.toFixed(known(a), to), rounding);
  }

  fromFixed(value: Long, fractionBits: number, rounding = this.rounding): Long {
    if (!this.host || rounding !== 'nearest')
      return this.inSoftware((soft) => soft.fromFixed(known(value), fractionBits), rounding);
    const whole = float.fromInteger(value);
    const result = this.host.round(fractionBits === 0 ? whole : float.multiply(whole, 2 ** -fractionBits));
    this.noteInexact(result.isInexact);
    return this.host.write(result.value);
  }

  convert(a: Long, to: FloatFormat): Long {
    const target = hostFormatOf(to);
    const [x] = target && this.rounding === 'nearest' ? this.ordinary(a) : [];
    const result = x === undefined ? undefined : target?.round(x);
    if (!target || !result || !this.passes(result.checks(result.value)))
      return this.inSoftware((soft) => soft.convert(known(a), to), this.rounding, FPSCR.FZ16);
    this.noteInexact(result.isInexact);
    return target.write(result.value);
  }

  private arithmetic(operands: readonly Long[], onHost: OnHost, inSoftware: InSoftware): Long {
    const { host } = this;
    if (host && this.rounding === 'nearest') {
      const values = operands.map((bits) => this.cpu.keep(host.read(bits)));
      const result = onHost(host, ...values);
      const value = this.cpu.keep(result.value);
      // Singles are judged by their result alone, which would let a subnormal operand through unflushed.
      const checked = this.format === SINGLE && this.controls & FPSCR.FZ ? values : [];
      if (
        this.passes(result.checks(value)) &&
        checked.every((operand) => this.passes(host.isOrdinary(operand)))
      ) {
        this.noteInexact(result.isInexact);
        return host.write(value);
      }
    }
    return this.inSoftware((soft) => inSoftware(soft, ...operands.map((operand) => known(operand))));
  }

  private ordinary(...operands: Long[]): Float[] {
    return this.host ? this.numbers(this.host.isOrdinary, operands) : [];
  }

  /** The operands as the host's numbers, or none if one of them fails the test. */
  private numbers(test: (value: Float) => HostCheck[], operands: readonly Long[]): Float[] {
    const values = this.host ? operands.map(this.host.read) : [];
    return values.every((value) => this.passes(test(value))) ? values : [];
  }

  private passes(checks: readonly HostCheck[]): boolean {
    const { cpu } = this;
    let fails = false;
    for (const { holds, orElse } of checks) {
      if (orElse === undefined) fails ||= cpu.rarely(isZero(holds));
      else
        cpu.when(isZero(holds), () => {
          fails ||= cpu.rarely(isZero(orElse));
        });
    }
    return !fails;
  }

  /** The flag is sticky, and working it out costs more than the operation. */
  private noteInexact(isInexact: () => Word): void {
    const { cpu } = this;
    if (!cpu.usually(Slot.IXC) && cpu.rarely(and(isInexact(), this.isActive))) cpu.set(Slot.IXC, FPSCR.IXC);
  }

  /** AHP counts only in conversions between formats, and FZ16 everywhere else. */
  private inSoftware<Result>(
    use: (soft: SoftFloat) => Result,
    rounding = this.rounding,
    ignored: number = FPSCR.AHP,
  ): Result {
    const soft = new SoftFloat(this.format, this.controls & ~ignored, rounding);
    const result = use(soft);
    if (known(this.isActive)) raiseFloatFlags(this.cpu, soft.flags);
    return result;
  }
}
