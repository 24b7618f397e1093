/** `ceu plan --batch`: scenarios in the format of the Linux recordings, one JSON object a line. */
import { z } from 'zod';
import { CeuError } from '../base/errors.js';
import { Board } from '../emulator/board.js';
import type { DriverState, Format } from '../emulator/driver/configuration.js';
import type { Driver } from '../emulator/driver/driver.js';
import type { CropPolicy, FitName } from '../emulator/driver/planner.js';
import type { Rect } from '../pipeline/geometry.js';
import { type Errno, IoctlError } from '../sensors/ioctl-error.js';
import { FIELD_ORDERS, type Sensor } from '../sensors/sensor.js';

const SIZE = { width: z.int(), height: z.int() };
const STEP = z.discriminatedUnion('ioctl', [
  z.object({ ioctl: z.literal('S_CROP'), request: z.object({ left: z.int(), top: z.int(), ...SIZE }) }),
  z.object({
    ioctl: z.literal(['S_FMT', 'TRY_FMT']),
    request: z.object({
      ...SIZE,
      pixelformat: z.string().optional(),
      field: z.enum(FIELD_ORDERS).optional(),
      bytesperline: z.int().optional(),
    }),
  }),
]);
const SCENARIO = z.object({
  id: z.union([z.string(), z.number()], 'expected a name or a number'),
  sensor: z.string(),
  steps: z.array(STEP),
});

interface StepOutcome {
  readonly ret: 0 | Errno;
  readonly reply: Format | Rect | null;
  readonly state: DriverState;
}

export interface BatchOutcome {
  readonly id: string | number;
  readonly initial: DriverState;
  readonly steps: readonly StepOutcome[];
}

export interface BatchOptions {
  readonly chip?: string | undefined;
  readonly cropPolicy?: CropPolicy | undefined;
  readonly fit?: FitName | undefined;
  /** From what a scenario names: a built-in sensor or a description file. */
  readonly loadSensor: (name: string) => Promise<Sensor>;
}

function perform(driver: Driver, step: z.infer<typeof STEP>): StepOutcome {
  try {
    const reply =
      step.ioctl === 'S_CROP'
        ? driver.setCrop(step.request)
        : driver[step.ioctl === 'S_FMT' ? 'setFormat' : 'tryFormat'](step.request);
    return { ret: 0, reply, state: driver.state };
  } catch (error) {
    if (!(error instanceof IoctlError)) throw error;
    return { ret: error.errno, reply: null, state: driver.state };
  }
}

async function runLine(line: string, options: BatchOptions): Promise<BatchOutcome> {
  // Which code page it was cannot be told, and a guess would hand back another id.
  if (line.includes('\ufffd')) throw new CeuError('this is not UTF-8; save the file as UTF-8');
  const parsed = SCENARIO.safeParse(JSON.parse(line), { reportInput: true });
  if (!parsed.success) {
    const [issue] = parsed.error.issues;
    const place = issue?.path.join('.') || 'scenario';
    throw new CeuError(`${place}: ${issue?.input === undefined ? 'this member is required' : issue.message}`);
  }
  const { id, sensor, steps } = parsed.data;
  const board = new Board({ sensor: await options.loadSensor(sensor), chip: options.chip });
  const driver = board.openDriver({ cropPolicy: options.cropPolicy, fit: options.fit });
  const outcome = { id, initial: driver.state, steps: steps.map((step) => perform(driver, step)) };
  board.close();
  return outcome;
}

/** Runs each scenario from a fresh probe. `name` says in an error where the text came from. */
export async function* runBatch(
  text: string,
  name: string,
  options: BatchOptions,
): AsyncGenerator<BatchOutcome> {
  if (text.trim() === '') throw new CeuError(`${name} holds no scenario`);
  for (const [index, line] of text.split('\n').entries()) {
    if (line.trim() === '') continue;
    yield await runLine(line, options).catch((error: Error) => {
      if (!(error instanceof CeuError || error instanceof SyntaxError)) throw error;
      throw new CeuError(`${name}:${index + 1}: ${error.message}`);
    });
  }
}
