import { randomFillSync } from 'node:crypto';
import { CeuError } from '../../base/errors.js';
import { checkOptions } from '../../base/options.js';
import { Board } from '../../emulator/board.js';
import { arena } from '../../pipeline/arena.js';
import { formatSize, type Size } from '../../pipeline/geometry.js';
import type { Job, JobRunner } from '../../pipeline/jobs.js';
import { parseSignal, type Signal } from '../../sensors/bus/signal.js';
import { negotiate } from '../../workbench/negotiate.js';
import { CALL_OPTIONS } from '../../workbench/request.js';

export interface BenchCase {
  readonly signal: string;
  readonly size?: Size | string | undefined;
  readonly format?: string | undefined;
}

export const STANDARD_CASES: readonly BenchCase[] = [
  ['640x480', '400x300'],
  ['1280x720', '640x360'],
  ['1280x960', '352x288'],
  ['1600x1200', '640x480'],
  ['1920x1080', '1280x720'],
  ['2560x1920', '640x480'],
].map(([input, size]) => ({ signal: `${input}:UYVY`, size, format: 'NV16' }));

export const noiseFrame = ({ width, height, code }: Signal): Uint8Array =>
  randomFillSync(new Uint8Array(width * height * code.encoding.bytes));

/** One frame of noise, captured by the driver. The job that the CEU made of it is kept, to be run again and again. */
export class Workload {
  readonly name: string;
  readonly input: Size;
  readonly output: Size;
  readonly job: Job;
  readonly halveChroma: boolean;
  private readonly board: Board;

  constructor({ signal, size, format }: BenchCase) {
    const input = parseSignal(signal);
    if (input.fields || input.code.encoding.kind === 'jpeg')
      throw new CeuError('only a progressive signal of pixels can be timed');
    this.board = new Board({ signal, footage: { raw: noiseFrame(input) }, workers: 0 });
    const { driver } = negotiate(this.board, checkOptions('a case', CALL_OPTIONS, { size, format }));
    driver.requestBuffers(1);
    driver.queueBuffer(0);
    driver.streamOn();
    driver.dequeueBuffer();

    const { lastJob } = this.board.runner;
    if (!lastJob) throw new Error('the capture ran no job');
    this.job = lastJob;
    this.input = input;
    this.output = driver.configuration.output;
    this.halveChroma = lastJob.kind === 'image' && lastJob.halveChroma;
    this.name = `${formatSize(input)}->${formatSize(this.output)}`;
  }

  /** A copy of the input, outside shared memory. */
  inputBytes(): Uint8Array {
    return new Uint8Array(
      arena.view({ address: this.job.source, length: this.job.sourceStride * this.input.height }),
    );
  }

  /** What a runner writes for the job, plane after plane. */
  outputOf(runner: JobRunner): Uint8Array {
    const { job } = this;
    const plane = (address: number, lines: number): Uint8Array =>
      arena.view({ address, length: lines * job.targetStride }).fill(0);
    const planes = [plane(job.target, job.end)];
    if (job.kind === 'image')
      planes.push(plane(job.chromaTarget, Math.ceil(job.end / (job.halveChroma ? 2 : 1))));
    runner.run(job);
    return Buffer.concat(planes);
  }

  close(): void {
    this.board.close();
  }
}
