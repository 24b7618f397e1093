import { FIELD, type FieldName, insert, REGISTER, REGISTERS, type RegisterName } from './fields.js';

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
    return this.words[REGISTER[name].offset >> 2] ?? 0;
  }

  set(name: RegisterName, value: number): void {
    this.words[REGISTER[name].offset >> 2] = value >>> 0;
  }

  field(name: FieldName): number {
    const { offset, mask, lsb } = FIELD[name];
    return ((this.words[offset >> 2] ?? 0) & mask) >>> lsb;
  }

  setField(name: FieldName, value: number): void {
    const word = FIELD[name].offset >> 2;
    this.words[word] = insert(name, this.words[word] ?? 0, value);
  }

  copy(): RegisterSet {
    return new RegisterSet(this.words.slice());
  }
}
