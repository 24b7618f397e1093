import type { Clock } from '../clock.js';
import { Delay } from './peripheral.js';
import type { Sci, SerialLine } from './peripherals/sci.js';

/**
 * A UART's interrupt is often on before anything is ready for its bytes. So typing begins as a person's would: once
 * the output has paused, or at the latest after a while. In nanoseconds.
 */
const PAUSE = 50e6;
const LONGEST_WAIT = 500e6;

/** A terminal on every UART. Keys go to the one that printed last, and never overrun it. */
export class Terminal implements SerialLine {
  private keys: number[] = [];
  private uart: Sci | undefined;
  private listensSince = 0;
  private lastOutput = 0;
  private readonly typing: Delay;

  constructor(
    private readonly clock: Clock,
    private readonly print: (bytes: Uint8Array) => void,
  ) {
    this.typing = new Delay(clock);
  }

  get awaitsKey(): boolean {
    return this.keys.length === 0 && (this.uart?.isListening ?? false);
  }

  type(bytes: Uint8Array): void {
    this.keys = this.keys.concat(Array.from(bytes));
    this.offerKey();
  }

  transmitted(sci: Sci, byte: number): void {
    this.lastOutput = this.clock.now;
    this.print(Uint8Array.of(byte));
    if (sci !== this.uart && sci.isListening) this.connect(sci);
  }

  receiverChanged(sci: Sci): void {
    if (sci.isListening && !this.uart) this.connect(sci);
    else if (sci === this.uart) this.offerKey();
  }

  private connect(sci: Sci): void {
    [this.uart, this.listensSince] = [sci, this.clock.now];
    this.offerKey();
  }

  private get wait(): number {
    const ready = Math.min(
      Math.max(this.lastOutput, this.listensSince) + PAUSE,
      this.listensSince + LONGEST_WAIT,
    );
    return this.uart?.receivesByInterrupt ? Math.max(0, ready - this.clock.now) : 0;
  }

  private offerKey(): void {
    if (this.keys.length === 0 || !this.uart?.canReceive || this.typing.isRunning) return;
    this.typing.start(this.wait || this.uart.characterTime, () => {
      const key = this.wait === 0 && this.uart?.canReceive ? this.keys.shift() : undefined;
      if (key === undefined) {
        this.offerKey();
        return;
      }
      this.listensSince = Number.NEGATIVE_INFINITY;
      this.uart?.receive(key);
    });
  }
}
