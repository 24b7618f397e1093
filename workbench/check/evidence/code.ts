/** Picks the C that has to do with the camera out of all that a project holds, and reads it. */

import { CeuError } from '../../../base/errors.js';
import type { ParserLoader } from '../../../readers/c/parser.js';
import { readC } from '../../../readers/c/program.js';
import { isNewVersion } from '../../../readers/fsp/instance.js';
import { fspNames } from '../../../readers/fsp/names.js';
import type { Code } from '../../../readers/fsp/structures.js';
import { fieldConstant } from '../../../readers/registers/addresses.js';
import { isEmpty } from '../../../readers/registers/read.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { baseName, type Input, inMebibytes } from './files.js';
import { definesOf } from './options.js';

export interface CodeOptions {
  /** `NAME=VALUE`, as `-D` gives them. */
  readonly defines?: readonly string[] | undefined;
  /** Called only if there is C to read. */
  readonly loadParser: ParserLoader;
}

const MOST_BYTES = 4 * 2 ** 20;
const USES_DRIVER =
  /\bR_CEU|\bCAPWR\b|\bCEU_EVENT_|\bCEU\s*(\.|->)|\b(capture|ceu)_\w+_t\b|captureStart|\bvideo_set_\w*format\b/;
const NEAR_CAMERA = /\b(hal_entry|main|\w+_entry)\s*\(|\bov\d{3}|sccb|camera|\bcam_/i;
const CAMERA_NAME = /cam|sensor|sccb|ceu|ov\d{3}/i;
/** Renesas' driver and register headers, wherever a project keeps them. */
const VENDORS =
  /^(r_\w+\.[ch]|bsp_(?!\w*(cfg|cam|ov\d|sccb|ceu))\w+\.[ch]|R7[FKS]\w+\.h|\w*iodefine\w*\.h|core_\w+\.h)$/;
const VENDOR_MARK = /Renesas Electronics/;

export const isHeader = ({ name }: Input): boolean => /\.(h|hpp|inc)$/i.test(name);

const isVendors = ({ name, text, found }: Input): boolean =>
  found && VENDORS.test(baseName(name)) && VENDOR_MARK.test(text.slice(0, 3000));

const BACKUP_MARK =
  /(?:[-_ .]+(?:old|bak|backup|orig|copy)\d*|\s*\(\d+\))+(?=\.\w+$)|(?<=^|\/)(?:copy of |(?:old|bak|backups?)\/)/gi;

/** Such as `camera_old.c` beside `camera.c`. The two would not link, so the build leaves one out. */
function isBackup({ name, found }: Input, inputs: readonly Input[]): boolean {
  const original = name.replace(BACKUP_MARK, '');
  return (
    found &&
    original !== name &&
    inputs.some((other) => baseName(other.name) === baseName(original) && other.name !== name)
  );
}

/** Every header, and the units that are named, use the driver or look as if they lead to it. */
function cameraCode(inputs: readonly Input[]): Input[] {
  const own = inputs.filter((input) => input.kind === 'C' && !isVendors(input) && !isBackup(input, inputs));
  const units = own.filter((input) => !isHeader(input));
  const needed = units.filter(({ text, found }) => !found || USES_DRIVER.test(text));
  let bytes = needed.reduce((sum, { text }) => sum + text.length, 0);
  if (bytes > 4 * MOST_BYTES)
    throw new CeuError(`more than ${inMebibytes(4 * MOST_BYTES)} of C uses the CEU; name the files to read`);
  const likely = units
    .filter(
      (unit) =>
        !needed.includes(unit) && (CAMERA_NAME.test(baseName(unit.name)) || NEAR_CAMERA.test(unit.text)),
    )
    .sort((a, b) => a.text.length - b.text.length)
    .filter(({ text }) => {
      bytes += text.length;
      return bytes <= MOST_BYTES;
    });
  return own.filter((input) => isHeader(input) || needed.includes(input) || likely.includes(input));
}

/** The vendor's headers are not read, but those of the board define a name that examples test. */
export function boardMacros(inputs: readonly Input[]): Record<string, string> {
  const board = inputs
    .map(({ text }) =>
      /#include\s+"[./]*ra\/board\/(\w+)\/board\.h"|"#Board#" value="board\.(ra8\w\d)(\w+)"/.exec(text),
    )
    .find(Boolean);
  return board ? { [`BOARD_${board[1] ?? `${board[2]}_${board[3]}`}`.toUpperCase()]: '1' } : {};
}

export async function readCode(
  inputs: readonly Input[],
  version: string | undefined,
  options: CodeOptions,
): Promise<Code | undefined> {
  const files = cameraCode(inputs);
  if (files.every((file) => isHeader(file) && file.found)) return undefined;
  const [names, board] = [fspNames(version), boardMacros(inputs)];
  const program = readC(await options.loadParser(), files, {
    defines: definesOf(options.defines),
    names: (name) => names(name) ?? fieldConstant(name) ?? (Object.hasOwn(board, name) ? 1 : undefined),
  });
  return {
    program,
    files: new Map(files.map((file) => [file.name, file])),
    isNew: version === undefined ? undefined : isNewVersion(version),
  };
}

/** Undefined if the program writes none. `initial` is what a register holds before it runs. */
export async function registersWrittenBy(
  { program, files }: Code,
  initial?: (offset: number) => number,
): Promise<Recording | undefined> {
  const { followCode } = await import('../../../readers/registers/code/follow.js');
  const recording = followCode(program, [...files.values()], initial);
  return isEmpty(recording) ? undefined : recording;
}
