import type { Clock } from '../../clock.js';
import type { AccessSize } from '../../cpu/bus.js';
import { Peripheral } from '../peripheral.js';
import { bit, bits, fieldOf } from '../register.js';
import type { DtcOutcome, DtcPort } from './icu.js';
import type { MasterPort } from './wiring.js';

/** The first word of a transfer's record: MRA and MRB. */
const MR = {
  DM: bits(19, 18),
  DTS: bit(20),
  DISEL: bit(21),
  CHNS: bit(22),
  CHNE: bit(23),
  SM: bits(27, 26),
  SZ: bits(29, 28),
  MD: bits(31, 30),
};
/** Its last word. */
const CR = { CRB: bits(15, 0), CRA: bits(31, 16), CRAL: bits(23, 16), CRAH: bits(31, 24) };
const MODE = { normal: 0, repeat: 1, block: 2 };
/** By SM or DM. */
const DIRECTIONS = [0, 0, 1, -1];
const SIZES: readonly AccessSize[] = [1, 2, 4];
/** Assumed, in nanoseconds. */
const UNIT_TIME = 50;
const RECORD_BYTES = 16;
/** A chain through damaged memory must end. */
const LONGEST_CHAIN = 256;

/** The data transfer controller: it moves data for an interrupt line, by a record in memory. */
export class Dtc extends Peripheral implements DtcPort {
  private readonly dtcvbr = this.register('DTCVBR', 0x04, 4);
  private readonly dtcst = this.register('DTCST', 0x0c, 1);
  private readonly secureBase = this.register('DTCVBR_SEC', 0x14, 4);
  private busyUntil = 0;

  constructor(
    private readonly clock: Clock,
    private readonly bus: MasterPort,
  ) {
    super('DTC');
  }

  get latency(): number {
    return Math.max(UNIT_TIME, this.busyUntil - this.clock.now);
  }

  serve(line: number): DtcOutcome | undefined {
    if (this.dtcst.value === 0) return undefined;
    const vector = this.word((this.secureBase.value || this.dtcvbr.value) + 4 * line);
    let record = vector - (vector % 4);
    for (let link = 0; link < LONGEST_CHAIN; link++, record += RECORD_BYTES) {
      const mode = this.word(record);
      const ranOut = this.transfer(record, mode);
      if (mode & MR.CHNE && (ranOut || !(mode & MR.CHNS))) continue;
      if (ranOut && fieldOf(mode, MR.MD) !== MODE.repeat) return 'finished';
      return mode & MR.DISEL ? 'interrupt' : 'nothing';
    }
    return 'finished';
  }

  private word(address: number): number {
    return this.bus.load(address, 4) ?? 0;
  }

  /** Moves one unit or block, writes the record back, and says whether its count has run out. */
  private transfer(record: number, mode: number): boolean {
    const { bus } = this;
    const kind = fieldOf(mode, MR.MD);
    const size = SIZES[fieldOf(mode, MR.SZ)] ?? 4;
    const side = (at: number, direction: number) => ({
      at,
      address: this.word(at),
      step: size * (DIRECTIONS[fieldOf(mode, direction)] ?? 0),
    });
    const [source, target] = [side(record + 4, MR.SM), side(record + 8, MR.DM)];
    const counts = this.word(record + 12);
    const length = fieldOf(counts, CR.CRAH) || 256;

    for (let unit = kind === MODE.block ? length : 1; unit > 0; unit--) {
      bus.store(target.address >>> 0, size, bus.load(source.address >>> 0, size) ?? 0);
      this.busyUntil = Math.max(this.busyUntil, this.clock.now) + UNIT_TIME;
      source.address += source.step;
      target.address += target.step;
    }

    const counter = [CR.CRA, CR.CRAL, CR.CRB][kind] ?? CR.CRA;
    const one = counter & -counter;
    let left = (counts - one) & counter;
    const ranOut = left === 0;
    if (kind === MODE.block || (kind === MODE.repeat && ranOut)) {
      const repeated = mode & MR.DTS ? source : target;
      repeated.address -= length * repeated.step;
      if (kind === MODE.repeat) left = (length * one) & counter;
    }
    for (const { at, address } of [source, target]) bus.store(at, 4, address >>> 0);
    bus.store(record + 12, 4, ((counts & ~counter) | left) >>> 0);
    return ranOut;
  }
}
