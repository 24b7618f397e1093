/** Reads how a project on the disk is built. */
import type { Dirent, Stats } from 'node:fs';
import { dirname, join, posix, resolve } from 'node:path';
import { CeuError } from '../../base/errors.js';
import { type Build, isProjectFile, readBuild } from '../../readers/project/build.js';
import type { FileTree } from '../../readers/project/description.js';
import { fileError, readText } from '../files/input.js';
import { existsSync, listFolder, realpathSync, statSync } from '../files/system.js';

const MOST_ENTRIES = 100_000;
const MOST_PROJECT_FILE_BYTES = 64 * 2 ** 20;
/** An image lies in a folder such as `Debug` or `build/Debug/zephyr`. */
const DEEPEST_IMAGE = 4;

/** A folder that cannot be read is nothing that the user named, so it counts as empty. */
function entriesOf(folder: string): Dirent[] {
  try {
    return listFolder(folder);
  } catch {
    return [];
  }
}

const statusOf = (path: string): Stats | undefined => (existsSync(path) ? statSync(path) : undefined);

class DiskTree implements FileTree {
  private readonly listings = new Map<string, readonly string[]>();
  private entries = 0;

  constructor(private readonly root: string) {}

  filesIn(path: string): readonly string[] {
    const files = this.listings.get(path) ?? this.list(this.asSpelt(path), new Set());
    this.listings.set(path, files);
    return files;
  }

  text(path: string): string | undefined {
    const file = join(this.root, path);
    return statusOf(file)?.isFile() ? readText(file, MOST_PROJECT_FILE_BYTES) : undefined;
  }

  /** A project that was made on Windows may name a file in any case. */
  private asSpelt(path: string): string {
    if (existsSync(join(this.root, path))) return path;
    const [folder, name] = [this.asSpelt(posix.dirname(path)), posix.basename(path)];
    const match = entriesOf(join(this.root, folder)).find(
      (one) => one.name.toLowerCase() === name.toLowerCase(),
    );
    return posix.join(folder, match?.name ?? name);
  }

  /** Links are followed, but no folder is entered twice. No way leads back into the project's own folder. */
  private list(path: string, seen: Set<string>): string[] {
    const status = statusOf(join(this.root, path));
    if (!status?.isDirectory()) return status?.isFile() ? [path] : [];
    const real = realpathSync(join(this.root, path));
    if (seen.has(real) || (path !== '' && real === realpathSync(this.root))) return [];
    seen.add(real);
    const entries = entriesOf(real).filter(({ name }) => !name.startsWith('.') && name !== 'node_modules');
    this.entries += entries.length;
    if (this.entries > MOST_ENTRIES)
      throw new CeuError(`${this.root} and the folders that it names hold more than ${MOST_ENTRIES} files`);
    return entries
      .sort((a, b) => Number(a.isSymbolicLink()) - Number(b.isSymbolicLink()) || (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const inner = posix.join(path, entry.name);
        return entry.isFile() ? inner : this.list(inner, seen);
      });
  }
}

/** Paths are from `folder`. The images come with the newest first. */
export function buildOf(folder: string): Build {
  try {
    listFolder(folder);
  } catch (error) {
    throw fileError('read', folder, error);
  }
  const build = readBuild(new DiskTree(folder));
  return { ...build, images: build.images.toSorted((a, b) => savedAt(folder, b) - savedAt(folder, a)) };
}

const savedAt = (folder: string, path: string): number => statusOf(join(folder, path))?.mtimeMs ?? 0;

/** A source, header or configuration that was saved after this image was built, if there is one. */
export function changedSince(folder: string, { sources, headers }: Build, image: string): string | undefined {
  const built = statSync(image).mtimeMs;
  return [...sources, ...headers, 'configuration.xml'].find((path) => savedAt(folder, path) > built);
}

export const isProjectFolder = (folder: string): boolean =>
  entriesOf(folder).some(
    ({ name }) =>
      name === 'configuration.xml' || name === 'ra_gen' || (isProjectFile(name) && !name.endsWith('.json')),
  );

/** Repositories keep a project a folder or two down, as in ceu/e2studio. */
export function projectsBelow(folder: string, depth = 3): string[] {
  if (isProjectFolder(folder)) return [folder];
  if (depth === 0) return [];
  return entriesOf(folder)
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .flatMap(({ name }) => projectsBelow(join(folder, name), depth - 1));
}

/** The folder of the project that an image was built in. */
export function projectAround(image: string): string | undefined {
  let folder = dirname(image);
  for (let depth = 0; depth < DEEPEST_IMAGE; depth++) {
    // e² studio's output folder has a ra_gen of object files.
    const isOutput = existsSync(join(folder, 'sources.mk')) || existsSync(join(folder, 'ra_gen/subdir.mk'));
    if (!isOutput && isProjectFolder(folder)) return folder;
    if (resolve(folder, '..') === resolve(folder)) break;
    folder = join(folder, '..');
  }
  return undefined;
}
