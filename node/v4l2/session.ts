/** What a program has asked of the device and got from it, for `--explain`, the summary and the report. */
import type { Board } from '../../emulator/board.js';
import type { FilledBuffer } from '../../emulator/driver/buffers.js';
import { layoutOf } from '../../emulator/driver/configuration.js';
import type { FrameLayout } from '../../pipeline/formats.js';
import type { IoctlError } from '../../sensors/ioctl-error.js';
import type { Negotiated } from '../../workbench/negotiate.js';
import { describePlan, type PlanResult } from '../../workbench/plan.js';
import type { DeviceWatcher } from './device.js';

/** Told of things as they happen. */
export interface Commentator {
  /** The last of its negotiations is the new one. */
  negotiated?(plan: PlanResult): void;
  /** The program is given no more than an error number or a flag, and may go on for long. */
  troubled?(reason: string): void;
}

export class Session implements DeviceWatcher {
  frames = 0;
  spoilt = 0;
  gaveUpWaiting = false;
  /** The last good frame or, if there was none, the last. */
  last: { readonly bytes: Uint8Array; readonly layout: FrameLayout; readonly plan: PlanResult } | undefined;
  private described: PlanResult | undefined;

  constructor(
    private readonly board: Board,
    private present: Negotiated,
    private readonly commentator: Commentator,
    private readonly keepsFrames: boolean,
  ) {}

  /** Of the last S_CROP and the last S_FMT. */
  get plan(): PlanResult {
    this.described ??= describePlan(this.board, this.present);
    return this.described;
  }

  negotiated(request: Partial<Negotiated['asked']>): void {
    const { driver, asked, negotiations } = this.present;
    const others = negotiations.filter(({ ioctl }) => ioctl !== driver.lastNegotiation.ioctl);
    this.present = {
      driver,
      asked: { ...asked, ...request },
      negotiations: [...others, driver.lastNegotiation],
    };
    this.changed();
    this.commentator.negotiated?.(this.plan);
  }

  changed(): void {
    this.described = undefined;
  }

  delivered({ error }: FilledBuffer, bytes: Uint8Array): void {
    if (this.keepsFrames && (!error || this.spoilt === this.frames))
      this.last = {
        bytes: bytes.slice(),
        layout: layoutOf(this.present.driver.configuration),
        plan: this.plan,
      };
    this.frames++;
    if (!error || this.spoilt++ > 0) return;
    const cause = this.board.findings.find(({ severity }) => severity === 'error');
    this.commentator.troubled?.(
      `frame ${this.frames} is marked as an error.${cause ? ` ${cause.message}` : ''}`,
    );
  }

  gaveUp({ message }: IoctlError): void {
    this.gaveUpWaiting = true;
    this.commentator.troubled?.(`${message}; the program gets EIO`);
  }

  ranOutOfMemory({ message }: IoctlError): void {
    this.commentator.troubled?.(message);
  }
}
