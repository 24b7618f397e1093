/** Makes the edits of some findings in the files' own bytes. */

import { concatBytes } from '../../../base/bytes.js';
import type { Finding } from '../../../base/finding.js';
import { encodeFile } from '../../../readers/source-file.js';
import type { Input, ProjectFile } from '../evidence/files.js';
import { replaced, unifiedDiff } from './text.js';

/** The files that change. An edit that is only an alternative is left out. */
export function applyFixes(inputs: readonly Input[], findings: readonly Finding[]): ProjectFile[] {
  const all = findings
    .flatMap(({ edits = [] }) => edits.filter(({ instead }) => !instead))
    .flatMap(({ replacements = [] }) => replacements);
  return inputs.flatMap((input) => {
    const own = all.filter(({ at }) => at.file === input.name);
    const text = own.length > 0 ? replaced(input.text, own) : input.text;
    return text === input.text ? [] : [{ name: input.name, bytes: encodeFile({ ...input, text }) }];
  });
}

/** Offsets into a file's text mean nothing outside, so they stay out of JSON and of copies. */
export const withHiddenText = (finding: Finding): Finding => ({
  ...finding,
  edits: finding.edits?.map(({ replacements, ...edit }) =>
    Object.defineProperty(edit, 'replacements', { value: replacements }),
  ),
});

/** `pathOf` gives the path that the diff has for a file. */
export const patchOf = (
  before: readonly ProjectFile[],
  fixed: readonly ProjectFile[],
  pathOf = (name: string): string => name,
): Uint8Array =>
  concatBytes(
    fixed.map(({ name, bytes }) =>
      unifiedDiff(pathOf(name), before.find((file) => file.name === name)?.bytes ?? new Uint8Array(), bytes),
    ),
  );
