/** `--patch`. */
import { type Finding, isFault } from '../../base/finding.js';
import { STANDARD_INPUT } from '../../node/project/folder.js';
import { placedPatch } from '../../node/project/patch.js';
import type { ProjectFile } from '../../workbench/check/evidence/files.js';

function whyNoPatch(findings: readonly Finding[]): string {
  if (!findings.some(isFault)) return 'nothing to change';
  return findings.some(({ caveat }) => caveat)
    ? 'none: no fix is certain, so choose among the edits above'
    : 'none: no edit of these files fixes that';
}

/** With what there is to say of it. */
export function patchFor(
  files: readonly ProjectFile[],
  fixed: readonly ProjectFile[],
  findings: readonly Finding[],
): { patch: Uint8Array; remarks: string[][] } {
  const { patch, folder } = placedPatch(files, fixed, (name) => name !== STANDARD_INPUT);
  if (patch.length === 0) return { patch, remarks: [['patch', whyNoPatch(findings)]] };
  return {
    patch,
    remarks:
      folder === undefined
        ? []
        : [['patch', `apply it with: patch -p1 -d ${/\s/.test(folder) ? `"${folder}"` : folder}`]],
  };
}
