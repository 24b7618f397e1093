/** Reads the files and folders that `check` is given. */

import type { Dirent } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { CeuError } from '../../base/errors.js';
import {
  inMebibytes,
  LIMITS,
  type ProjectFile,
  worthEntering,
  worthReading,
} from '../../workbench/check/evidence/files.js';
import { fileError, readBytes, STANDARD_STREAM } from '../files/input.js';
import { listFolder, realpathSync, statSync } from '../files/system.js';
import { readWhole } from '../files/whole.js';
import { buildOf, projectsBelow } from './build.js';

const MOST_PROJECTS = 8;

export const withSlashes = (path: string): string => path.split(sep).join('/');

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** What cannot be read in a folder is nothing that the user named, so it is passed over. */
function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof CeuError || (error as NodeJS.ErrnoException).syscall) return undefined;
    throw error;
  }
}

function entriesOf(root: string, path: string): Dirent[] {
  const list = (): Dirent[] => listFolder(join(root, path));
  try {
    return (path === '' ? list() : (unlessRefused(list) ?? [])).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw fileError('read', root, error);
  }
}

/** The files worth reading, upper ones first. A link is followed only to a file inside the folder. */
function filesIn(root: string): ProjectFile[] {
  const tooMuch = (what: string): CeuError =>
    new CeuError(`${root} holds more than ${what}; give the folder of one project, or name its files`);
  const realRoot = realpathSync(root);
  const paths: string[] = [];
  const folders = [''];
  let [entries, bytes] = [0, 0];
  for (const folder of folders) {
    for (const entry of entriesOf(root, folder)) {
      if (++entries > LIMITS.entries) throw tooMuch(`${LIMITS.entries} files`);
      const path = folder === '' ? entry.name : `${folder}/${entry.name}`;
      if (entry.isDirectory() && worthEntering(path)) folders.push(path);
      if (entry.isDirectory() || !worthReading(path)) continue;
      const target = unlessRefused(() => realpathSync(join(root, path)));
      const status = target && isWithin(realRoot, target) ? statSync(target) : undefined;
      const isRead =
        entry.isSymbolicLink() && target && worthReading(withSlashes(relative(realRoot, target)));
      if (!status?.isFile() || (isRead && !/\.h$/i.test(path))) continue;
      bytes += status.size > LIMITS.foundBytes ? 0 : status.size;
      if (bytes > LIMITS.folderBytes) throw tooMuch(`${inMebibytes(LIMITS.folderBytes)} of source`);
      paths.push(join(root, path));
    }
  }
  const all = paths.length > 0 ? new Set([...paths, ...namedByProjects(root)]) : [];
  // One that is too large is there without its text, so that no project file is said to miss it.
  const contentOf = (path: string): Uint8Array =>
    statSync(path).size > LIMITS.foundBytes && !path.endsWith('.json') ? new Uint8Array() : readBytes(path);
  return [...all].flatMap(
    (path) => unlessRefused(() => ({ name: withSlashes(path), bytes: contentOf(path), found: true })) ?? [],
  );
}

/** The project files in a folder, and what they have built, which may lie outside it. */
function namedByProjects(root: string): string[] {
  const projects = projectsBelow(root);
  return (projects.length > 0 ? projects : [root]).slice(0, MOST_PROJECTS).flatMap((folder) => {
    const { describedBy, problems, sources, headers } = buildOf(folder);
    const outside = (describedBy ? [...sources, ...headers] : []).filter((path) =>
      worthReading(path.replace(/^(?:\.\.\/)+/, '')),
    );
    const own = [...(describedBy ? [describedBy, '.project'] : []), ...problems.map(({ file }) => file)];
    return [...own, ...outside].map((path) => join(folder, path));
  });
}

export const STANDARD_INPUT = 'standard input';

/** It may be a pipe, whose length is not known beforehand. */
async function readNamed(path: string): Promise<ProjectFile> {
  const isStandard = path === STANDARD_STREAM;
  const name = isStandard ? STANDARD_INPUT : withSlashes(path);
  if (!isStandard && statSync(path).isFile()) return { name, bytes: readBytes(path, LIMITS.namedBytes) };
  return { name, bytes: await readWhole(path, name, LIMITS.namedBytes) };
}

/** `-` is standard input. A file that is named and also found in a folder is there once, as named. */
export async function loadFiles(paths: readonly string[]): Promise<ProjectFile[]> {
  const files = new Map<string, ProjectFile>();
  for (const path of new Set(paths)) {
    const these = path !== STANDARD_STREAM && isFolder(path) ? filesIn(path) : [await readNamed(path)];
    if (these.length === 0)
      throw new CeuError(
        `${path} holds no configuration.xml, ra_cfg.txt, devicetree or C; to check a dump in it, name the file`,
      );
    for (const file of these) {
      const key = resolve(file.name);
      if (files.get(key)?.found ?? !files.has(key)) files.set(key, file);
    }
  }
  return [...files.values()];
}
