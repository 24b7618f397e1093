import type { Board } from '../emulator/board.js';
import type { CeuObserver } from '../emulator/ceu/observer.js';
import { IoctlError } from '../sensors/ioctl-error.js';
import { TraceRecorder } from '../workbench/recorders/trace.js';
import { VcdRecorder } from '../workbench/recorders/vcd.js';
import { OutputFile } from './files/output.js';

export interface RecordingOptions {
  /** A file for the register accesses. */
  readonly trace?: string | undefined;
  /** A file for the waveform. */
  readonly vcd?: string | undefined;
}

export interface Recorder extends CeuObserver {
  finish?(): void;
}

/** Records what happens on a board during `run`. The files appear if it succeeds, or gives up on a wait. */
export async function withRecorders<T>(
  board: Board,
  options: RecordingOptions,
  run: () => Promise<T>,
): Promise<T> {
  const recordings: { readonly file: OutputFile; readonly recorder: Recorder }[] = [];
  const record = (path: string | undefined, Kind: new (board: Board, file: OutputFile) => Recorder): void => {
    if (path === undefined) return;
    const file = new OutputFile(path);
    const recorder = new Kind(board, file);
    recordings.push({ file, recorder });
    board.observe(recorder);
  };
  const keep = (): void => {
    for (const { file, recorder } of recordings) {
      recorder.finish?.();
      file.commit();
    }
  };
  try {
    record(options.trace, TraceRecorder);
    record(options.vcd, VcdRecorder);
    const result = await run();
    keep();
    return result;
  } catch (error) {
    if (error instanceof IoctlError && error.errno === 'ETIMEDOUT') keep();
    throw error;
  } finally {
    for (const { file, recorder } of recordings) {
      board.stopObserving(recorder);
      file.discard();
    }
  }
}
