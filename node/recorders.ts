import type { Checked } from '../base/options.js';
import type { Board } from '../emulator/board.js';
import { IoctlError } from '../sensors/ioctl-error.js';
import type { Recorder } from '../workbench/recorders/recorder.js';
import { TraceRecorder } from '../workbench/recorders/trace.js';
import { VcdRecorder } from '../workbench/recorders/vcd.js';
import type { RECORDING_OPTIONS } from './file-options.js';
import { OutputFile } from './files/output.js';

/** Records what happens on a board during `run`. The files appear if it succeeds, or gives up on a wait. */
export async function withRecorders<T>(
  board: Board,
  options: Checked<typeof RECORDING_OPTIONS>,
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
