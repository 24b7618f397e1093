/** The board that a job runs on. */
import { Board, sensorFor } from '../emulator/board.js';
import type { BoardSettings } from '../emulator/board-options.js';
import type { Size } from '../pipeline/geometry.js';
import { PixelRunner } from '../pipeline/runner.js';
import { type Scene, scenePicture } from '../pipeline/scene.js';
import type { Footage } from '../sensors/bus/footage.js';
import { filledToWords } from '../sensors/bus/jpeg-framing.js';
import { DEFAULT_PATTERN, patternScene } from '../test-images/patterns.js';
import type { Codecs } from './codecs.js';

/** Runs a job on a board that nothing has happened on yet, and so can observe or record all of it. */
export type Supervisor = <Result>(board: Board, job: () => Promise<Result>) => Promise<Result>;

export interface SetUp {
  readonly board: BoardSettings;
  readonly codecs: Codecs;
  /** How many different frames a JPEG sensor has to send, if that is more than usual. */
  readonly jpegFrames?: number | undefined;
  readonly supervise?: Supervisor | undefined;
}

/** A moving scene is sent as this many different JPEG frames, over and over. */
const USUAL_JPEG_FRAMES = 30;

/** What a JPEG sensor sends: the frames of a scene up to where it repeats. */
async function encodeScene(scene: Scene, size: Size, { codecs, jpegFrames = 0 }: SetUp): Promise<Footage> {
  const runner = new PixelRunner({ workers: 0 });
  const most = Math.max(USUAL_JPEG_FRAMES, jpegFrames);
  const streams: Uint8Array[] = [];
  do streams.push(filledToWords(await codecs.encodeJpeg(scenePicture(scene, size, streams.length, runner))));
  while (streams.length < most && scene.momentAt(streams.length) !== scene.momentAt(0));
  return { streams };
}

/** Makes the board, and waits for any workers to start. The caller closes it. */
export async function buildBoard(setUp: SetUp): Promise<Board> {
  const sensor = sensorFor(setUp.board);
  const signal = sensor.signal();
  let { footage = patternScene(DEFAULT_PATTERN) } = setUp.board;
  if (signal.code.encoding.kind === 'jpeg' && !sensor.followsRegisters && 'paint' in footage)
    footage = await encodeScene(footage, signal, setUp);
  const board = new Board({
    ...setUp.board,
    sensor,
    signal: undefined,
    sensorInit: undefined,
    xclk: undefined,
    footage,
  });
  await board.runner.ready();
  return board;
}

/** Runs a job on a new board, and closes it. */
export async function withBoard<Result>(
  setUp: SetUp,
  job: (board: Board) => Promise<Result>,
): Promise<Result> {
  const board = await buildBoard(setUp);
  try {
    return await (setUp.supervise ? setUp.supervise(board, () => job(board)) : job(board));
  } finally {
    board.close();
  }
}
