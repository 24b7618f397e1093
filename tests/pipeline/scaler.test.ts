import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arena } from '../../pipeline/arena.js';
import { bindKernels, kernelCall } from '../../pipeline/kernels.js';
import { platform } from '../../pipeline/platform/node.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { pixelsNeeded, samplesNeeded, scaledLength } from '../../pipeline/scale.js';
import { allocateScratch, WorkerPool } from '../../pipeline/workers/pool.js';

const PLANE = 1 << 20;
const source = arena.allocate(4 * PLANE);
const target = arena.allocate(2 * PLANE);
const simd = new PixelRunner({ workers: 0 });
const plainKernels = bindKernels(platform.compileKernels('plain'), arena.memory, allocateScratch());
const plainSimd = { run: (job) => plainKernels(kernelCall(job), job.first, job.end) };
const reference = new PixelRunner({ scaler: 'reference' });

function fillWithNoise() {
  const bytes = arena.view(source);
  for (let i = 0, state = 1; i < bytes.length; i++) {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    // Plenty of 0 and 255, where a lane would overflow if it could.
    bytes[i] = [0, 255][(state >>> 12) % 8] ?? state >>> 24;
  }
}

/** Both planes, with whatever the job must leave alone around them. */
function output(runner, job) {
  const used = (job.end + 1) * job.targetStride + 64;
  const planes = [0, PLANE].map((start) =>
    arena
      .view(target)
      .subarray(start, start + used)
      .fill(0xa5),
  );
  runner.run({ target: target.address + 32, chromaTarget: target.address + PLANE + 32, ...job });
  return planes.map((plane) => Buffer.from(plane));
}

function expectSame(actual, expected) {
  expect(Buffer.concat(actual).equals(Buffer.concat(expected))).toBe(true);
}

describe.each([
  ['SIMD', simd],
  ['reference', reference],
])('the %s scaler gives the values worked out on paper', (_, runner) => {
  /** Rows of UYVY bytes in; rows of luma and of chroma out. */
  function scale(rows, settings, outputWidth, lines) {
    arena.view(source).set(rows.flat());
    const shape = {
      width: rows[0].length / 2,
      height: rows.length,
      sourceStride: rows[0].length,
      targetStride: outputWidth,
    };
    const plain = {
      kind: 'image',
      first: 0,
      order: 'UYVY',
      lowPass: false,
      horizontalScale: 0,
      verticalScale: 0,
      halveChroma: false,
      swap: 0,
    };
    const planes = output(runner, {
      ...plain,
      ...shape,
      ...settings,
      source: source.address,
      outputWidth,
      end: lines,
    });
    return planes.map((plane) => [...plane.subarray(32, 32 + outputWidth * lines)]);
  }
  const greyRow = (luma) => luma.flatMap((y) => [128, y]);

  test('by 1.5, every other output lies half way and rounds up', () => {
    // 10 + (21 - 10) / 2 = 15.5 and 200 + (101 - 200) / 2 = 150.5
    expect(scale([greyRow([0, 10, 21, 30, 200, 101, 7, 9])], { horizontalScale: 0x1800 }, 4, 1)[0]).toEqual([
      0, 16, 30, 151,
    ]);
  });

  test('by 2.5, pairs are averaged and then interpolated in steps of 1.25', () => {
    // The means are 2, 15, 100, 255, 41, 7. Then 15 + 85 / 4 = 36.25, 100 + 155 / 2 = 177.5, 255 - 214 x 3 / 4 = 94.5.
    const row = greyRow([1, 2, 10, 20, 100, 100, 255, 254, 40, 41, 7, 7]);
    expect(scale([row], { horizontalScale: 0x2800 }, 4, 1)[0]).toEqual([2, 36, 178, 95]);
  });

  test('the vertical stage comes first, with 8-bit values in between', () => {
    // Columns first: (1 + 0 + 1) >> 1 = 1 and 0, then 1. Rows first would give the same for the left block but not for
    // the right: its columns give 1 and 2, then 2, whereas its rows give 0 and 2, then 1.
    const rows = [greyRow([1, 0, 0, 0]), greyRow([0, 0, 1, 3])];
    expect(scale(rows, { horizontalScale: 0x2000, verticalScale: 0x2000 }, 2, 1)[0]).toEqual([1, 2]);
  });

  test('a mean that runs past the last line repeats it', () => {
    // Seven lines by 4: (1 + 2 + 3 + 4 + 2) >> 2 = 3 and (10 + 20 + 90 + 90 + 2) >> 2 = 53.
    const rows = [1, 2, 3, 4, 10, 20, 90].map((y) => greyRow([y, y]));
    expect(scale(rows, { verticalScale: 0x4000 }, 2, 2)[0]).toEqual([3, 3, 53, 53]);
  });

  test('Cb and Cr are scaled apart, at half width', () => {
    const row = [10, 0, 200, 0, 21, 0, 100, 0, 50, 0, 0, 0, 60, 0, 255, 0];
    expect(scale([row], { horizontalScale: 0x2000 }, 4, 1)[1]).toEqual([16, 150, 55, 128]);
  });

  test('the low-pass filter repeats the first sample and lags by one', () => {
    expect(scale([greyRow([8, 100, 0, 0])], { lowPass: true }, 4, 1)[0]).toEqual([8, 31, 52, 25]);
  });
});

const scale = fc.oneof(
  fc.constantFrom(0, 0x1000, 0x2000, 0x4000, 0x8000, 0xfff8),
  // Halves and quarters have kernels of their own, and 0x1aa8 is the last scale that is made in one pass.
  fc.constantFrom(0x1400, 0x1800, 0x1aa8, 0x1ab0, 0x2800, 0x3800, 0x5000),
  fc.integer({ min: 0x200, max: 0x400 }).map((steps) => 8 * steps),
  fc.integer({ min: 0x200, max: 0x1fff }).map((steps) => 8 * steps),
);

const imageJobs = (pairs, lines) =>
  fc
    .record({
      width: fc.integer(pairs).map((count) => 2 * count),
      height: fc.integer(lines),
      offset: fc.nat(99),
      padding: fc.nat(9),
      clipped: fc.constantFrom(0, 0, 2, 4, 10, 16),
      order: fc.constantFrom('UYVY', 'VYUY', 'YUYV', 'YVYU'),
      lowPass: fc.boolean(),
      halveChroma: fc.boolean(),
      swap: fc.nat(7),
      horizontalScale: scale,
      verticalScale: scale,
    })
    .map(({ offset, padding, clipped, ...job }) => {
      const outputWidth = (scaledLength(job.width, job.horizontalScale) & ~1) - clipped;
      const end = scaledLength(job.height, job.verticalScale);
      const strides = { sourceStride: 2 * job.width + padding, targetStride: outputWidth + padding };
      return {
        ...job,
        ...strides,
        kind: 'image',
        source: source.address + offset,
        outputWidth,
        first: 0,
        end,
      };
    })
    .filter(({ outputWidth, end }) => outputWidth > 0 && end > 0);

test('relaxed SIMD is to be had on this Node', () => {
  expect(platform.compileKernels('relaxed')).toBeInstanceOf(WebAssembly.Module);
});

describe('on noise', () => {
  const small = imageJobs({ min: 1, max: 200 }, { min: 1, max: 40 });

  test('SIMD equals the reference for any window, scale, order, swap and chroma format', () => {
    fillWithNoise();
    fc.assert(
      fc.property(small, (job) => expectSame(output(simd, job), output(reference, job))),
      { numRuns: 1500 },
    );
  });

  test('and on unscaled lines without gaps, which it takes as one', () => {
    fillWithNoise();
    const gapless = fc.tuple(small, fc.integer({ min: 1, max: 9 })).map(([job, blocks]) => ({
      ...job,
      horizontalScale: 0,
      verticalScale: 0,
      lowPass: false,
      halveChroma: false,
      width: 16 * blocks,
      outputWidth: 16 * blocks,
      sourceStride: 32 * blocks,
      targetStride: 16 * blocks,
      first: job.height >> 2,
      end: job.height,
    }));
    fc.assert(fc.property(gapless, (job) => expectSame(output(simd, job), output(reference, job))));
  });

  test('so does the plain SIMD that stands in where relaxed SIMD is missing', () => {
    fillWithNoise();
    fc.assert(fc.property(small, (job) => expectSame(output(plainSimd, job), output(reference, job))));
  });

  test('SIMD equals the reference on the longest lines that CAPWR allows', () => {
    fillWithNoise();
    const long = imageJobs({ min: 4000, max: 4095 }, { min: 1, max: 20 }).map((job) => ({
      ...job,
      outputWidth: Math.min(job.outputWidth, 4092),
    }));
    fc.assert(
      fc.property(long, (job) => expectSame(output(simd, job), output(reference, job))),
      { numRuns: 30 },
    );
  });

  test('the output depends on no input beyond what the size arithmetic says it needs', () => {
    fillWithNoise();
    const property = fc.property(small, (job) => {
      const width = pixelsNeeded(job.width, job.horizontalScale, job.outputWidth);
      const height = samplesNeeded(job.height, job.verticalScale, job.end);
      expectSame(output(reference, { ...job, width, height }), output(reference, job));
    });
    fc.assert(property);
  });

  test('SIMD fetches as the reference does, for any length and swap', () => {
    fillWithNoise();
    const property = fc.property(fc.integer({ min: 1, max: 300 }), fc.nat(7), (lineBytes, swap) => {
      const job = {
        kind: 'fetch',
        first: 1,
        end: 4,
        source: source.address + 3,
        sourceStride: 301,
        targetStride: 310,
        lineBytes,
        swap,
      };
      expectSame(output(simd, job), output(reference, job));
    });
    fc.assert(property);
  });

  test.each([1, 2])('%i workers give the same bytes as none', async (workers) => {
    fillWithNoise();
    // The runner would stop at the spare cores of this machine.
    const runner = Object.assign(new PixelRunner({ workers }), { pool: WorkerPool.ofSize(workers) });
    const property = fc.asyncProperty(
      imageJobs({ min: 400, max: 600 }, { min: 600, max: 800 }),
      async (job) => {
        const expected = output(simd, job);
        await runner.ready();
        expectSame(output(runner, job), expected);
      },
    );
    // A worker gets a band only if it is quick enough, which on a busy machine can take several tries.
    do await fc.assert(property, { numRuns: 40 });
    while (WorkerPool.ofSize(workers).bandsByWorkers === 0);
  });
});
