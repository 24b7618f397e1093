/** The options that say how to read a project. */

import { CeuError } from '../../../base/errors.js';
import { type Checked, option } from '../../../base/options.js';
import { listOf, parsed, text } from '../../../base/values.js';
import type { BoardSettings } from '../../../emulator/board-options.js';
import { size } from '../../../pipeline/values.js';
import type { ParserLoader } from '../../../readers/c/parser.js';
import type { Defines } from '../../../readers/c/preprocess.js';

const DEFINITION = /^\s*([A-Za-z_](?:[\w.[\]]|->)*)\s*(?:=(.*))?$/s;

const definition = parsed('NAME=VALUE', (written) => {
  if (DEFINITION.test(written)) return written;
  throw new CeuError(`"${written}" is no definition; write NAME=VALUE, such as WIDTH=640`);
});

/** As for a compiler, a name by itself is 1. */
export const definesOf = (definitions: readonly string[] = []): Defines =>
  Object.fromEntries(
    definitions.map((written) => {
      const [, name = '', value = '1'] = DEFINITION.exec(written) ?? [];
      return [name, value];
    }),
  );

export const PROJECT_OPTIONS = {
  instance: option(
    '--instance <name>',
    text,
    'which of several CEU instances (default: the one that is opened)',
  ),
  size: option('--size <WxH>', size, 'with a devicetree, the size that the application sets'),
  defines: option(
    '-D, --define <NAME=VALUE>',
    listOf(definition),
    'the value of a macro, parameter or variable in the C',
  ),
};

/** What the user says of the board. It comes before what the files show. */
export type GivenBoard = Pick<
  BoardSettings,
  'chip' | 'sensor' | 'sensorInit' | 'signal' | 'xclk' | 'expect' | 'buffer'
>;

/** All that gathering the evidence is told. */
export interface EvidenceOptions extends Checked<typeof PROJECT_OPTIONS> {
  readonly board: GivenBoard;
  /** `FILE[:TABLE]` among the files, in the order in which they are written. */
  readonly tables?: readonly string[] | undefined;
  /** Called only if there is C to read. */
  readonly loadParser: ParserLoader;
}
