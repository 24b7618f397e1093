import { element } from '../../../base/errors.js';
import { firstIndex } from '../../../base/search.js';
import { arena } from '../../../pipeline/arena.js';
import { alignDown } from '../../../pipeline/geometry.js';
import type { BusFrame } from '../../../sensors/bus/bus-frame.js';
import { bytesPerClock as sentPerClock } from '../../../sensors/bus/signal.js';
import type { BusRow, Pulse } from '../../../sensors/bus/waveform.js';
import { ADDRESS_SPACE } from '../memory.js';
import type { SyncedFrame } from '../sync-detector.js';
import { Transfer } from './transfer.js';

/** Bytes leave the unit in groups of this many, which is what the swaps act on. */
const GROUP = 8;

/** The clocks of one HD pulse, or as many of them as fit the present bundle. */
interface Burst {
  readonly frame: BusFrame;
  readonly start: number;
  readonly clocks: number;
  readonly storedAt: number;
}

/** A run of HD pulses that each carry one whole row, with no stall or cut. One job stores them all. */
interface RowBlock {
  readonly frame: BusFrame;
  /** The rows that have not been stored yet. */
  readonly first: number;
  readonly end: number;
}

const endOf = (frame: BusFrame, { start, clocks }: BusRow): number => frame.timeOf(start + clocks);

/** Frame after frame has the same pulses. */
const wholeRowCounts = new WeakMap<readonly Pulse[], number>();

/** How many pulses, from the first on, are each exactly a row. */
function wholeRows(pulses: readonly Pulse[], rows: readonly BusRow[]): number {
  let count = wholeRowCounts.get(pulses);
  if (count === undefined) {
    const odd = pulses.findIndex(
      ({ start, end }, index) => start !== rows[index]?.start || end - start !== rows[0]?.clocks,
    );
    count = odd < 0 ? pulses.length : odd;
    wholeRowCounts.set(pulses, count);
  }
  return count;
}

/** Data enable fetch: every clock with VD and HD both active is stored, until VD falls. */
export class StreamTransfer extends Transfer {
  /** It comes before any burst. */
  private block: RowBlock | undefined;
  private readonly bursts: Burst[] = [];
  /** Bytes of the stream that have been planned, and those that have left for memory. */
  private received = 0;
  private written = 0;
  /** The start of a group that is not complete yet. */
  private remainder: Uint8Array = new Uint8Array(0);
  private begun = false;
  private lastStoredAt = 0;
  private endsAt: number | undefined;

  /** For CDSSR. Assumed: bytes that the firewall turned away do not count. */
  get fetchedSize(): number {
    const { bundleSize, firewall } = this.settings;
    const inBundle = this.received % bundleSize;
    return Math.max(0, Math.min(inBundle, firewall + 1 - this.addressOf(this.received - inBundle)));
  }

  receive({ frame, view }: SyncedFrame, from: number, until: number): void {
    if (this.endsAt !== undefined) return;
    // With no blanking VD falls and rises within one clock: that ends the old frame, not the one that it starts.
    const { vdRelease = -1 } = view;
    const release = vdRelease > from || (vdRelease === from && this.begun) ? vdRelease : undefined;
    this.begun = true;

    const limit = release ?? until;
    const planned = this.planBlock(frame, view.hdActive, from, limit);
    for (const { start, end } of view.hdActive.slice(planned))
      this.plan(frame, Math.max(start, from), Math.min(end, limit));
    if (release === undefined || this.obstacle === 'overflow') return;
    this.endsAt = Math.max(frame.timeOf(release), this.lastStoredAt);
    this.expectEnd(this.endsAt);
  }

  flush(now: number): void {
    if (this.block) this.flushBlock(this.block, now);
    const due = this.bursts.splice(0, this.bursts.findLastIndex((burst) => burst.storedAt <= now) + 1);
    const { bytesPerClock, swap } = this.settings;
    const length = due.reduce((sum, { clocks }) => sum + clocks * bytesPerClock, this.remainder.length);
    // A last, partial group is padded with zeros before the swap.
    const count = this.endsAt !== undefined && now >= this.endsAt ? length : alignDown(length, GROUP);
    if (length === 0) return;
    arena.borrow(length + count, ({ address: source }) => {
      const arrived = arena.view({ address: source, length });
      arrived.set(this.remainder);
      let filled = this.remainder.length;
      for (const { frame, start, clocks } of due) {
        arrived.set(frame.sample(start, clocks, bytesPerClock), filled);
        filled += clocks * bytesPerClock;
      }
      this.remainder = arrived.slice(count);
      const target = source + length;
      const oneLine = { first: 0, end: 1, sourceStride: count, targetStride: count, lineBytes: count };
      this.outlet.runner.run({ kind: 'fetch', source, target, swap, ...oneLine });
      this.write(arena.view({ address: target, length: count }));
    });
  }

  /** The usual frame needs no plan line by line. Gives the number of pulses that it has dealt with. */
  private planBlock(frame: BusFrame, pulses: readonly Pulse[], from: number, limit: number): number {
    const { bytesPerClock, bundleSize, firewall } = this.settings;
    const { rows, regular } = frame.waveform;
    const [first] = rows;
    if (!first || !regular || first.start < from || this.received > 0 || this.buffer.canLag) return 0;
    const lineBytes = first.clocks * bytesPerClock;
    if (lineBytes === 0 || lineBytes % GROUP !== 0 || bytesPerClock !== sentPerClock(frame.signal)) return 0;

    const room = Math.min(bundleSize - 1, firewall + 1 - this.addressOf(0));
    const most = Math.min(rows.length, Math.floor(room / lineBytes));
    const inTime = firstIndex(pulses, ({ end }) => end > limit);
    const count = Math.min(most, inTime, wholeRows(pulses, rows));
    if (count <= 0) return 0;
    this.block = { frame, first: 0, end: count };
    this.received = count * lineBytes;
    this.lastStoredAt = endOf(frame, element(rows, count - 1));
    return count;
  }

  private flushBlock(block: RowBlock, now: number): void {
    const { frame } = block;
    const { rows } = frame.waveform;
    const lines =
      Math.min(
        firstIndex(rows, (row) => endOf(frame, row) > now),
        block.end,
      ) - block.first;
    if (lines <= 0) return;
    const first = element(rows, block.first);
    const second = rows[block.first + 1] ?? first;
    const { memory, runner } = this.outlet;
    const lineBytes = first.clocks * this.settings.bytesPerClock;
    const [address, length] = [this.addressOf(this.written), lines * lineBytes];
    runner.run({
      kind: 'fetch',
      first: 0,
      end: lines,
      source: frame.bytes() + first.offset,
      sourceStride: second.offset - first.offset,
      target: memory.contiguous(address, length),
      targetStride: lineBytes,
      lineBytes,
      swap: this.settings.swap,
    });
    this.outlet.stored({ address, length, lines: 1, stride: length });
    this.written += length;
    this.bytesStored += length;
    this.block = { ...block, first: block.first + lines };
  }

  private plan(frame: BusFrame, from: number, to: number): void {
    const { bytesPerClock, bundleSize, firewall } = this.settings;
    for (let start = from; start < to && this.obstacle !== 'overflow'; ) {
      const clocks = Math.min(to - start, (bundleSize - (this.received % bundleSize)) / bytesPerClock);
      const bytes = clocks * bytesPerClock;
      const storedAt = this.deliver(frame.timeOf(start), frame.timeOf(start + clocks), bytes);
      if (storedAt === undefined) return;
      this.bursts.push({ frame, start, clocks, storedAt });
      this.lastStoredAt = storedAt;
      if (this.addressOf(this.received) + bytes - 1 > firewall) this.expect(storedAt, 'FWF');
      this.received += bytes;
      if (this.received % bundleSize === 0) this.expectBundle(storedAt, this.received / bundleSize - 1);
      start += clocks;
    }
  }

  private addressOf(position: number): number {
    const { addresses, bundleSize } = this.settings;
    return addresses[Math.floor(position / bundleSize) % 2 === 0 ? 0 : 1].luma + (position % bundleSize);
  }

  private write(bytes: Uint8Array): void {
    const { bundleSize, firewall } = this.settings;
    for (let rest = bytes; rest.length > 0; ) {
      const run = rest.subarray(0, bundleSize - (this.written % bundleSize));
      const address = this.addressOf(this.written);
      const permitted = run.subarray(0, Math.max(0, firewall + 1 - address));
      this.written += run.length;
      rest = rest.subarray(run.length);
      this.store(address, permitted);
      // Assumed: what the firewall stops lands on the last permitted byte, and on that alone.
      if (permitted.length < run.length) this.store(firewall, run.subarray(-1));
      this.bytesStored += permitted.length;
    }
  }

  private store(address: number, bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.outlet.memory.write(address, bytes);
    this.outlet.stored({
      address: address % ADDRESS_SPACE,
      length: bytes.length,
      lines: 1,
      stride: bytes.length,
    });
  }
}
