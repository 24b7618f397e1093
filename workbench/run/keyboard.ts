import { concatBytes } from '../../base/bytes.js';

const LINE_FEED = 0x0a;

/** What has been typed. It is all kept until `forget`, so that a run which starts again gets the same keys. */
export class Keyboard {
  /** No more will be typed. */
  hasEnded = false;
  private typed: Uint8Array = new Uint8Array();
  private taken = 0;

  /** How many bytes have not been taken. */
  get waiting(): number {
    return this.typed.length - this.taken;
  }

  get isEmpty(): boolean {
    return this.waiting === 0;
  }

  type(keys: Uint8Array): void {
    this.typed = concatBytes([this.typed, keys]);
  }

  /** Up to the end of a line, since a menu takes all that has come as one answer. */
  takeLine(most = Number.POSITIVE_INFINITY): Uint8Array {
    const rest = this.typed.subarray(this.taken, this.taken + most);
    const line = rest.subarray(0, rest.indexOf(LINE_FEED) + 1 || rest.length);
    this.taken += line.length;
    return line;
  }

  rewind(): void {
    this.taken = 0;
  }

  forget(): void {
    this.typed = this.typed.subarray(this.taken);
    this.taken = 0;
  }
}
