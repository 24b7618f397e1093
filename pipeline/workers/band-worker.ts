import { bindKernels } from '../kernels.js';
import { JobBoard } from './job-board.js';

/** One piscina task: a spell of watching the job board. */
export interface WorkerShift {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly scratch: number;
  readonly board: SharedArrayBuffer;
  readonly idleMs: number;
}

export default function workShift({ module, memory, scratch, board, idleMs }: WorkerShift): void {
  new JobBoard(board).workShift(bindKernels(module, memory, scratch), idleMs);
}
