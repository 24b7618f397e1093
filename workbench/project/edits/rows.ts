/** Changes the rows of a sensor's table. */

import type { Finding } from '../../../emulator/validator/finding.js';
import { replacementFor } from '../../../readers/sensor-tables/edits.js';
import type { TableWrite } from '../../../readers/sensor-tables/table.js';
import type { SourceFile } from '../../../readers/source-file.js';
import type { Mend } from './patch.js';

export const rowMends = (
  findings: readonly Finding[],
  writes: readonly TableWrite[],
  files: readonly SourceFile[],
): Mend[] =>
  findings
    .flatMap(({ edits = [] }) => edits)
    .flatMap((edit) => {
      const file = files.find(({ name }) => name === edit.file);
      const made = file && replacementFor(edit, writes, file);
      return made ? [{ edit, replacements: [made] }] : [];
    });
