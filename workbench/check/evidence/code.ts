/** Picks the project's own C out of all that it holds, and makes a program of it. */

import { entriesOf } from '../../../readers/application/entries.js';
import type { ParserLoader } from '../../../readers/c/parser.js';
import { readC } from '../../../readers/c/program.js';
import type { Configuration } from '../../../readers/fsp/instance.js';
import { isNewVersion } from '../../../readers/fsp/instance.js';
import { fspNames } from '../../../readers/fsp/names.js';
import type { ProjectCode } from '../../../readers/fsp/structures.js';
import { fieldConstant } from '../../../readers/registers/addresses.js';
import type { BuildOfInputs } from './build.js';
import { baseName, type Input } from './files.js';
import { definesOf } from './options.js';

export interface CodeOptions {
  /** `NAME=VALUE`, as `-D` gives them. */
  readonly defines?: readonly string[] | undefined;
  /** Called only if there is C to read. */
  readonly loadParser: ParserLoader;
}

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
  build: BuildOfInputs | undefined,
  { version, threads = [] }: Pick<Configuration, 'version' | 'threads'>,
  options: CodeOptions,
): Promise<ProjectCode | undefined> {
  const files = inputs.filter((input) => input.kind === 'C' && !isVendors(input));
  const sources = files.filter(
    (input) => !isHeader(input) && (build?.isBuilt(input) ?? !isBackup(input, inputs)),
  );
  const units = sources.length > 0 ? sources : files.filter(({ found }) => !found);
  if (units.length === 0) return undefined;
  const [names, board] = [fspNames(version?.value), boardMacros(inputs)];
  const program = readC(await options.loadParser(), files, {
    units,
    includePaths: build?.includePaths,
    macros: build?.macros,
    defines: definesOf(options.defines),
    names: (name) => names(name) ?? fieldConstant(name) ?? (Object.hasOwn(board, name) ? 1 : undefined),
    isWhole: units.some(({ found }) => found),
  });
  return {
    // A folder with no entry point holds a library, or a part of a project.
    program: entriesOf(program, threads).length > 0 ? program : program.asExcerpt(),
    isNew: version && isNewVersion(version.value),
  };
}
