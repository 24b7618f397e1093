import plain from '#kernels/plain';
import relaxed from '#kernels/relaxed';
import type { Platform } from './platform.js';

/** A page that is opened from a file may not share memory between threads, so every job runs where it is called. */
export const platform: Platform = {
  compileKernels: (flavour) => new WebAssembly.Module({ plain, relaxed }[flavour]),
  spareCores: () => 0,
};
