/** Makes changes to a file's text, and says what changed as a unified diff. */

import { structuredPatch } from 'diff';
import { concatBytes } from '../../../base/bytes.js';
import { bytesOfName } from '../../../base/file-names.js';
import type { Replacement } from '../../../base/place.js';
import { bytesOfCodes, lineEnd, lineStart, textOfCodes } from '../../../readers/source-file.js';

export const indentAt = (text: string, at: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, at), lineEnd(text, at)))?.[0] ?? '';

const lineEndingAt = (text: string, at: number): string =>
  /\r?\r\n|\n|\r/.exec(text.slice(at))?.[0] ?? /\r?\r\n|\n|\r/.exec(text)?.[0] ?? '\n';

export const overlap = (a: Replacement, b: Replacement): boolean =>
  (a.at.start < b.at.end && b.at.start < a.at.end) || (a.at.start === b.at.start && a.text === b.text);

/** Of two that overlap, the later in the list is made. Insertions at one place keep their order. */
export function replaced(text: string, replacements: readonly Replacement[]): string {
  const made = replacements
    .filter((one, index) => !replacements.slice(index + 1).some((later) => overlap(one, later)))
    .sort((a, b) => a.at.start - b.at.start || a.at.end - b.at.end);
  let [result, copied] = ['', 0];
  for (const { at, text: put } of made) {
    result +=
      text.slice(copied, at.start) +
      put.replaceAll('\n', lineEndingAt(text, at.start) + indentAt(text, at.start));
    copied = at.end;
  }
  return result + text.slice(copied);
}

/** It compares bytes, as `patch` does, so any encoding and line end stays as it is. */
export function unifiedDiff(name: string, before: Uint8Array, after: Uint8Array): Uint8Array {
  const { hunks } = structuredPatch(
    name,
    name,
    textOfCodes(before),
    textOfCodes(after),
    undefined,
    undefined,
    { context: 3 },
  );
  if (hunks.length === 0) return new Uint8Array();
  const range = (start: number, lines: number): string => `${lines === 0 ? start - 1 : start},${lines}`;
  const body = hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
    ...lines,
  ]);
  // A tab tells `patch` where a name with spaces ends.
  const path = name.includes(' ') ? `${name}\t` : name;
  return concatBytes([bytesOfName(`--- a/${path}\n+++ b/${path}\n`), bytesOfCodes(`${body.join('\n')}\n`)]);
}
