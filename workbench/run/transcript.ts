/** The console's text. */

/** In characters. A firmware may print without end, so only this much is kept of the start, and of the end. */
const KEPT = 2 ** 19;
/** In characters: text is not held back beyond this. */
const MOST_HELD = 2 ** 16;

/**
 * While the sensor is in doubt the run may start again, so what it prints from the first I²C transfer on is held
 * back. What came before is the same with every sensor, and is not passed on twice.
 */
export class Transcript {
  /** Text that has not been passed on yet. */
  private pending = '';
  private head = '';
  private tail = '';
  private omitted = 0;
  private decoder = new TextDecoder();
  /** Of this start of the run: how many characters it has printed, and how many of them any start would. */
  private printed = 0;
  private common: number | undefined;
  /** How many characters an earlier start has passed on already. */
  private repeated = 0;
  private isHolding = false;

  constructor(private readonly listener: ((text: string) => void) | undefined) {}

  get text(): string {
    const omitted = this.omitted + Math.max(0, this.tail.length - KEPT);
    const gap = omitted > 0 ? `\n[${omitted} characters are left out]\n` : '';
    return this.head + gap + this.tail.slice(-KEPT);
  }

  /** It should be flushed before the firmware runs on. */
  get isFull(): boolean {
    return this.pending.length >= MOST_HELD;
  }

  print(bytes: Uint8Array): void {
    // A browser decodes nothing that lies in shared memory.
    const text = this.decoder.decode(bytes.slice(), { stream: true });
    this.pending += text.slice(Math.max(0, this.repeated - this.printed));
    this.printed += text.length;
  }

  /** From here on, the text may depend on the sensor. */
  hold(): void {
    if (this.common !== undefined) return;
    this.flush();
    this.common = this.printed;
    this.isHolding = true;
  }

  release(): void {
    this.isHolding = false;
  }

  /** `notice` parts the two starts, if text of the first has got out. */
  restart(notice: string): void {
    const hasLeaked = this.common !== undefined && this.printed - this.pending.length > this.common;
    if (this.common !== undefined) this.pending = hasLeaked ? `${this.pending}\n[${notice}]\n` : '';
    this.release();
    this.flush();
    this.repeated = Math.max(this.repeated, this.common ?? this.printed);
    [this.printed, this.common, this.decoder] = [0, undefined, new TextDecoder()];
  }

  flush(): void {
    if (this.pending === '' || (this.isHolding && !this.isFull)) return;
    const text = this.pending;
    this.pending = '';
    const room = KEPT - this.head.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    if (this.tail.length > 2 * KEPT) {
      this.omitted += this.tail.length - KEPT;
      this.tail = this.tail.slice(-KEPT);
    }
    this.listener?.(text);
  }
}
