/** Turns a finding's register values into edits of the C or the list that set them. */

import type { Finding } from '../../../../base/finding.js';
import type { Edit } from '../../../../base/fix.js';
import { firstNamed } from '../../../../readers/registers/addresses.js';
import type { Recording } from '../../../../readers/registers/recording.js';

function registerEdits({ fix }: Finding, { sourceOf }: Recording): Edit[] {
  return Object.entries(fix).flatMap(([name, to]) => {
    const offset = firstNamed(name);
    const source = offset === undefined ? undefined : sourceOf?.(offset);
    if (!source) return [];
    const { file, line } = source;
    return [{ file, line, name, to, replacements: source.rewrite(Number(to)) ?? [] }];
  });
}

export const withRegisterEdits = (finding: Finding, recording: Recording): Finding => ({
  ...finding,
  edits: [...registerEdits(finding, recording), ...(finding.edits ?? [])],
});
