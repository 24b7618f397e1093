/** How a project is built: its chip, sources, include paths and macros, and the images that have come of it. */
import { CeuError } from '../../base/errors.js';
import { readCompileCommands } from './compile-commands.js';
import type { Description, FileTree, SourceFolder } from './description.js';
import { readCproject, readLinks } from './eclipse.js';
import { readUvprojx } from './keil.js';

/** A project file that is damaged, or that names what is not there. */
export interface BuildProblem {
  readonly file: string;
  readonly why: string;
  /** None of the file could be used. */
  readonly isDamaged: boolean;
}

/** Paths are from the project's folder, with slashes, and spelt as the files are. */
export interface Build {
  /** The project file that was read. Without one, every source in the folder is taken to be built. */
  readonly describedBy: string | undefined;
  /** The chip's order number. */
  readonly part: string | undefined;
  readonly sources: readonly string[];
  /** Those in the folder, and those outside it that the build can reach. */
  readonly headers: readonly string[];
  readonly includes: readonly string[];
  /** `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  /** Files that are named like firmware images. */
  readonly images: readonly string[];
  readonly problems: readonly BuildProblem[];
}

const SOURCE = /\.(?:c|cc|cpp|cxx|ino)$/i;
const HEADER = /\.(?:h|hh|hpp|inc)$/i;
const IMAGE = /\.(?:elf|axf|out|hex|srec|mot|s19)$/i;
/** What the IDE builds, and the like. */
const OUTPUT = /^(?:Debug|Release|build|out|Objects|cmake-build)(?:[-_ ][^/]*)?\/|(?:^|\/)CMakeFiles\//i;
const WHOLE_FOLDER: Description = {
  folders: [{ path: '', excluded: [] }],
  files: [],
  includes: [],
  defines: [],
};
const MOST_NAMED = 3;

export const isProjectFile = (path: string): boolean =>
  /(?:^|\/)(?:\.cproject|[^/]+\.uvprojx|compile_commands\.json)$/i.test(path);

function isExcluded({ path, excluded }: SourceFolder): (file: string) => boolean {
  const wildcards: Readonly<Record<string, string>> = { '**': '.*', '**/': '.*', '*': '[^/]*' };
  const patterns = excluded.map((pattern) =>
    pattern.replace(/\*\*\/?|[^\w/]/g, (mark) => wildcards[mark] ?? `\\${mark}`),
  );
  const any = new RegExp(`^(?:${patterns.join('|')})(?:/|$)`, 'i');
  return (file) => patterns.length > 0 && any.test(file.slice(path === '' ? 0 : path.length + 1));
}

/** The first project file that can be read. An IDE's own comes before the record of its last build. */
function describe(
  tree: FileTree,
  own: readonly string[],
  problems: BuildProblem[],
): { readonly file: string | undefined; readonly description: Description } {
  function attempt<Result>(file: string, read: (text: string) => Result): Result | undefined {
    try {
      const text = tree.text(file);
      return text === undefined ? undefined : read(text);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
      problems.push({ file, why: error.message, isDamaged: true });
      return undefined;
    }
  }
  const readers = new Map<string, (text: string) => Description>();
  readers.set('.cproject', (text) => readCproject(text, attempt('.project', readLinks)));
  for (const file of own) if (/^(?!template\.)[^/]+\.uvprojx$/i.test(file)) readers.set(file, readUvprojx);
  for (const file of own)
    if (/^(?:[^/]+\/){0,2}compile_commands\.json$/.test(file))
      readers.set(file, (text) => readCompileCommands(text, own));
  for (const [file, read] of readers) {
    const description = attempt(file, read);
    if (description) return { file, description };
  }
  return { file: undefined, description: WHOLE_FOLDER };
}

const partIn = (tree: FileTree): string | undefined =>
  /\bBSP_MCU_(R7\w+)/.exec(tree.text('ra_cfg/fsp_cfg/bsp/bsp_mcu_device_pn_cfg.h') ?? '')?.[1] ??
  /key="#TargetName#"\s+value="([^"]+)"/.exec(tree.text('configuration.xml') ?? '')?.[1];

export function readBuild(tree: FileTree): Build {
  const own = tree.filesIn('');
  const problems: BuildProblem[] = [];
  const { file, description } = describe(tree, own, problems);
  const named = description.files.filter((path) => SOURCE.test(path));
  const lacking = description.folders.filter(({ path }) => path.startsWith('../') && !tree.filesIn(path)[0]);
  const inFolders = description.folders.flatMap((folder) => {
    const isOut = isExcluded(folder);
    return tree.filesIn(folder.path).filter((path) => !isOut(path) && !OUTPUT.test(path));
  });

  const missing = [...lacking.map(({ path }) => path), ...named.filter((path) => !tree.filesIn(path)[0])];
  if (file && missing.length > 0) {
    const more = missing.length > MOST_NAMED ? ` and ${missing.length - MOST_NAMED} more` : '';
    const why = `it names sources that are missing: ${missing.slice(0, MOST_NAMED).join(', ')}${more}`;
    problems.push({ file, why, isDamaged: false });
  }
  const includes = [...new Set(description.includes)];
  const outside = [...includes, ...named.map((path) => path.replace(/\/[^/]+$/, ''))].filter((path) =>
    path.startsWith('..'),
  );
  const reachable = [...own, ...inFolders, ...[...new Set(outside)].flatMap((path) => tree.filesIn(path))];
  return {
    describedBy: file,
    part: partIn(tree) ?? description.part,
    sources: [...new Set([...inFolders, ...named.flatMap((path) => tree.filesIn(path))])]
      .filter((path) => SOURCE.test(path))
      .sort(),
    headers: [...new Set(reachable)].filter((path) => HEADER.test(path) && !OUTPUT.test(path)),
    includes,
    defines: [...new Set(description.defines)],
    images: own.filter((path) => IMAGE.test(path) && !path.includes('CMakeFiles/')),
    problems,
  };
}
