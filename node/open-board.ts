import { Board, type BoardOptions, sensorFor } from '../emulator/board.js';
import { createSensor } from '../sensors/catalogue.js';
import { DescribedSensor } from '../sensors/models/described.js';
import type { Sensor } from '../sensors/sensor.js';
import { encodeScene, type ImageSource, loadFootage, VideoScene } from './files/footage.js';

/** A board's options, with the names of files allowed. */
export interface OpenOptions extends Omit<BoardOptions, 'footage'> {
  /** Several are shown in turn. Default: the test card. */
  readonly image?: ImageSource | readonly ImageSource[] | undefined;
  /** @internal In place of `image`: footage that is loaded already. */
  readonly footage?: BoardOptions['footage'];
}

/** A moving scene is sent as this many different JPEG frames, over and over. A video can have more. */
const JPEG_FRAMES = 30;

export const isSensorFile = (nameOrPath: string): boolean => /[./\\]/.test(nameOrPath);

/** A built-in sensor by name, or one from a description file. */
export async function loadSensor(nameOrPath: string): Promise<Sensor> {
  if (!isSensorFile(nameOrPath)) return createSensor(nameOrPath);
  const { readSensorFile } = await import('./files/sensor-file.js');
  return new DescribedSensor(readSensorFile(nameOrPath));
}

/** Makes a board: reads the images and the sensor's description, and waits for any workers to start. */
export async function openBoard(
  options: OpenOptions & { readonly frames?: number | undefined } = {},
): Promise<Board> {
  const named = typeof options.sensor === 'string' ? await loadSensor(options.sensor) : options.sensor;
  const sensor = sensorFor({ sensor: named, signal: options.signal });
  const signal = sensor.signal();
  let footage = options.footage ?? (await loadFootage(options.image));
  if (signal.code.encoding.kind === 'jpeg' && 'paint' in footage) {
    const wanted = footage instanceof VideoScene ? (options.frames ?? 1) : [options.image].flat().length;
    footage = await encodeScene(footage, signal, Math.max(JPEG_FRAMES, wanted));
  }
  const board = new Board({ ...options, sensor, signal: undefined, footage });
  await board.runner.ready();
  return board;
}
