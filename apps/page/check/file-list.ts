/** How newly opened files join those that are open, and what a patch of them holds. */
import { baseName, type ProjectFile } from '../../../workbench/check/evidence/files.js';
import { PASTED, type Source } from '../source.js';

/** A folder with one of these is a project of its own, and two of those cannot be checked as one. */
const PROJECT_FILE = /^[^/]+\/(configuration\.xml|prj\.conf)$/i;

const folderOf = ({ name, found }: Source): string | undefined => (found ? name.split('/')[0] : undefined);
const holdsProject = (sources: readonly Source[]): boolean =>
  sources.some(({ name }) => PROJECT_FILE.test(name));

/** A file that is opened alone has no path. If just one open file has its name, it is that one, saved anew. */
function placed(source: Source, present: readonly Source[]): Source {
  const [namesake, another] = present.filter(({ name }) => baseName(name) === source.name);
  return namesake && !another ? { ...source, name: namesake.name, found: namesake.found } : source;
}

/** The open files that stay beside the new ones. A file or a folder that is opened again replaces itself. */
export function joined(
  present: readonly Source[],
  opened: readonly Source[],
): { kept: Source[]; added: Source[] } {
  if (holdsProject(present) && holdsProject(opened)) return { kept: [], added: [...opened] };
  const added = opened.map((source) => placed(source, present));
  const names = new Set(added.map(({ name }) => name));
  const folders = new Set(opened.flatMap((source) => folderOf(source) ?? []));
  const kept = present.filter(
    (source) =>
      !names.has(source.name) &&
      !folders.has(folderOf(source) ?? '') &&
      !(source.name === PASTED && source.text.trim() === ''),
  );
  return { kept, added };
}

export interface FileChange {
  readonly path: string;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export interface Changes {
  readonly files: readonly FileChange[];
  /** The opened folder in which the paths begin, if they all lie in one. */
  readonly folder: string | undefined;
}

/** From the files as they were opened to the files as they are, with `fixed` in place of some of them. */
export function changesOf(sources: readonly Source[], fixed: readonly ProjectFile[]): Changes {
  const touched = sources
    .map((source) => ({
      ...source,
      bytes: fixed.find(({ name }) => name === source.name)?.bytes ?? source.bytes,
    }))
    .filter(({ bytes, original }) => bytes !== original);
  const [first, ...others] = new Set(touched.map(folderOf));
  const folder = others.length === 0 ? first : undefined;
  const files = touched.map(({ name, original, bytes }) => ({
    path: folder === undefined ? name : name.slice(folder.length + 1),
    before: original,
    after: bytes,
  }));
  return { files, folder };
}
