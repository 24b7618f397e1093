/** Makes the edits of some findings in the files' own bytes. */

import { concatBytes } from '../../../base/bytes.js';
import type { Edit, Finding } from '../../../emulator/validator/finding.js';
import { encodeFile } from '../../../readers/source-file.js';
import type { Input, ProjectFile } from '../files.js';
import { type Mend, replaced, unifiedDiff } from './patch.js';

const keyOf = ({ file, line, name, to }: Edit): string => JSON.stringify([file, line, name, to]);

/** The files that change. An edit that is only an alternative is left out. */
export function mendedFiles(
  inputs: readonly Input[],
  mends: readonly Mend[],
  findings: readonly Finding[],
): ProjectFile[] {
  const known = new Map(mends.map(({ edit, replacements }) => [keyOf(edit), replacements]));
  const all = findings
    .flatMap(({ edits = [] }) => edits.filter(({ instead }) => !instead))
    .flatMap((edit) => known.get(keyOf(edit)) ?? []);
  return inputs.flatMap((input) => {
    const own = all.filter(({ at }) => at.file === input.name);
    const text = own.length > 0 ? replaced(input.text, own) : input.text;
    return text === input.text ? [] : [{ name: input.name, bytes: encodeFile({ ...input, text }) }];
  });
}

/** `pathOf` gives the path that the diff has for a file. */
export const patchOf = (
  before: readonly ProjectFile[],
  mended: readonly ProjectFile[],
  pathOf = (name: string): string => name,
): Uint8Array =>
  concatBytes(
    mended.map(({ name, bytes }) =>
      unifiedDiff(pathOf(name), before.find((file) => file.name === name)?.bytes ?? new Uint8Array(), bytes),
    ),
  );
