/** `--output-format`: findings for an editor or for CI, in place of a command's usual text. */
import type { Finding } from '../../base/finding.js';
import { type Checked, option } from '../../base/options.js';
import { oneOf } from '../../base/values.js';
import { STANDARD_STREAM } from '../../node/files/input.js';
import { gccLines } from '../../workbench/text/gcc.js';
import { sarifLog } from '../../workbench/text/sarif.js';
import { print } from './output.js';
import { PACKAGE } from './package.js';

export const OUTPUT_FORMAT = {
  outputFormat: option(
    '--output-format <format>',
    oneOf('output format', ['text', 'gcc', 'sarif']),
    'text, or only the findings: gcc for an editor, sarif for CI',
  ),
};

type FormatFlag = Checked<typeof OUTPUT_FORMAT>;

/** A program reads standard output, so nothing else may go there. */
export const isForTools = ({ outputFormat = 'text' }: FormatFlag): boolean => outputFormat !== 'text';

/** `input` is the file to name where a finding has no place of its own. */
export function printForTools(
  flags: FormatFlag,
  findings: readonly Finding[],
  input?: string,
  write = print,
): void {
  const file = input === STANDARD_STREAM ? undefined : input;
  if (flags.outputFormat === 'gcc') write(gccLines(findings, file));
  else write([JSON.stringify(sarifLog(findings, file, PACKAGE.version), null, 2)]);
}
