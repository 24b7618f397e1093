/** Flags that several commands have. Each is defined once, so it means the same everywhere. */
import { type Command, Option } from 'commander';
import { CROP_POLICIES } from '../../emulator/driver/planner.js';
import { FAULT_KINDS, parseFault } from '../../emulator/faults.js';
import { STANDARD_STREAM } from '../../node/files/input.js';
import { isSensorFile, type OpenOptions } from '../../node/open-board.js';
import { CeuError } from '../../pipeline/errors.js';
import { parseByteRate, parseBytes, parseRect, parseSize, parseWhole } from '../../pipeline/notation.js';
import { MOST_WORKERS } from '../../pipeline/runner.js';

/** An option whose value goes through `read`, with the flag's name put before any complaint. */
export function option<T>(
  syntax: string,
  help: string,
  read: (text: string, earlier: T | undefined) => T,
): Option {
  const made = new Option(syntax, help);
  return made.argParser((text: string, earlier: T | undefined) => {
    try {
      return read(text, earlier);
    } catch (error) {
      throw error instanceof CeuError ? new CeuError(`${made.long}: ${error.message}`) : error;
    }
  });
}

export const whole =
  (least: number, most: number) =>
  (text: string): number =>
    parseWhole(text, 'the value', least, most);

const repeatable =
  <T>(read: (text: string) => T) =>
  (text: string, earlier: T[] = []): T[] => [...earlier, read(text)];

export const isVideoPath = (path: string): boolean => path === STANDARD_STREAM || /\.y4m$/i.test(path);

function pngPath(path: string): string {
  if (/\.(jpe?g|webp|tiff?|bmp|gif|avif|p[bgnp]m|mp4|mkv|avi|mov|webm|y4m)$/i.test(path))
    throw new CeuError(`pictures are written as PNG, so name it .png, not ${path}`);
  return path;
}

const FLAGS = {
  image: () =>
    option(
      '--image <image>',
      'a picture, a Y4M video, pattern:NAME, or a .raw file of frames; repeat for a sequence',
      repeatable(String),
    ),
  sensor: () =>
    new Option('--sensor <name|file>', 'a built-in sensor (default: ov2640) or a description file'),
  signal: () =>
    new Option('--signal <WxH:CODE[,key=value...]>', 'in place of a sensor, just what is on the wires'),
  chip: () => new Option('--chip <chip>', 'an id or a part name (default: sh7724)'),
  crop: () => option('--crop <WxH+X+Y>', 'S_CROP, in array pixels (default: the whole array)', parseRect),
  size: () => option('--size <WxH>', "S_FMT size (default: the crop's)", parseSize),
  format: () => new Option('--format <FOURCC>', 'S_FMT pixel format (default: the first offered)'),
  stride: () =>
    option('--stride <bytes>', 'bytes from one line to the next (default: no padding)', whole(1, 2 ** 20)),
  cropPolicy: () =>
    new Option('--crop-policy <policy>', 'what S_CROP keeps (default: keep-size)').choices(CROP_POLICIES),
  sharpness: () => option('--sharpness <0|1>', '0 turns on the low-pass filter (default: 1)', whole(0, 1)),
  frames: () => option('--frames <n>', 'frames to capture (default: 1)', whole(1, 1e6)),
  workers: () =>
    option(
      '--workers <n>',
      'worker threads, 0 for none (default: started when there is enough work)',
      whole(0, MOST_WORKERS),
    ),
  scaler: () =>
    new Option('--scaler <scaler>', 'which scaler makes the bytes (default: simd)').choices([
      'simd',
      'reference',
    ]),
  fault: () =>
    option(
      '--fault <kind[,key=value...]>',
      `${Object.keys(FAULT_KINDS).join(', ')}; may be repeated`,
      repeatable(parseFault),
    ),
  memoryRate: () =>
    option(
      '--memory-rate <rate>',
      'how fast memory takes data, such as 30MB/s (default: no limit)',
      parseByteRate,
    ),
  writeBuffer: () =>
    option('--write-buffer <bytes>', "depth of the CEU's write buffer (default: 4KiB)", parseBytes),
  memoryLimit: () =>
    option('--memory-limit <bytes>', 'most emulated memory in use (default: 512MiB)', parseBytes),
  output: () => option('-o, --output <file.png>', 'write the picture', pngPath),
  pictureOrVideo: () =>
    option(
      '-o, --output <file>',
      'write the last frame as .png, or every frame as .y4m (- for standard output)',
      (path) => (isVideoPath(path) ? path : pngPath(path)),
    ),
  raw: () => new Option('--raw <file>', 'write the frame as memory holds it'),
  trace: () => new Option('--trace <file>', 'write the register accesses'),
  vcd: () => new Option('--vcd <file>', 'write syncs, status and events as a waveform'),
  report: () => new Option('--report <file.html>', 'write a self-contained visual report'),
  json: () => new Option('--json', 'print JSON and nothing else'),
};

type FlagName = keyof typeof FLAGS;

export const SOURCE_FLAGS = ['sensor', 'signal', 'chip'] as const;
export const REQUEST_FLAGS = ['crop', 'size', 'format', 'stride', 'cropPolicy', 'sharpness'] as const;
export const MACHINE_FLAGS = [
  'workers',
  'scaler',
  'fault',
  'memoryRate',
  'writeBuffer',
  'memoryLimit',
] as const;

export function addFlags(command: Command, ...names: readonly FlagName[]): Command {
  for (const name of names) command.addOption(FLAGS[name]());
  return command;
}

/** For a command in which a shared flag has another default. */
export function redescribe(command: Command, flag: string, help: string): void {
  for (const option of command.options) if (option.long === flag) option.description = help;
}

/** The flags that describe a board, as commander hands them over. */
export interface BoardFlags extends Omit<OpenOptions, 'faults' | 'image' | 'sensor'> {
  readonly fault?: OpenOptions['faults'];
  readonly image?: readonly string[];
  readonly sensor?: string;
}

export const boardOptions = <Flags extends BoardFlags>(flags: Flags): Flags & OpenOptions => ({
  ...flags,
  faults: flags.fault,
});

/** The files that a board is made from, which no output may replace. */
export const boardInputs = ({ image = [], sensor = '' }: BoardFlags): string[] => [
  ...image,
  ...(isSensorFile(sensor) ? [sensor] : []),
];
