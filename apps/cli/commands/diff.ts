import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { formatDuration } from '../../../base/notation.js';
import { type Checked, redescribed } from '../../../base/options.js';
import { diffFolders, type FolderResult, isFolder } from '../../../node/diff/folders.js';
import { JUNIT_OPTIONS, REPORT_OPTIONS } from '../../../node/file-options.js';
import { readBoth, writePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { existsSync } from '../../../node/files/system.js';
import { junitXml } from '../../../node/junit.js';
import { reportComparison } from '../../../node/pictures.js';
import { formatSize, type Size, sameSize } from '../../../pipeline/geometry.js';
import { withAlpha } from '../../../pipeline/picture-kernels.js';
import { RUNNER_OPTIONS } from '../../../pipeline/runner.js';
import {
  comparePictures,
  type Difference,
  drawHeatMap,
  explainDifference,
  explainSizes,
  TOLERANCE_OPTIONS,
} from '../../../workbench/diff.js';
import { firstFew, plural } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT, OUTPUT } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printable, printJson } from '../output.js';
import { StatusLine } from '../progress.js';

const FLAGS = {
  ...TOLERANCE_OPTIONS,
  output: redescribed(OUTPUT.output, 'write a heat map of two pictures'),
  workers: redescribed(
    RUNNER_OPTIONS.workers,
    'threads for folders, 0 for none (default: one a core, if there is enough work)',
  ),
  ...JUNIT_OPTIONS,
  ...REPORT_OPTIONS,
  ...JSON_OUTPUT,
};

type DiffFlags = Checked<typeof FLAGS>;

function differenceLines(difference: Difference, size: Size): string[] {
  const [where, ...more] = explainDifference(difference, size);
  if (where === undefined) return [`identical (${formatSize(size)})`];
  return [`${difference.passed ? 'within tolerance' : 'different'}: ${where}`, ...more];
}

/** Nothing can be measured between pictures of different sizes. */
const UNMEASURED = { identical: false, maxError: null, differingPixels: null, psnr: null, passed: false };

const TOP_BITS_ONLY = 'only the top 8 bits of each sample were compared';

async function runOnPictures(names: readonly [string, string], flags: DiffFlags): Promise<void> {
  checkOutputs([flags.output, flags.report, flags.junit], names);
  const [a, b] = await readBoth(names);
  const difference = sameSize(a, b) ? comparePictures(a, b, flags) : undefined;
  const lines = difference ? differenceLines(difference, a) : [explainSizes(a, b, names)];
  if (difference && flags.output !== undefined)
    await writePng(flags.output, drawHeatMap(withAlpha(a), withAlpha(b)));
  if (flags.report !== undefined)
    await reportComparison(flags.report, {
      expected: withAlpha(a),
      actual: withAlpha(b),
      tolerance: flags,
      names,
    });
  if (flags.junit !== undefined) {
    const [status, ms] = [difference?.passed ? 'passed' : 'failed', performance.now()] as const;
    writeOutput(
      flags.junit,
      junitXml(names.join(' '), [{ name: names[1], status, problems: lines, ms }], ms),
    );
  }

  exitWithErrorsIf(!difference?.passed);
  if (flags.json) printJson(difference ?? { ...UNMEASURED, message: lines[0] });
  else print(lines);
  if (difference?.passed && (a.lostBits || b.lostBits)) printAside([`ceu: ${TOP_BITS_ONLY}`]);
  if (!difference && flags.output !== undefined)
    printAside([`ceu: ${flags.output} was not written, since a heat map needs pictures of one size`]);
}

const STATUS_WORDS = { failed: 'different', missing: 'missing', error: 'unreadable' } as const;

const MOST_NAMED = 5;

const remark = (word: string, names: readonly string[], reason: string): string[] =>
  names.length === 0 ? [] : [`${word.padEnd(10)}  ${firstFew(names, MOST_NAMED)}: ${reason}`];

function folderLines({ counts, pictures, skipped, deep, ms }: FolderResult): string[] {
  const tally = Object.entries({ passed: 'passed', ...STATUS_WORDS }).flatMap(([status, word]) => {
    const count = counts[status as keyof typeof counts];
    return count > 0 || status === 'passed' ? [`${count} ${word}`] : [];
  });
  return [
    ...pictures.flatMap(({ name, status, problem }) =>
      status === 'passed' ? [] : [`${STATUS_WORDS[status].padEnd(10)}  ${name}: ${problem}`],
    ),
    ...remark('skipped', skipped, 'not named as PNG, JPEG, WebP, TIFF, BMP or Netpbm'),
    ...remark('note', deep, TOP_BITS_ONLY),
    `${plural(pictures.length, 'picture')} in ${formatDuration(ms * 1e6)}: ${tally.join(', ')}`,
  ].map(printable);
}

async function runOnFolders(a: string, b: string, flags: DiffFlags): Promise<void> {
  if (flags.output !== undefined)
    throw new CeuError('-o draws the heat map of two pictures; for folders, use --report FILE.html');
  const progress = new StatusLine(process.stderr);
  const onResult = (_: unknown, done: number, total: number): void =>
    progress.draw(`compared ${done} of ${total}`);
  const result = await diffFolders(a, b, { ...flags, onResult }).finally(() => progress.clear());
  exitWithErrorsIf(!result.passed);
  if (flags.json) printJson(result);
  else print(folderLines(result));
}

function run(a: string, b: string, flags: DiffFlags): Promise<void> {
  const [folder, ...others] = [a, b].filter(isFolder);
  if (folder === undefined) return runOnPictures([a, b], flags);
  if (others.length > 0) return runOnFolders(a, b, flags);
  const other = folder === a ? b : a;
  if (other !== '-' && !existsSync(other)) throw new CeuError(`there is no folder ${other}`);
  throw new CeuError(`${folder} is a folder, but ${other} is not; give two pictures or two folders`);
}

export function define(program: Command): void {
  const command = program
    .command('diff')
    .description('compare two pictures or two folders of them, exactly unless a tolerance is given')
    .argument('<a>', 'the golden, or a folder of them')
    .argument('<b>', 'what is compared with it');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu diff golden.png out.png --max-error 2 -o heat.png',
        'ceu diff golden.png board.bmp --report diff.html',
        'ceu diff goldens/ frames/ --min-psnr 40 --junit results.xml',
      ),
    )
    .action(run);
}
