import { concatBytes } from '../../../base/bytes.js';
import { CeuError } from '../../../base/errors.js';
import { unifiedDiff } from '../../../workbench/check/patch/text.js';
import type { Changes } from '../check/file-list.js';

export function patch({ files }: Changes): { bytes: Uint8Array } {
  const bytes = concatBytes(files.map(({ path, before, after }) => unifiedDiff(path, before, after)));
  if (bytes.length === 0) throw new CeuError('there is no patch to save: the files are as they were opened');
  return { bytes };
}
