import { CeuError } from '../../base/errors.js';
import type { KernelCall, Kernels } from '../kernels.js';

// The words of the board. UNCLAIMED and UNFINISHED count bands.
const UNCLAIMED = 0;
const UNFINISHED = 1;
const POSTS = 2;
const DISMISSALS = 3;
const FAILED = 4;
const WORKERS_ON_SHIFT = 5;
const BANDS_BY_WORKERS = 6;
/** The poster works from the top and workers from the bottom, so lines tend to stay in one core's cache. */
const TAKEN_FROM_TOP = 7;
const TAKEN_FROM_BOTTOM = 8;
/** The first line, the number of lines, the number of bands and the length of the call. */
const JOB = 9;
const CALL = JOB + 4;
const WORDS = 32;

/** A band takes milliseconds. A worker that holds one for this long is dead. */
const PATIENCE_MS = 20_000;
/** Waking a sleeping thread can take longer than a band, so a waiter first spins for this long. */
const SPIN_MS = 0.2;

/**
 * One job at a time, in shared memory, cut into bands of lines that any thread may claim. The thread that
 * posts a job works on it too, so it finishes whether or not a worker turns up, and no event loop has to turn.
 */
export class JobBoard {
  private readonly words: Int32Array;

  constructor(readonly buffer = new SharedArrayBuffer(WORDS * Int32Array.BYTES_PER_ELEMENT)) {
    this.words = new Int32Array(buffer);
  }

  get workersOnShift(): number {
    return this.load(WORKERS_ON_SHIFT);
  }

  get bandsByWorkers(): number {
    return this.load(BANDS_BY_WORKERS);
  }

  /** Posts a job and returns when all its bands are done. */
  complete(kernels: Kernels, call: KernelCall, first: number, end: number, bands: number): void {
    this.words.set([0, 0, first, end - first, bands, call.length, ...call], TAKEN_FROM_TOP);
    Atomics.store(this.words, UNFINISHED, bands);
    Atomics.store(this.words, UNCLAIMED, bands);
    this.announce();
    while (this.runBand(kernels, TAKEN_FROM_TOP));
    for (let left = this.load(UNFINISHED); left > 0; left = this.load(UNFINISHED)) {
      if (!this.awaitChange(UNFINISHED, left, PATIENCE_MS)) Atomics.store(this.words, FAILED, 1);
      if (this.load(FAILED)) break;
    }
    if (this.load(FAILED)) throw new CeuError('a worker thread died; try again with --workers 0');
  }

  /** A worker's side: takes bands until it is dismissed or the board has been empty for `idleMs`. */
  workShift(kernels: Kernels, idleMs: number): void {
    const dismissals = this.load(DISMISSALS);
    Atomics.add(this.words, WORKERS_ON_SHIFT, 1);
    let posts: number;
    do {
      posts = this.load(POSTS);
      while (this.runBand(kernels, TAKEN_FROM_BOTTOM)) Atomics.add(this.words, BANDS_BY_WORKERS, 1);
    } while (this.load(DISMISSALS) === dismissals && this.awaitChange(POSTS, posts, idleMs));
    Atomics.sub(this.words, WORKERS_ON_SHIFT, 1);
  }

  /** Ends the shifts that are under way. */
  dismiss(): void {
    Atomics.add(this.words, DISMISSALS, 1);
    this.announce();
  }

  private runBand(kernels: Kernels, counter: number): boolean {
    if (Atomics.sub(this.words, UNCLAIMED, 1) <= 0) return false;
    // The job cannot be replaced while this band is unfinished, so it is safe to read only from here on.
    const [first, lines, bands] = [this.load(JOB), this.load(JOB + 1), this.load(JOB + 2)];
    const call: number[] = [];
    for (let word = 0; word < this.load(JOB + 3); word++) call.push(this.load(CALL + word));
    const start = (band: number): number => first + Math.floor((lines * band) / bands);
    try {
      const taken = Atomics.add(this.words, counter, 1);
      const band = counter === TAKEN_FROM_TOP ? taken : bands - 1 - taken;
      kernels(call, start(band), start(band + 1));
    } catch (error) {
      Atomics.store(this.words, FAILED, 1);
      throw error;
    } finally {
      if (Atomics.sub(this.words, UNFINISHED, 1) === 1) Atomics.notify(this.words, UNFINISHED);
    }
    return true;
  }

  private announce(): void {
    Atomics.add(this.words, POSTS, 1);
    Atomics.notify(this.words, POSTS);
  }

  /** False if the word still holds `value` after `timeoutMs`. */
  private awaitChange(word: number, value: number, timeoutMs: number): boolean {
    const spinUntil = performance.now() + SPIN_MS;
    while (this.load(word) === value) {
      if (performance.now() > spinUntil)
        return Atomics.wait(this.words, word, value, timeoutMs) !== 'timed-out';
    }
    return true;
  }

  private load(word: number): number {
    return Atomics.load(this.words, word);
  }
}
