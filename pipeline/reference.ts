/** The pixel stages of the CEU, written to be read. The SIMD kernels must give the same bytes. */
import type { FetchJob, ImageJob } from './jobs.js';
import { FRACTION_BITS, predivisor, UNITY } from './scale.js';

/** Samples by index. */
type Samples = (index: number) => number;

/** Output sample `j` of one axis of the scaler, from `count` input samples. */
function scaled(s: Samples, count: number, scale: number, j: number): number {
  if (scale === 0) return s(j);
  const P = predivisor(scale);
  const position = (j * scale) / P;
  const i = position >> FRACTION_BITS;
  const f = position % UNITY;
  const near = mean(s, count, i * P, P);
  const far = mean(s, count, (i + 1) * P, P);
  return near + (((far - near) * f + UNITY / 2) >> FRACTION_BITS);
}

/** The rounded mean of `P` samples. An index past the end reads the last sample. */
function mean(s: Samples, count: number, start: number, P: number): number {
  let sum = P >> 1;
  for (let index = start; index < start + P; index++) sum += s(Math.min(index, count - 1));
  return Math.floor(sum / P);
}

function lowPassed(y: Samples, x: number): number {
  return (y(Math.max(x - 2, 0)) + 2 * y(Math.max(x - 1, 0)) + y(x) + 2) >> 2;
}

/** Line `line` of one scaled component: vertically first, then horizontally. */
function scaledLine(
  job: ImageJob,
  plane: (x: number, y: number) => number,
  width: number,
  line: number,
): Samples {
  const row = new Uint8Array(width);
  for (let x = 0; x < width; x++) row[x] = scaled((y) => plane(x, y), job.height, job.verticalScale, line);
  const s: Samples = (x) => row[x] ?? 0;
  return (x) => scaled(s, width, job.horizontalScale, x);
}

/** Stores a line through the byte swap. A last, partial group is padded with zeros first. */
function storeLine(memory: Uint8Array, address: number, bytes: Samples, count: number, swap: number): void {
  for (let i = 0; i < count; i++) memory[address + i] = (i ^ swap) < count ? bytes(i ^ swap) : 0;
}

export function referenceImage(memory: Uint8Array, job: ImageJob): void {
  const component = (letter: string, step: number): ((x: number, y: number) => number) => {
    const start = job.source + job.order.indexOf(letter);
    return (x, y) => memory[start + y * job.sourceStride + x * step] ?? 0;
  };
  const [rawLuma, blue, red] = [component('Y', 2), component('U', 4), component('V', 4)];
  const luma = job.lowPass ? (x: number, y: number) => lowPassed((at) => rawLuma(at, y), x) : rawLuma;

  for (let line = job.first; line < job.end; line++) {
    const y = scaledLine(job, luma, job.width, line);
    storeLine(memory, job.target + line * job.targetStride, y, job.outputWidth, job.swap);

    if (job.halveChroma && line % 2 === 1) continue;
    const cb = scaledLine(job, blue, job.width / 2, line);
    const cr = scaledLine(job, red, job.width / 2, line);
    const address = job.chromaTarget + (job.halveChroma ? line / 2 : line) * job.targetStride;
    storeLine(memory, address, (i) => (i % 2 === 0 ? cb : cr)(i >> 1), job.outputWidth, job.swap);
  }
}

export function referenceFetch(memory: Uint8Array, job: FetchJob): void {
  for (let line = job.first; line < job.end; line++) {
    const start = job.source + line * job.sourceStride;
    storeLine(
      memory,
      job.target + line * job.targetStride,
      (i) => memory[start + i] ?? 0,
      job.lineBytes,
      job.swap,
    );
  }
}
