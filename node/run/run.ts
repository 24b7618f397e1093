/** `run`: an image on the emulated core, or a program that was built for this computer. */
import { CeuError } from '../../base/errors.js';
import { checkOptions, isPlainObject } from '../../base/options.js';
import type { ImageRunResult } from '../../workbench/run/result.js';
import type { RunResult } from '../firmware/run.js';
import {
  IMAGE_ONLY_OPTIONS,
  type ImageSettings,
  RUN_OPTIONS,
  type RunOptions,
  type RunSettings,
} from './options.js';
import { imageInFolder, isImageFile } from './target.js';

/** The settings of an image's run, if they name one. Each kind of run refuses the options of the other. */
export async function asImageRun(settings: RunSettings): Promise<ImageSettings | undefined> {
  const { command: [first, ...rest] = [], fsp, project = fsp } = settings;
  if (settings.firmware !== undefined && first !== undefined)
    throw new CeuError('give firmware or command, not both');
  const named = settings.firmware ?? first;
  const built = typeof named === 'string' ? await imageInFolder(named) : undefined;
  const firmware =
    built ?? settings.firmware ?? (first !== undefined && isImageFile(first) ? first : undefined);

  if (firmware === undefined) {
    const [key, { flag = key } = {}] =
      Object.entries(IMAGE_ONLY_OPTIONS).find(([key]) => Reflect.get(settings, key) !== undefined) ?? [];
    if (flag === undefined) return undefined;
    throw new CeuError(`${flag.split(' ')[0]} is for a firmware image, as in: ceu run camera.elf`);
  }
  if (rest[0] !== undefined && isImageFile(rest[0]))
    throw new CeuError(
      "only one image runs at a time. Of two cores' images, give the first's (CPU0). In place of a TrustZone pair, " +
        'build a flat (non-TrustZone) project. Join a boot loader and its application into one HEX file',
    );
  if (rest.length > 0) throw new CeuError(`an image takes no arguments, so "${rest[0]}" means nothing here`);
  if (settings.ram)
    throw new CeuError('an image needs no --ram: blocks that are not modelled are plain storage already');
  return { ...settings, firmware, project: project ?? (built && String(named)) };
}

/** Runs a firmware image, or a program that was built with `compilerFlags`, against a board. The validator watches. */
export function run(
  firmware: NonNullable<RunOptions['firmware']>,
  options?: RunOptions,
): Promise<ImageRunResult>;
export function run(
  options: RunOptions & { readonly firmware: NonNullable<RunOptions['firmware']> },
): Promise<ImageRunResult>;
export function run(options: RunOptions): Promise<RunResult>;
export async function run(first: unknown, second?: unknown): Promise<RunResult> {
  const isFirmware =
    typeof first === 'string' ||
    first instanceof URL ||
    first instanceof ArrayBuffer ||
    ArrayBuffer.isView(first);
  const given = isFirmware ? { ...(isPlainObject(second) && second), firmware: first } : first;
  const settings = checkOptions('run', RUN_OPTIONS, given);
  const image = await asImageRun(settings);
  if (!image) return (await import('../firmware/run.js')).runHostProgram(settings);
  const { runImage } = await import('./image.js');
  const outcome = await runImage(image);
  return (await outcome.project.restate(outcome)).result;
}
