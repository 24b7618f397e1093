// The SIMD kernels, in AssemblyScript. Each takes a range of output lines, then the words of `kernelCall`.
export { fetch } from './fetch';
export { image } from './image';
export { resample } from './resample';
export { useScratch } from './scratch';
