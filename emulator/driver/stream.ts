import { alignUp } from '../../pipeline/geometry.js';
import { fieldsPerFrame } from '../../sensors/bus/signal.js';
import { settlingTime } from '../ceu/chips.js';
import { eventMask, extract, pack } from '../ceu/registers/fields.js';
import type { EventFlag } from '../ceu/registers/table.js';
import type { BufferQueue, BufferSlot } from './buffers.js';
import { addressesFor, type DriverConfiguration, formatOf } from './configuration.js';
import { type DriverHost, resetUnit, writeAll } from './host.js';

/** VD is there to count frames, so that dropped ones leave a gap in the sequence. */
const INTERRUPTS = eventMask('CPE', 'VD', 'VBP', 'CDTOF', 'FWF');
const START = pack('CAPSR', { CE: 1 });

/** From STREAMON to STREAMOFF: one one-shot capture for each queued buffer, restarted from the interrupt handler. */
export class Stream {
  private active: BufferSlot | undefined;
  /** The first error that the active buffer has met. */
  private trouble: EventFlag | undefined;
  private paused = false;
  private vdCount = 0;
  private readonly sizeimage: number;

  constructor(
    private readonly host: DriverHost,
    private readonly buffers: BufferQueue,
    private configuration: DriverConfiguration,
  ) {
    this.sizeimage = formatOf(configuration).sizeimage;
    host.advance(settlingTime(configuration.signal.pixelClock));
    host.write('CETCR', 0);
    host.write('CEIER', INTERRUPTS);
    this.armNext();
    host.setSensorStreaming(true);
  }

  /** Starts on the next queued buffer, unless one is under way. */
  armNext(): void {
    if (this.active || this.paused) return;
    this.active = this.buffers.next();
    this.trouble = undefined;
    if (!this.active) return;
    writeAll(this.host, addressesFor(this.configuration, this.active.address));
    this.host.write('CAPSR', START);
  }

  handleInterrupt(): void {
    const flags = this.host.read('CETCR') & INTERRUPTS;
    this.host.write('CETCR', ~flags >>> 0);
    if (extract('CDTOF', flags)) this.trouble ??= 'CDTOF';
    if (extract('FWF', flags)) this.trouble ??= 'FWF';
    if (extract('VBP', flags)) {
      // A CPE that comes with VBP means nothing.
      this.trouble ??= 'VBP';
      resetUnit(this.host);
    }
    if (extract('VBP', flags) || extract('CPE', flags)) this.finishActive();
    this.vdCount += extract('VD', flags);
  }

  /** Changes the set-up between two frames, so that none is torn. */
  reconfigure(change: () => DriverConfiguration): void {
    const { host } = this;
    this.paused = true;
    try {
      if (extract('CPTON', host.read('CSTSR'))) host.waitUntil(() => !this.active, 'the frame under way');
      // The frame may have ended, or begun, since the handler last ran.
      this.handleInterrupt();
      if (this.active) resetUnit(host);
      this.active = undefined;

      const before = this.configuration;
      this.configuration = change();
      if (JSON.stringify(before.sensor) === JSON.stringify(this.configuration.sensor)) return;
      this.vdCount = alignUp(this.vdCount, fieldsPerFrame(before.signal));
      host.setSensorStreaming(true);
    } finally {
      this.paused = false;
      this.armNext();
    }
  }

  stop(): void {
    this.host.write('CEIER', 0);
    resetUnit(this.host);
    this.host.setSensorStreaming(false);
  }

  private finishActive(): void {
    if (!this.active) return;
    const { host, configuration } = this;
    const isStream = configuration.offer.mode === 'data enable fetch';
    this.buffers.finishNext({
      sequence: Math.floor((this.vdCount - 1) / fieldsPerFrame(configuration.signal)),
      timestamp: host.now,
      bytesused: (isStream && host.read('CDSSR')) || this.sizeimage,
      error: this.trouble,
    });
    this.active = undefined;
    this.armNext();
  }
}
