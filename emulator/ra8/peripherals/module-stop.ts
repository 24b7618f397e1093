import { Peripheral } from '../peripheral.js';
import { bit, type Register } from '../register.js';

export interface StopBit {
  readonly word: 'A' | 'B' | 'C' | 'D' | 'E';
  readonly position: number;
}

const ALL_STOPPED = 0xffffffff;

export class ModuleStop extends Peripheral {
  private readonly words: Readonly<Record<StopBit['word'], Register>> = {
    // The SRAMs, the DMAC and the DTC run after reset.
    A: this.register('MSTPCRA', 0x00, 4, { reset: 0xff3ffff0 }),
    B: this.register('MSTPCRB', 0x04, 4, { reset: ALL_STOPPED }),
    C: this.register('MSTPCRC', 0x08, 4, { reset: ALL_STOPPED }),
    D: this.register('MSTPCRD', 0x0c, 4, { reset: ALL_STOPPED }),
    E: this.register('MSTPCRE', 0x10, 4, { reset: ALL_STOPPED }),
  };

  constructor() {
    super('MSTP');
  }

  isStopped({ word, position }: StopBit): boolean {
    return this.words[word].has(bit(position));
  }
}
