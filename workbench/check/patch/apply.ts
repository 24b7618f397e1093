/** Makes the edits of some findings in the files' own bytes. */
import { concatBytes } from '../../../base/bytes.js';
import type { Finding } from '../../../base/finding.js';
import type { Replacement } from '../../../base/place.js';
import { decodeFile, encodeFile } from '../../../readers/source-file.js';
import type { ProjectFile } from '../evidence/files.js';
import { replaced, unifiedDiff } from './text.js';

/** An edit that is only an alternative is left out. */
export const replacementsOf = ({ edits = [] }: Finding): Replacement[] =>
  edits.filter(({ instead }) => !instead).flatMap(({ replacements = [] }) => replacements);

/** Gives all the files. One that does not change is returned as the same object. */
export function applyFixes(files: readonly ProjectFile[], findings: readonly Finding[]): ProjectFile[] {
  const all = findings.flatMap(replacementsOf);
  return files.map((file) => {
    const own = all.filter(({ at }) => at.file === file.name);
    if (own.length === 0) return file;
    const decoded = decodeFile(file.name, file.bytes);
    const text = replaced(decoded.text, own);
    return text === decoded.text ? file : { ...file, bytes: encodeFile({ ...decoded, text }) };
  });
}

export const changedFiles = (before: readonly ProjectFile[], after: readonly ProjectFile[]): ProjectFile[] =>
  after.filter((file) => !before.includes(file)).map(({ name, bytes }) => ({ name, bytes }));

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
