/** A patch whose paths `patch -p1` can follow. */

import { dirname, relative } from 'node:path';
import type { ProjectFile } from '../../workbench/check/evidence/files.js';
import { patchOf } from '../../workbench/check/patch/apply.js';
import { realpathSync } from '../files/system.js';
import { isWithin, withSlashes } from './folder.js';

export interface PlacedPatch {
  readonly patch: Uint8Array;
  /** Where to apply it, if that is not the working directory: `patch` follows neither `..` nor links. */
  readonly folder: string | undefined;
}

/** `onDisk` are the names that are paths; standard input has none. */
export function placedPatch(
  files: readonly ProjectFile[],
  fixed: readonly ProjectFile[],
  onDisk: (name: string) => boolean,
): PlacedPatch {
  const paths = new Map(
    fixed.filter(({ name }) => onDisk(name)).map(({ name }) => [name, realpathSync(name)]),
  );
  const holdsAll = (folder: string): boolean => [...paths.values()].every((path) => isWithin(folder, path));
  const here = realpathSync('.');
  let folder = holdsAll(here) ? here : dirname([...paths.values()][0] ?? here);
  while (!holdsAll(folder) && dirname(folder) !== folder) folder = dirname(folder);
  const pathOf = (name: string): string => {
    const path = paths.get(name);
    return path === undefined ? name : withSlashes(relative(folder, path));
  };
  return { patch: patchOf(files, fixed, pathOf), folder: folder === here ? undefined : folder };
}
