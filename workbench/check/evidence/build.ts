/** How the project among the files is built, by the same reader as for a project on a disk. */
import { isProjectFile, readBuild } from '../../../readers/project/build.js';
import { type FileTree, normalPath } from '../../../readers/project/description.js';
import { folderOf, type Input, worthReading } from './files.js';
import type { EvidenceLog } from './log.js';

export interface BuildOfInputs {
  isBuilt(input: Input): boolean;
  readonly includePaths: readonly string[];
  /** Each as what follows `#define`. */
  readonly macros: readonly string[];
}

const keyOf = (path: string): string => normalPath(path).toLowerCase();

function treeOf(inputs: readonly Input[], root: string): FileTree {
  const files = inputs.map((input) => ({ input, name: normalPath(input.name), key: keyOf(input.name) }));
  const byKey = new Map(files.map(({ key, input }) => [key, input]));
  return {
    text: (path) => byKey.get(keyOf(root + path))?.text,
    filesIn(path) {
      const key = keyOf(root + path);
      // What is not worth reading has not been loaded, and is not missing.
      if (byKey.has(key) || (/\.\w+$/.test(path) && !worthReading(path))) return [path];
      const start = key === '' ? '' : `${key}/`;
      return files
        .filter((file) => file.key.startsWith(start) && !file.key.startsWith(`${start}../`))
        .map(({ name }) => normalPath(`./${path}/${name.slice(start.length)}`));
    },
  };
}

/** Undefined if no project file is among them. */
export function buildAmong(inputs: readonly Input[], log?: EvidenceLog): BuildOfInputs | undefined {
  const depthOf = ({ name }: Input): number => normalPath(name).split('/').length;
  const [described] = inputs
    .filter(({ name }) => isProjectFile(name))
    .sort((a, b) => depthOf(a) - depthOf(b));
  if (!described) return undefined;
  const configuration = inputs.find(({ kind }) => kind === 'configuration.xml');
  const isRecord = described.name.endsWith('.json');
  const root = folderOf(
    isRecord && configuration
      ? configuration.name
      : described.name.replace(/(?:build[^/]*|Debug|Release)\/(?=[^/]+\.json$)/i, ''),
  );
  const { describedBy, sources, includes, defines, problems } = readBuild(treeOf(inputs, root));
  for (const { file, why } of problems)
    log?.note('project-file', `${root}${file}: ${why}. The rest of the project is read all the same.`, {
      file: root + file,
      line: 1,
    });
  if (!describedBy) return undefined;
  const built = new Set(sources.map((path) => keyOf(root + path)));
  return {
    isBuilt: ({ name, found }) => !found || built.has(keyOf(name)),
    includePaths: includes.map((path) => root + path),
    macros: defines.map((define) => (define.includes('=') ? define.replace('=', ' ') : `${define} 1`)),
  };
}
