/** A board from options that may name files. */
import type { Board } from '../emulator/board.js';
import { BOARD_OPTIONS, CAMERA_OPTIONS } from '../emulator/board-options.js';
import { type Checked, checkOptions, type Given, type Option, pick } from '../pipeline/options.js';
import { createSensor } from '../sensors/catalogue.js';
import { DescribedSensor } from '../sensors/models/described.js';
import type { Sensor } from '../sensors/sensor.js';
import { FRAMES_OPTIONS } from '../workbench/capture.js';
import { buildBoard, type SetUp } from '../workbench/set-up.js';
import { codecs } from './codecs.js';
import { IMAGE_OPTIONS, type Path, path } from './file-options.js';
import { loadFootage, VideoScene } from './files/footage.js';

const sensor: Option<Path | Sensor, string | Sensor> = {
  ...CAMERA_OPTIONS.sensor,
  read: (given) => (given instanceof URL ? path.read(given) : CAMERA_OPTIONS.sensor.read(given)),
};

export const OPEN_OPTIONS = { ...IMAGE_OPTIONS, ...BOARD_OPTIONS, sensor };

export type OpenOptions = Given<typeof OPEN_OPTIONS>;
export type OpenSettings = Checked<typeof OPEN_OPTIONS>;

export const isSensorFile = (nameOrPath: string): boolean => /[./\\]/.test(nameOrPath);

/** The files that a board is made from, which no output may replace. */
export const boardInputs = ({ image = [], sensor }: OpenSettings): string[] => [
  ...image.filter((source) => typeof source === 'string'),
  ...(typeof sensor === 'string' && isSensorFile(sensor) ? [sensor] : []),
];

/** A built-in sensor by name, or one from a description file. */
export async function loadSensor(nameOrPath: string): Promise<Sensor> {
  if (!isSensorFile(nameOrPath)) return createSensor(nameOrPath);
  const { readSensorFile } = await import('./files/sensor-file.js');
  return new DescribedSensor(readSensorFile(nameOrPath));
}

/** Reads the images and the sensor's description. `frames` is how many of a video will be captured. */
export async function loadSetUp(settings: OpenSettings, frames = 1): Promise<SetUp> {
  const sensor = typeof settings.sensor === 'string' ? await loadSensor(settings.sensor) : settings.sensor;
  const footage = settings.footage ?? (await loadFootage(settings.image));
  return {
    board: { ...pick(BOARD_OPTIONS, settings), sensor, footage },
    codecs,
    jpegFrames: footage instanceof VideoScene ? frames : settings.image?.length,
  };
}

/** Makes a board, and waits for any workers to start. */
export async function openBoard(options?: OpenOptions & Given<typeof FRAMES_OPTIONS>): Promise<Board> {
  const settings = checkOptions('openBoard', { ...OPEN_OPTIONS, ...FRAMES_OPTIONS }, options);
  return buildBoard(await loadSetUp(settings, settings.frames));
}
