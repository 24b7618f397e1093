import type { Checked } from '../base/options.js';
import type { Board } from '../emulator/board.js';
import { IoctlError } from '../sensors/ioctl-error.js';
import type { Recorder } from '../workbench/recorders/recorder.js';
import { TraceRecorder } from '../workbench/recorders/trace.js';
import { VcdRecorder } from '../workbench/recorders/vcd.js';
import type { RECORDING_OPTIONS } from './file-options.js';
import { OutputFile } from './files/output.js';

/** The trace and the waveform of a board, from now on. The files appear only if they are kept. */
export class Recordings {
  private readonly open: { readonly file: OutputFile; readonly recorder: Recorder }[] = [];

  constructor(
    private readonly board: Board,
    { trace, vcd }: Checked<typeof RECORDING_OPTIONS>,
  ) {
    try {
      if (trace !== undefined) this.start(trace, TraceRecorder);
      if (vcd !== undefined) this.start(vcd, VcdRecorder);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  keep(): void {
    for (const { file, recorder } of this.open) {
      recorder.finish?.();
      file.commit();
    }
  }

  close(): void {
    for (const { file, recorder } of this.open) {
      this.board.stopObserving(recorder);
      file.discard();
    }
  }

  private start(path: string, Kind: new (board: Board, file: OutputFile) => Recorder): void {
    const file = new OutputFile(path);
    const recorder = new Kind(this.board, file);
    this.open.push({ file, recorder });
    this.board.observe(recorder);
  }
}

/** Records what happens on a board during `run`. The files appear if it succeeds, or gives up on a wait. */
export async function withRecorders<T>(
  board: Board,
  options: Checked<typeof RECORDING_OPTIONS>,
  run: () => Promise<T>,
): Promise<T> {
  const recordings = new Recordings(board, options);
  try {
    const result = await run();
    recordings.keep();
    return result;
  } catch (error) {
    if (error instanceof IoctlError && error.errno === 'ETIMEDOUT') recordings.keep();
    throw error;
  } finally {
    recordings.close();
  }
}
