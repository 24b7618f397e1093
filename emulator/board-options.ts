import { CeuError } from '../base/errors.js';
import { parseByteRate, parseBytes, parseHertz } from '../base/notation.js';
import { type Checked, type Given, isPlainObject, option, type Reader, unexpected } from '../base/options.js';
import { listOf, numbersOf, parsed, quantity, text } from '../base/values.js';
import { RUNNER_OPTIONS } from '../pipeline/runner.js';
import type { Footage } from '../sensors/bus/footage.js';
import type { SensorWrite } from '../sensors/registers/write.js';
import { Sensor } from '../sensors/sensor.js';
import { chipNamed, nameOfChip } from './ceu/chips.js';
import { FAULT_KINDS, type Fault, toFault } from './faults.js';
import { INTENT_OPTIONS } from './validator/intent.js';

const sensor: Reader<string | Sensor, string | Sensor> = {
  read(given) {
    if (typeof given === 'string' || given instanceof Sensor) return given;
    throw unexpected('the name of a sensor', given);
  },
};

const chip = parsed('the name of a chip', (name) => nameOfChip(chipNamed(name)));

const footage: Reader<Footage, Footage> = {
  read(given) {
    if (isPlainObject(given) && ['raw', 'streams', 'paint'].some((key) => key in given))
      return given as unknown as Footage;
    throw unexpected('{ raw } or { streams } (a picture goes in the image of openBoard)', given);
  },
};

const fault: Reader<Fault | string, Fault> = {
  read(given) {
    if (typeof given === 'string' || isPlainObject(given)) return toFault(given as Fault | string);
    throw unexpected('a fault, such as "break-off,line=80"', given);
  },
};

export type InitRow = SensorWrite | readonly [register: number, value: number];

const isWithin = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;

export function toSensorWrite(given: unknown): SensorWrite {
  const row: unknown =
    Array.isArray(given) && given.length === 2 ? { register: given[0], value: given[1] } : given;
  const { register, value } = numbersOf(row, 'register', 'value') ?? {};
  if (register === undefined) throw unexpected('[register, value] or { register, value }', given);
  if (isWithin(register, 0xffff) && isWithin(value, 0xff)) return row as SensorWrite;
  throw new CeuError(`a register has up to 16 bits and its value 8, which [${register}, ${value}] has not`);
}

const sensorInit: Reader<readonly InitRow[], readonly SensorWrite[]> = {
  read(given) {
    if (Array.isArray(given)) return given.map(toSensorWrite);
    throw unexpected('a list of [register, value] (a file goes in the sensorInit of openBoard)', given);
  },
};

const XCLK = { least: 1e6, most: 100e6 };

const xclk: Reader<number | string, number> = {
  read(given) {
    const hertz = quantity('Hz', parseHertz).read(given);
    if (hertz >= XCLK.least && hertz <= XCLK.most) return hertz;
    throw new CeuError(`XCLK must be from 1MHz to 100MHz, not ${hertz} Hz; write it like 24MHz`);
  },
};

export const CAMERA_OPTIONS = {
  sensor: option('--sensor <name|file>', sensor, 'a built-in sensor (default: ov2640) or a description file'),
  signal: option(
    '--signal <WxH:CODE[,key=value...]>',
    text,
    'in place of a sensor, just what is on the wires',
  ),
  sensorInit: option(undefined, sensorInit, "writes to the sensor's registers, made before the first frame"),
  xclk: option('--xclk <frequency>', xclk, "the sensor's input clock (default: 24MHz)"),
  chip: option('--chip <chip>', chip, 'an id, a part number or a board (default: sh7724)'),
};

export const MACHINE_OPTIONS = {
  ...RUNNER_OPTIONS,
  /** Injected when CE is first set, so that frame 0 is the first that could be captured. */
  faults: option(
    '--fault <kind[,key=value...]>',
    listOf(fault),
    `what goes wrong: ${Object.keys(FAULT_KINDS).join(', ')}`,
  ),
  memoryRate: option(
    '--memory-rate <rate>',
    quantity('bytes a second', parseByteRate),
    'how fast memory takes data, such as 30MB/s (default: no limit)',
  ),
  writeBuffer: option(
    '--write-buffer <bytes>',
    quantity('bytes', parseBytes),
    "depth of the CEU's write buffer (default: 4KiB)",
  ),
  memoryLimit: option(
    '--memory-limit <bytes>',
    quantity('bytes', parseBytes),
    'most emulated memory in use (default: 512MiB)',
  ),
};

export const BOARD_OPTIONS = {
  ...CAMERA_OPTIONS,
  ...MACHINE_OPTIONS,
  ...INTENT_OPTIONS,
  footage: option(undefined, footage, 'what the sensor sees or sends (default: the test card)'),
};

export type BoardOptions = Given<typeof BOARD_OPTIONS>;
export type BoardSettings = Checked<typeof BOARD_OPTIONS>;
