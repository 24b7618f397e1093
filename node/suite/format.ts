/** The format of suite files. docs/suites.md describes it, and schemas/suite.schema.json is made from it. */
import { z } from 'zod';
import { chipNamed } from '../../emulator/ceu/chips.js';
import { CROP_POLICIES } from '../../emulator/driver/planner.js';
import { parseFault } from '../../emulator/faults.js';
import { CeuError } from '../../pipeline/errors.js';
import { pixelFormat } from '../../pipeline/formats.js';
import {
  parseByteRate,
  parseBytes,
  parseDecibels,
  parseRect,
  parseSize,
  parseWhole,
} from '../../pipeline/notation.js';
import { keysOf, listOf, written } from '../files/yaml-file.js';
import { eventFlag, oneOf, REGISTER_VALUES, ruleId } from './values.js';

const text = written(String);
const whole = (least: number, most: number): z.ZodType<number> =>
  written((value) => parseWhole(value, 'the value', least, most));

function goldenPath(path: string): string {
  if (/\.png$/i.test(path)) return path;
  throw new CeuError(`a golden is a PNG file, so name it .png, not ${path}`);
}

const CALL = {
  crop: written(parseRect).describe('S_CROP, as WxH+X+Y in array pixels. Default: the whole array.'),
  size: written(parseSize).describe("S_FMT size, as WxH. Default: the crop's."),
  format: written((name) => pixelFormat(name).fourcc).describe(
    'S_FMT pixel format, such as NV12. With a dump or a trace: the format that the application reads.',
  ),
  stride: whole(1, 2 ** 20).describe('Bytes from one line to the next. Default: no padding.'),
};

const CALLS = listOf(
  keysOf(CALL)
    .partial()
    .refine(
      (call) => !call.crop || Object.keys(call).length === 1,
      'a call is S_CROP (crop) or S_FMT (size, format, stride); make it two',
    ),
);

/** What a matrix can vary. */
const SETTINGS = {
  image: listOf(text).describe('A picture, pattern:NAME or a file of frames. Default: the test card.'),
  sensor: text.describe('A built-in sensor or a description file. Default: ov2640.'),
  signal: text.describe('In place of a sensor, what is on the wires: WxH:CODE[,key=value...].'),
  chip: written((name) => chipNamed(name).id).describe('An id or a part name. Default: sh7724.'),
  ...CALL,
  'crop-policy': written(oneOf('crop policy', CROP_POLICIES)).describe('keep-size (default) or keep-scale.'),
  sharpness: written((value) => parseWhole(value, 'the value', 0, 1) as 0 | 1).describe(
    '0 turns on the low-pass filter. Default: 1.',
  ),
  frames: whole(1, 1e6).describe('Frames to capture; the last is compared. Default: 1.'),
  fault: listOf(written(parseFault), 0).describe('Faults to inject, such as "break-off,line=80".'),
  'memory-rate': written(parseByteRate).describe('How fast memory takes data, such as 30MB/s.'),
  'write-buffer': written(parseBytes).describe("The depth of the CEU's write buffer. Default: 4KiB."),
  dump: text.describe('A register dump to run in place of the driver.'),
  trace: text.describe('A trace of register accesses to replay in place of the driver.'),
};

const EXPECT = keysOf({
  golden: written(goldenPath).describe('The PNG that the frame must match. May hold {name} and matrix keys.'),
  'max-error': whole(0, 255).describe('The most that any channel of any pixel may differ by.'),
  'min-psnr': written(parseDecibels).describe('The least PSNR, in decibels.'),
  registers: REGISTER_VALUES.describe('Values by REGISTER or REGISTER.FIELD.'),
  events: listOf(written(eventFlag), 0).describe('Flags of CETCR that must be raised.'),
  'no-events': listOf(written(eventFlag), 0).describe('Flags of CETCR that must not be raised.'),
  findings: listOf(written(ruleId), 0).describe('Rules that must be found, and no other error or warning.'),
}).partial();

const DEFAULTS = keysOf({
  ...SETTINGS,
  calls: CALLS.describe('In place of crop, size, format and stride: S_CROP and S_FMT calls in this order.'),
  buffer: listOf(text).describe('With a dump or a trace: memory that the application owns, as ADDR+BYTES.'),
  ignore: listOf(written(ruleId), 0).describe('Rules not to report.'),
  expect: EXPECT.describe('What must hold. An error that it does not list always fails.'),
}).partial();

type Axes = { [Key in keyof typeof SETTINGS]: z.ZodType<z.output<(typeof SETTINGS)[Key]>[]> };
const AXES = Object.fromEntries(
  Object.entries(SETTINGS).map(([key, value]) => [key, listOf<unknown>(value)]),
);

export const SCENARIO = keysOf({
  name: text.describe('Unique in the suite. The values of a matrix are added to it.'),
  ...DEFAULTS.shape,
  matrix: keysOf(AXES as Axes)
    .partial()
    .describe('Lists of values. The scenario runs once for each combination.'),
}).partial();

const suiteOf = <T>(scenario: z.ZodType<T>) =>
  keysOf({
    version: written(readVersion).optional().describe('The version of this format: 1.'),
    defaults: DEFAULTS.optional().describe('What every scenario has, unless it says otherwise.'),
    scenarios: z.array(scenario, 'expected a list of scenarios, each starting with "- "'),
  });

function readVersion(version: string): 1 {
  if (version === '1') return 1;
  throw new CeuError('this release reads only version 1');
}

/** Scenarios are read one by one afterwards, so that a malformed one does not stop the rest. */
export const SUITE = suiteOf(z.unknown());

export type Settings = z.output<typeof DEFAULTS>;

/** For editors. */
export function suiteJsonSchema(): object {
  return z.toJSONSchema(suiteOf(SCENARIO).meta({ title: 'A suite for ceu test' }), {
    io: 'input',
    target: 'draft-7',
    override({ jsonSchema, path }) {
      // Any list but that of the scenarios may be written as its only item.
      if (jsonSchema.type !== 'array' || path.at(-1) === 'scenarios') return;
      const { type, items, minItems } = jsonSchema;
      for (const key of ['type', 'items', 'minItems']) delete jsonSchema[key];
      jsonSchema.anyOf = [
        items as z.core.JSONSchema.BaseSchema,
        { type, items, ...(minItems && { minItems }) },
      ];
    },
  });
}
