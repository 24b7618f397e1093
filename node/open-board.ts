/** A board from options that may name files. */

import { CeuError } from '../base/errors.js';
import {
  type Checked,
  checkOptions,
  type Given,
  type Option,
  option,
  pick,
  type Reader,
} from '../base/options.js';
import { listOf } from '../base/values.js';
import type { Board } from '../emulator/board.js';
import { BOARD_OPTIONS, CAMERA_OPTIONS, type InitRow, toSensorWrite } from '../emulator/board-options.js';
import { createSensor } from '../sensors/catalogue.js';
import { likelyChip } from '../sensors/chips/identify.js';
import { DescribedSensor } from '../sensors/models/described.js';
import type { SensorWrite } from '../sensors/registers/write.js';
import type { Sensor } from '../sensors/sensor.js';
import { FRAMES_OPTIONS } from '../workbench/capture.js';
import { buildBoard, type SetUp } from '../workbench/set-up.js';
import { codecs } from './codecs.js';
import { IMAGE_OPTIONS, type Path, path } from './file-options.js';
import { loadFootage, VideoScene } from './files/footage.js';
import { withHeaders } from './files/headers.js';

const sensor: Option<Path | Sensor, string | Sensor> = {
  ...CAMERA_OPTIONS.sensor,
  read: (given) => (given instanceof URL ? path.read(given) : CAMERA_OPTIONS.sensor.read(given)),
};

const tableOrRow: Reader<Path | InitRow, string | SensorWrite> = {
  read: (given) =>
    typeof given === 'string' || given instanceof URL ? path.read(given) : toSensorWrite(given),
};

const sensorInit = option(
  '--sensor-init <file[:table]>',
  listOf(tableOrRow),
  "the sensor's init table, which decides what it sends",
);

export const OPEN_OPTIONS = { ...IMAGE_OPTIONS, ...BOARD_OPTIONS, sensor, sensorInit };

export type OpenOptions = Given<typeof OPEN_OPTIONS>;
export type OpenSettings = Checked<typeof OPEN_OPTIONS>;

export const isSensorFile = (nameOrPath: string): boolean => /[./\\]/.test(nameOrPath);

/** The files that a board is made from, which no output may replace. */
export const boardInputs = ({ image = [], sensor, sensorInit = [] }: OpenSettings): string[] => [
  ...image.filter((source) => typeof source === 'string'),
  ...(typeof sensor === 'string' && isSensorFile(sensor) ? [sensor] : []),
  // The name of a table may follow the file's.
  ...sensorInit
    .flatMap((spec) => (typeof spec === 'string' ? [spec, spec.replace(/:[^:/\\]*$/, '')] : []))
    .flatMap(withHeaders),
];

/** A built-in sensor by name, or one from a description file. */
export async function loadSensor(nameOrPath: string): Promise<Sensor> {
  if (!isSensorFile(nameOrPath)) return createSensor(nameOrPath);
  const { readSensorFile } = await import('./files/sensor-file.js');
  return new DescribedSensor(readSensorFile(nameOrPath));
}

/** For tables in C. */
interface MacroSettings {
  readonly defines?: readonly string[] | undefined;
}

/** The rows of each table in turn. What a reader had to assume goes with the first row of its file. */
async function loadWrites(
  { sensorInit = [], defines }: OpenSettings & MacroSettings,
  sensor: string | undefined,
): Promise<SensorWrite[]> {
  const tables: SensorWrite[][] = [];
  const specs = sensorInit.filter((source) => typeof source === 'string');
  const headers = specs.length > 1 ? (await import('./sensor-init.js')).headersAmong(specs) : [];
  for (const source of sensorInit.filter((one) => !headers.some((header) => header === one))) {
    const assumed: string[] = [];
    const onNote = (note: string): number => assumed.push(note);
    const rows =
      typeof source === 'string'
        ? await (await import('./sensor-init.js')).loadSensorInit([source], {
            sensor,
            defines,
            onNote,
            headers,
          })
        : [source];
    tables.push(rows.map((row, index) => (index === 0 && assumed.length > 0 ? { ...row, assumed } : row)));
  }
  return tables.flat();
}

/** The sensor, and its writes if there are any. A table tells which sensor it is for, if that is not stated. */
async function loadCamera(
  settings: OpenSettings & MacroSettings,
): Promise<Pick<SetUp['board'], 'sensor' | 'sensorInit'>> {
  const stated = typeof settings.sensor === 'string' ? await loadSensor(settings.sensor) : settings.sensor;
  if (!settings.sensorInit?.length) return { sensor: stated, sensorInit: undefined };
  stated?.requireDevice('init table');
  const sensorInit = await loadWrites(settings, stated?.name);
  if (stated || settings.signal !== undefined) return { sensor: stated, sensorInit };
  const chip = likelyChip(sensorInit);
  if (!chip) throw new CeuError('the init table does not show which sensor it is for; name it with --sensor');
  return { sensor: createSensor(chip.name), sensorInit };
}

/** Reads the images and the sensor's files. `frames` is how many of a video will be captured. */
export async function loadSetUp(settings: OpenSettings & MacroSettings, frames = 1): Promise<SetUp> {
  const camera = await loadCamera(settings);
  const footage = settings.footage ?? (await loadFootage(settings.image));
  return {
    board: pick(BOARD_OPTIONS, {
      ...settings,
      sensor: camera.sensor,
      sensorInit: camera.sensorInit,
      footage,
    }),
    codecs,
    jpegFrames: footage instanceof VideoScene ? frames : settings.image?.length,
  };
}

/** Makes a board, and waits for any workers to start. */
export async function openBoard(options?: OpenOptions & Given<typeof FRAMES_OPTIONS>): Promise<Board> {
  const settings = checkOptions('openBoard', { ...OPEN_OPTIONS, ...FRAMES_OPTIONS }, options);
  return buildBoard(await loadSetUp(settings, settings.frames));
}
