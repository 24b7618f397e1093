/** Devicetree files go through the C preprocessor, one after another, as Zephyr's build has it. */
import { CeuError } from '../../base/errors.js';
import { formatPlace } from '../../base/place.js';
import { type Defines, preprocess } from '../c/preprocess.js';
import type { Configuration } from '../fsp/instance.js';
import { evaluatorOf } from '../fsp/numbers.js';
import { type SourceFile, spansIn } from '../source-file.js';
import { locateInUnit, readBinding } from './binding.js';
import { parseTree } from './tree.js';

/** Zephyr's headers are not among a project's files. Periods are in nanoseconds. */
const PRELUDE = [
  'DT_FREQ_K(x) ((x) * 1000)',
  'DT_FREQ_M(x) ((x) * 1000000)',
  'PWM_HZ(x) (1000000000 / (x))',
  'PWM_KHZ(x) (1000000 / (x))',
  'PWM_NSEC(x) (x)',
];

/** `/include/ "file"` is the compiler's own form of `#include`. The text keeps its length. */
const withPlainIncludes = ({ name, text }: SourceFile): SourceFile => ({
  name,
  text: text.replace(/^([ \t]*)\/include\//gm, '$1#include '),
});

/** `others` are the files that may be included. */
export function readDevicetree(
  files: readonly SourceFile[],
  others: readonly SourceFile[] = [],
  defines?: Defines,
): Configuration {
  const includes = files.map(({ name }) => `#include "${name}"\n`).join('');
  const all = [...new Set([...files, ...others])].map(withPlainIncludes);
  const { tokens, problems } = preprocess({ name: 'devicetree', text: includes }, all, {
    defines,
    prelude: PRELUDE,
    keepsOtherHashLines: true,
  });
  const [problem] = problems;
  if (problem) throw new CeuError(`${formatPlace(problem.at)}: ${problem.why}`);

  const spanners = new Map<SourceFile, ReturnType<typeof spansIn>>();
  const root = parseTree(
    tokens.map(({ text, written, outer }) => {
      const { file, start, end } = outer ?? written;
      const spanAt = spanners.get(file) ?? spansIn(file);
      spanners.set(file, spanAt);
      return { text, at: spanAt(start, end) };
    }),
    locateInUnit,
  );
  return root ? readBinding(root, evaluatorOf(defines)) : { instances: [] };
}
