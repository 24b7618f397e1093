// The SIMD kernels, in AssemblyScript. Those of jobs take a range of output lines, then the words of `kernelCall`.
// Hot loops test at their foot: V8 hoists constants only out of a loop that is sure to run.
export { fetch } from './fetch';
export { image } from './image';
export { addAlpha, compareLine, subtractLine, ycbcrLine } from './pictures';
export { resample } from './resample';
export { useScratch } from './scratch';
