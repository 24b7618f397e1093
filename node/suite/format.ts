/** The format of suite files. docs/suites.md describes it, and schemas/suite.schema.json is made from it. */

import { z } from 'zod';
import { CeuError } from '../../base/errors.js';
import { type Option, option, redescribed } from '../../base/options.js';
import { oneOf } from '../../base/values.js';
import { CAMERA_OPTIONS, MACHINE_OPTIONS } from '../../emulator/board-options.js';
import { INTENT_OPTIONS } from '../../emulator/validator/intent.js';
import { FRAMES_OPTIONS } from '../../workbench/capture.js';
import { TOLERANCE_OPTIONS } from '../../workbench/diff.js';
import { CALL_OPTIONS, REQUEST_OPTIONS } from '../../workbench/request.js';
import { IMAGE_RUN_OPTIONS } from '../../workbench/run/options.js';
import { IMAGE_OPTIONS } from '../file-options.js';
import { keysOf, listOf, written } from '../files/yaml-file.js';
import { RUN_OPTIONS } from '../run/options.js';
import { eventFlag, REGISTER_VALUES, ruleId } from './values.js';

const text = written(String);

const sentence = (help: string): string => `${help.charAt(0).toUpperCase()}${help.slice(1)}.`;

/** The key for an option: it takes what the flag takes. */
const keyFor = <Value>({ read, help }: Option<unknown, Value>): z.ZodType<Value> =>
  written(read).describe(sentence(help));

/** For an option that is a list. */
const listKeyFor = <Item>(
  { read, help }: Option<unknown, readonly Item[]>,
  least: number,
): z.ZodType<Item[]> =>
  listOf(written(read), least)
    .transform((lists) => lists.flat())
    .describe(sentence(help));

function goldenPath(path: string): string {
  if (/\.png$/i.test(path)) return path;
  throw new CeuError(`a golden is a PNG file, so name it .png, not ${path}`);
}

const CALL = {
  crop: keyFor(CALL_OPTIONS.crop),
  size: keyFor(CALL_OPTIONS.size),
  format: keyFor(
    redescribed(
      CALL_OPTIONS.format,
      `${CALL_OPTIONS.format.help}; with a dump, a trace or firmware, ${INTENT_OPTIONS.expect.help}`,
    ),
  ),
  stride: keyFor(CALL_OPTIONS.stride),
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
  // Paths stay as they are written until the suite's folder is put before them.
  image: listOf(text).describe(sentence(IMAGE_OPTIONS.image.help)),
  sensor: text.describe(sentence(CAMERA_OPTIONS.sensor.help)),
  'sensor-init': listOf(text).describe("The sensor's init tables, each FILE or FILE:TABLE, in order."),
  xclk: keyFor(CAMERA_OPTIONS.xclk),
  signal: keyFor(CAMERA_OPTIONS.signal),
  chip: keyFor(CAMERA_OPTIONS.chip),
  ...CALL,
  'crop-policy': keyFor(REQUEST_OPTIONS.cropPolicy),
  fit: keyFor(REQUEST_OPTIONS.fit),
  sharpness: keyFor(REQUEST_OPTIONS.sharpness),
  frames: keyFor(FRAMES_OPTIONS.frames),
  fault: listKeyFor(MACHINE_OPTIONS.faults, 0),
  'memory-rate': keyFor(MACHINE_OPTIONS.memoryRate),
  'write-buffer': keyFor(MACHINE_OPTIONS.writeBuffer),
  dump: text.describe('A register dump to run in place of the driver.'),
  trace: text.describe('A trace of register accesses to replay in place of the driver.'),
  firmware: text.describe('A firmware image to run in place of the driver: ELF, Intel HEX or S-records.'),
  time: keyFor(IMAGE_RUN_OPTIONS.time),
  'wait-limit': keyFor(IMAGE_RUN_OPTIONS.waitLimit),
  timeout: keyFor(RUN_OPTIONS.timeout),
  crystal: keyFor(IMAGE_RUN_OPTIONS.crystal),
  pin: listKeyFor(IMAGE_RUN_OPTIONS.pin, 0),
  'i2c-device': listKeyFor(IMAGE_RUN_OPTIONS.i2cDevice, 0),
  input: keyFor(RUN_OPTIONS.input),
  picture: keyFor(
    option(
      undefined,
      oneOf('picture', ['frame', 'display']),
      "what of the firmware's a golden is: frame (default) or display",
    ),
  ),
};

const EXPECT = keysOf({
  golden: written(goldenPath).describe('The PNG that the frame must match. May hold {name} and matrix keys.'),
  'max-error': keyFor(TOLERANCE_OPTIONS.maxError),
  'min-psnr': keyFor(TOLERANCE_OPTIONS.minPsnr),
  registers: REGISTER_VALUES.describe('Values by REGISTER or REGISTER.FIELD.'),
  events: listOf(written(eventFlag), 0).describe('Flags of CETCR that must be raised.'),
  'no-events': listOf(written(eventFlag), 0).describe('Flags of CETCR that must not be raised.'),
  findings: listOf(written(ruleId), 0).describe('Rules that must be found, and no other error or warning.'),
  console: listOf(text, 0).describe("Texts that the firmware's console must show."),
}).partial();

const DEFAULTS = keysOf({
  ...SETTINGS,
  calls: CALLS.describe('In place of crop, size, format and stride: S_CROP and S_FMT calls in this order.'),
  buffer: listKeyFor(INTENT_OPTIONS.buffer, 1),
  ignore: listKeyFor(INTENT_OPTIONS.ignore, 0),
  expect: EXPECT.describe('What must hold. An error that it does not list always fails.'),
}).partial();

type AxisSchemas = { [Key in keyof typeof SETTINGS]: z.ZodType<z.output<(typeof SETTINGS)[Key]>[]> };
const AXES = Object.fromEntries(
  Object.entries(SETTINGS).map(([key, value]) => [key, listOf<unknown>(value)]),
);

export const SCENARIO = keysOf({
  name: text.describe('Unique in the suite. The values of a matrix are added to it.'),
  ...DEFAULTS.shape,
  matrix: keysOf(AXES as AxisSchemas)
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

export type ScenarioSettings = z.output<typeof DEFAULTS>;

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
