import { extract, FIELD, type FieldName, insert, REGISTER, REGISTERS, type RegisterName } from './fields.js';

const WORDS = Math.max(...REGISTERS.map(({ offset }) => offset)) / 4 + 1;

/** A value for every register: one plane of the unit, or a snapshot of one. */
export class RegisterSet {
  static afterReset(): RegisterSet {
    const set = new RegisterSet(new Array<number>(WORDS).fill(0));
    for (const { name, reset } of REGISTERS) set.set(name, reset ?? 0);
    return set;
  }

  private constructor(private readonly words: number[]) {}

  get(name: RegisterName): number {
    return this.words[REGISTER[name].offset / 4] ?? 0;
  }

  set(name: RegisterName, value: number): void {
    this.words[REGISTER[name].offset / 4] = value >>> 0;
  }

  field(name: FieldName): number {
    return extract(name, this.words[FIELD[name].offset / 4] ?? 0);
  }

  setField(name: FieldName, value: number): void {
    const { register } = FIELD[name];
    this.set(register, insert(name, this.get(register), value));
  }

  copy(): RegisterSet {
    return new RegisterSet([...this.words]);
  }
}
