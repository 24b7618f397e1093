/** Reads what was dropped or picked, within the limits that the command has. */

import { inMebibytes, LIMITS, worthReading } from '../../../workbench/check/evidence/files.js';
import { bytesOf, type OpenedFile } from '../parts/files.js';
import type { Source } from '../source.js';
import { sourceOfBytes } from '../source.js';

export async function readOpened(opened: readonly OpenedFile[]): Promise<Source[]> {
  const folder = opened.find(({ found }) => found)?.name.split('/')[0];
  const tooMuch = (what: string): Error =>
    new Error(`${folder} holds more than ${what}; give the folder of one project, or name its files`);
  if (opened.length > LIMITS.entries) throw tooMuch(`${LIMITS.entries} files`);
  const wanted = opened.filter(
    ({ name, found, content }) =>
      !found || (worthReading(name.slice(name.indexOf('/') + 1)) && content.size <= LIMITS.foundBytes),
  );
  const huge = wanted.find(({ content }) => content.size > LIMITS.namedBytes);
  if (huge) throw new Error(`cannot read ${huge.name}: it is larger than ${inMebibytes(LIMITS.namedBytes)}`);
  if (wanted.reduce((sum, { content, found }) => sum + (found ? content.size : 0), 0) > LIMITS.folderBytes)
    throw tooMuch(`${inMebibytes(LIMITS.folderBytes)} of source`);
  if (wanted.length === 0)
    throw new Error(
      `${folder} holds no configuration.xml, ra_cfg.txt, devicetree or C; to check a dump in it, name the file`,
    );
  if (wanted.every(({ content }) => content.size === 0)) throw new Error(`${wanted[0]?.name} is empty`);
  const depth = ({ name }: OpenedFile): number => name.split('/').length;
  const inOrder = wanted.toSorted((a, b) =>
    a.found && b.found ? depth(a) - depth(b) || (a.name < b.name ? -1 : 1) : 0,
  );
  return Promise.all(inOrder.map(async (file) => sourceOfBytes(file.name, await bytesOf(file), file.found)));
}
