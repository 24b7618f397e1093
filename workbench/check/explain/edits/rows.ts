/** Changes the rows of a sensor's table. */
import type { Finding } from '../../../../base/finding.js';
import type { Edit } from '../../../../base/fix.js';
import { replacementFor } from '../../../../readers/sensor-tables/edits.js';
import type { TableWrite } from '../../../../readers/sensor-tables/table.js';
import type { SourceFile } from '../../../../readers/source-file.js';

/** The sensor names a row and a value. This adds the text that writes the value in the table's own style. */
export function withRowText(
  finding: Finding,
  writes: readonly TableWrite[],
  files: readonly SourceFile[],
): Finding {
  const withText = (edit: Edit): Edit => {
    const file = files.find(({ name }) => name === edit.file);
    const made = file && !edit.replacements && replacementFor(edit, writes, file);
    return made ? { ...edit, replacements: [made] } : edit;
  };
  return { ...finding, edits: finding.edits?.map(withText) };
}
