/** Turns a finding's register values into edits of the C or the list that set them. */

import type { Finding } from '../../../emulator/validator/finding.js';
import { firstNamed } from '../../../readers/registers/addresses.js';
import type { Recording } from '../../../readers/registers/recording.js';
import type { Mend } from './patch.js';

export function registerMends({ fix }: Finding, { sourceOf }: Recording): Mend[] {
  return Object.entries(fix).flatMap(([name, to]) => {
    const offset = firstNamed(name);
    const source = offset === undefined ? undefined : sourceOf?.(offset);
    if (!source) return [];
    const { file, line } = source;
    return [{ edit: { file, line, name, to }, replacements: source.rewrite(Number(to)) ?? [] }];
  });
}
