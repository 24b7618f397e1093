/** The boundary to the SIMD kernels of `assembly/`. */
import { platform } from '#platform';
import { COMPONENT_ORDERS, type Job } from './jobs.js';

/** The private working space that each thread's kernels need, zeroed. `assembly/scratch.ts` lays it out. */
export const SCRATCH_BYTES = 1 << 20;

const KERNEL_NAMES = ['image', 'fetch', 'resample'] as const;

/** A job as integers, which can cross to a worker through shared memory: the kernel, then its arguments. */
export type KernelCall = readonly number[];

/** Runs output lines `first` up to `end` of a call on this thread. */
export type Kernels = (call: KernelCall, first: number, end: number) => void;

export function kernelCall(job: Job): KernelCall {
  const common = [KERNEL_NAMES.indexOf(job.kind), job.source, job.sourceStride, job.target, job.targetStride];
  switch (job.kind) {
    case 'image':
      return [
        ...common,
        job.chromaTarget,
        job.width,
        job.height,
        COMPONENT_ORDERS.indexOf(job.order),
        Number(job.lowPass),
        job.horizontalScale,
        job.verticalScale,
        job.outputWidth,
        Number(job.halveChroma),
        job.swap,
      ];
    case 'fetch':
      return [...common, job.lineBytes, job.swap];
    case 'resample': {
      const order = job.order === 'RGBA' ? -1 : COMPONENT_ORDERS.indexOf(job.order);
      return [
        ...common,
        job.width,
        job.outputWidth,
        job.firstColumn,
        job.endColumn,
        job.columnFilter,
        job.rowFilter,
        order,
      ];
    }
  }
}

let compiled: WebAssembly.Module | undefined;

export function kernelModule(): WebAssembly.Module {
  try {
    compiled ??= platform.compileKernels('relaxed');
  } catch {
    compiled = platform.compileKernels('plain');
  }
  return compiled;
}

export function bindKernels(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  scratch: number,
): Kernels {
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  const entry = (name: string) => exports[name] as (...words: number[]) => void;
  entry('useScratch')(scratch);
  const kernels = KERNEL_NAMES.map(entry);
  return ([kernel = 0, ...words], first, end) => kernels[kernel]?.(first, end, ...words);
}
