/** Reads what was dropped or picked, within the limits that the command has. */

import { isFirmwareImage } from '../../../readers/firmware/image.js';
import { isProjectFile } from '../../../readers/project/build.js';
import {
  baseName,
  folderOf,
  inMebibytes,
  LIMITS,
  worthEntering,
  worthReading,
} from '../../../workbench/check/evidence/files.js';
import { bytesOf, type OpenedFile } from '../parts/files.js';
import type { Source } from '../source.js';
import { sourceOfBytes } from '../source.js';

/** From inside the folder that was opened. */
const pathOf = ({ name }: OpenedFile): string => name.slice(name.indexOf('/') + 1);

/** It says which sources are built, and with which macros. */
const describesBuild = (path: string): boolean => isProjectFile(path) || baseName(path) === '.project';

const isWanted = (path: string): boolean =>
  worthReading(path) || (describesBuild(path) && worthEntering(folderOf(path).slice(0, -1)));

/** One that is too large is there without its text, so that no project file is said to miss it. */
function withinLimit(file: OpenedFile): OpenedFile {
  const most = describesBuild(file.name) ? LIMITS.configurationBytes : LIMITS.foundBytes;
  return file.found && file.content.size > most ? { ...file, content: new Blob() } : file;
}

export async function readOpened(opened: readonly OpenedFile[]): Promise<Source[]> {
  const folder = opened.find(({ found }) => found)?.name.split('/')[0];
  const tooMuch = (what: string): Error =>
    new Error(`${folder} holds more than ${what}; give the folder of one project, or name its files`);
  if (opened.length > LIMITS.entries) throw tooMuch(`${LIMITS.entries} files`);
  const wanted = opened.filter((file) => !file.found || isWanted(pathOf(file))).map(withinLimit);
  const huge = wanted.find(({ content }) => content.size > LIMITS.namedBytes);
  if (huge) throw new Error(`cannot read ${huge.name}: it is larger than ${inMebibytes(LIMITS.namedBytes)}`);
  if (wanted.reduce((sum, { content, found }) => sum + (found ? content.size : 0), 0) > LIMITS.folderBytes)
    throw tooMuch(`${inMebibytes(LIMITS.folderBytes)} of source`);
  if (wanted.every(({ name, found }) => found && describesBuild(name)))
    throw new Error(
      `${folder} holds no configuration.xml, ra_cfg.txt, devicetree or C; to check a dump in it, name the file`,
    );
  if (wanted.every(({ content }) => content.size === 0)) throw new Error(`${wanted[0]?.name} is empty`);
  const depth = ({ name }: OpenedFile): number => name.split('/').length;
  // The first file is the one that is shown, and nobody wants to see .cproject.
  const isLate = ({ name }: OpenedFile): number => Number(describesBuild(name));
  const inOrder = wanted.toSorted((a, b) =>
    a.found && b.found ? isLate(a) - isLate(b) || depth(a) - depth(b) || (a.name < b.name ? -1 : 1) : 0,
  );
  const sources = await Promise.all(
    inOrder.map(async (file) => sourceOfBytes(file.name, await bytesOf(file), file.found)),
  );
  const image = sources.find(({ found, bytes }) => !found && isFirmwareImage(bytes));
  if (image) throw new Error(`${image.name} is a firmware image; drop it on “Run”`);
  return sources;
}
