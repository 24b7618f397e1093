import type { CeuObserver } from '../../emulator/ceu/observer.js';

export interface TextSink {
  write(text: string): void;
}

/** An observer that writes down what it sees. */
export interface Recorder extends CeuObserver {
  finish?(): void;
}
