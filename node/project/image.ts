/** Checks a project by running what it has built. That is exact, so it comes before reading the sources. */
import { join } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { identifySensor } from '../../sensors/chips/identify.js';
import { withPatch } from '../../workbench/check/check.js';
import type { ProjectFile } from '../../workbench/check/evidence/files.js';
import { judgeImage } from '../../workbench/check/judge/image.js';
import { applyFixes, changedFiles } from '../../workbench/check/patch/apply.js';
import type { CheckResult, SourceUsed } from '../../workbench/check/result.js';
import type { RunSettings } from '../run/options.js';
import { buildOf, changedSince, projectsBelow } from './build.js';
import { withSlashes } from './folder.js';

export interface ImageChoice extends RunSettings {
  /** The user has asked for the image, so it is run however old it is, and whatever comes of it. */
  readonly isForced: boolean;
  readonly wantsPatch: boolean;
}

/** Unasked, an image gets this much virtual time to come to a capture, and this much real time. In nanoseconds. */
const PATIENCE = { waitLimit: 5e9, timeout: 4e9 };
/** A fault of the cache shows only from the second frame on. */
const FRAMES = 2;
const HAS_SYMBOLS = /\.(?:elf|axf|out)$/i;

interface BuiltImage {
  readonly folder: string;
  readonly path: string;
  /** A source that was saved after it. */
  readonly newer: string | undefined;
}

/** A build leaves one program in several forms, of which the one with symbols says most. */
function imageIn(given: string): BuiltImage | undefined {
  const [folder = given, another] = projectsBelow(given);
  const build = another ? undefined : buildOf(folder);
  const images = (build?.images ?? []).map((name) => {
    const path = withSlashes(join(folder, name));
    return { folder, path, newer: build && changedSince(folder, build, path) };
  });
  const fresh = images.filter(({ newer }) => !newer);
  const among = fresh.length > 0 ? fresh : images;
  return among.find(({ path }) => HAS_SYMBOLS.test(path)) ?? among[0];
}

/** Gives the result, or the reason why the sources are to be read. */
async function run(
  { folder, path }: BuiltImage,
  files: readonly ProjectFile[],
  choice: ImageChoice,
): Promise<CheckResult | string> {
  const { isForced, wantsPatch, ...settings } = choice;
  const { runImage } = await import('../run/image.js');
  const runFor = (frames: number): ReturnType<typeof runImage> =>
    runImage({
      ...settings,
      ...(!isForced && PATIENCE),
      firmware: path,
      project: folder,
      frames,
      stdout: 'ignore',
    });
  const longer = await runFor(FRAMES);
  // Firmware that takes one picture is not stuck for want of a second.
  const outcome = longer.result.frames === 1 ? await runFor(1) : longer;
  const { board, registers } = outcome;
  const written = [...(board.sensor.device?.registers.written.values() ?? [])].map(({ write }) => write);
  if (!isForced && outcome.result.frames === 0 && !outcome.result.events.includes('VBP'))
    return 'it comes to no capture';
  if (!isForced && typeof identifySensor(written) === 'string') return 'its sensor is not modelled';
  const { result, fixed } = await outcome.project.restate(outcome, wantsPatch);
  const judged = judgeImage({
    ...result,
    path,
    hasSymbols: HAS_SYMBOLS.test(path) || settings.buffer !== undefined,
    board,
    registers,
  });
  return withPatch(judged, files, (chosen) =>
    chosen ? changedFiles(files, applyFixes(files, chosen)) : [...fixed],
  );
}

/** The result; or else, if there is an image, the row that says why it was not used. */
export async function checkByImage(
  folder: string,
  files: readonly ProjectFile[],
  choice: ImageChoice,
): Promise<{ readonly result?: CheckResult; readonly passedOver?: SourceUsed }> {
  const image = imageIn(folder);
  if (!image && choice.isForced)
    throw new CeuError(
      `${folder} holds no built image (.elf, .axf, .out, .hex or .srec); build the project first`,
    );
  if (!image) return {};
  const outcome =
    image.newer && !choice.isForced
      ? `${image.newer} is newer`
      : await run(image, files, choice).catch((error: unknown) => {
          if (choice.isForced || !(error instanceof CeuError)) throw error;
          return error.message;
        });
  if (typeof outcome !== 'string') return { result: outcome };
  return {
    passedOver: {
      what: 'image',
      value: `not used, and the sources are read instead: ${outcome}`,
      from: image.path,
    },
  };
}
