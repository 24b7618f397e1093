import { CeuError } from '../../base/errors.js';
import { checkOptions, type Given, option, redescribed } from '../../base/options.js';
import { callback } from '../../base/values.js';
import { CAMERA_OPTIONS } from '../../emulator/board-options.js';
import type { Size } from '../../pipeline/geometry.js';
import { PixelRunner, RUNNER_OPTIONS } from '../../pipeline/runner.js';
import { CALL_OPTIONS } from '../../workbench/request.js';
import { type Contender, race, timed, timedAsync } from './timing.js';
import { STANDARD_CASES, Workload } from './workload.js';

export const BENCH_OPTIONS = {
  signal: redescribed(CAMERA_OPTIONS.signal, 'one case of your own, in place of the six standard ones'),
  size: redescribed(CALL_OPTIONS.size, "the size to scale it to (default: the signal's)"),
  format: redescribed(CALL_OPTIONS.format, 'the pixel format (default: NV16 for YCbCr)'),
  workers: redescribed(RUNNER_OPTIONS.workers, 'threads that help the SIMD scaler (default: 0)'),
  onCase: option(undefined, callback<(name: string) => void>(), 'called as each case starts'),
};

export type BenchOptions = Given<typeof BENCH_OPTIONS>;

type Scalers = 'simd' | 'reference' | 'sharp';

export interface BenchResult {
  readonly name: string;
  /** The best time of one frame, in milliseconds. */
  readonly ms: Record<Scalers, number>;
  readonly medianMs: Record<Scalers, number>;
}

const ROUNDS = 5;
const TURN_MS = 40;

/** sharp on one thread, with the same number of samples in and out. It gets its planes split already. */
async function sharpContender(workload: Workload): Promise<Contender> {
  const { default: sharp } = await import('sharp');
  sharp.concurrency(1);
  sharp.cache(false);
  const { input, output, job, halveChroma } = workload;
  const bytes = workload.inputBytes();
  const half = (size: Size, down: boolean): Size => ({
    width: size.width >> 1,
    height: size.height >> Number(down),
  });
  const chroma = [half(input, false), half(output, halveChroma)] as const;
  const planes =
    job.kind === 'image' ? [[input, output] as const, chroma, chroma] : [[input, output] as const];
  return timedAsync(async () => {
    for (const [{ width, height }, to] of planes) {
      await sharp(bytes.subarray(0, width * height), { raw: { width, height, channels: 1 } })
        .resize(to.width, to.height, { kernel: 'linear', fit: 'fill' })
        .toColourspace('b-w')
        .raw()
        .toBuffer();
    }
  });
}

export async function scalerContenders(
  workload: Workload,
  workers: number,
): Promise<Record<Scalers, Contender>> {
  const simd = new PixelRunner({ workers });
  const reference = new PixelRunner({ scaler: 'reference' });
  if (Buffer.compare(workload.outputOf(simd), workload.outputOf(reference)) !== 0)
    throw new Error(`the two scalers differ at ${workload.name}, so their times would mean nothing`);
  const runSimd = timed(() => simd.run(workload.job));
  return {
    // Workers go off shift while the others have their turns.
    simd: workers === 0 ? runSimd : () => simd.ready().then(runSimd),
    reference: timed(() => reference.run(workload.job)),
    sharp: await sharpContender(workload),
  };
}

/** Times the job that a real capture gives the scaler, on noise. */
export async function benchScaler(options?: BenchOptions): Promise<BenchResult[]> {
  const { signal, size, format, workers = 0, onCase } = checkOptions('benchScaler', BENCH_OPTIONS, options);
  if (signal === undefined && size !== undefined)
    throw new CeuError('a size needs a signal to scale from, such as --signal 1280x960:UYVY');
  const cases = signal === undefined ? STANDARD_CASES : [{ signal, size, format: undefined }];
  const results: BenchResult[] = [];
  for (const benchCase of cases) {
    const planar = /:(UYVY|VYUY|YUYV|YVYU)/i.test(benchCase.signal);
    const workload = new Workload({ ...benchCase, format: format ?? (planar ? 'NV16' : undefined) });
    onCase?.(workload.name);
    const { best, median } = await race(await scalerContenders(workload, workers), ROUNDS, TURN_MS);
    results.push({ name: workload.name, ms: best, medianMs: median });
    workload.close();
  }
  return results;
}
