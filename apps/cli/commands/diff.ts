import type { Command } from 'commander';
import { loadPicture, savePng } from '../../../node/files/images.js';
import { checkOutputs } from '../../../node/files/output.js';
import { formatRect, formatSize, sameSize } from '../../../pipeline/geometry.js';
import { parseDecibels } from '../../../pipeline/notation.js';
import type { Picture } from '../../../pipeline/picture.js';
import {
  type Difference,
  diffPictures,
  explainSizes,
  heatMap,
  type Tolerance,
  writeDiffReport,
} from '../../../workbench/diff.js';
import { addFlags, option, whole } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson } from '../output.js';

type Flags = Tolerance & { output?: string; report?: string; json?: boolean };

function differenceLines(
  { passed, differingPixels, maxError, psnr, region, worst }: Difference,
  picture: Picture,
): string[] {
  if (!region || !worst) return [`identical (${formatSize(picture)})`];
  const share = Number(((100 * differingPixels) / (picture.width * picture.height)).toPrecision(3));
  return [
    `${passed ? 'within tolerance' : 'different'}: ${differingPixels} of ${formatSize(picture)} pixels (${share}%), all within ${formatRect(region)}`,
    `largest error ${maxError} at ${worst.x},${worst.y}; PSNR ${psnr?.toFixed(2)} dB`,
  ];
}

/** Nothing can be measured between pictures of different sizes. */
const UNMEASURED = { identical: false, maxError: null, differingPixels: null, psnr: null, passed: false };

async function run(pathA: string, pathB: string, flags: Flags): Promise<void> {
  const names = [pathA, pathB] as const;
  checkOutputs([flags.output, flags.report], names);
  const [a, b] = [await loadPicture(pathA), await loadPicture(pathB)];
  const difference = sameSize(a, b) ? diffPictures(a, b, flags) : undefined;
  if (difference && flags.output !== undefined) await savePng(flags.output, heatMap(a, b));
  if (flags.report !== undefined)
    await writeDiffReport(flags.report, { expected: a, actual: b, tolerance: flags, names });

  exitWithErrorsIf(!difference?.passed);
  if (flags.json) printJson(difference ?? { ...UNMEASURED, message: explainSizes(a, b, names) });
  else print(difference ? differenceLines(difference, a) : [explainSizes(a, b, names)]);
  if (!difference && flags.output !== undefined)
    printAside([`ceu: ${flags.output} was not written, since a heat map needs pictures of one size`]);
}

export function define(program: Command): void {
  const command = program
    .command('diff')
    .description('compare two pictures, exactly unless a tolerance is given; -o writes a heat map')
    .argument('<a>')
    .argument('<b>')
    .addOption(option('--max-error <n>', 'pass if no channel of any pixel differs by more', whole(0, 255)))
    .addOption(option('--min-psnr <dB>', 'pass if the PSNR is at least this', parseDecibels));
  addFlags(command, 'output', 'report', 'json')
    .addHelpText(
      'after',
      examples(
        'ceu diff golden.png out.png --max-error 2 -o heat.png',
        'ceu diff golden.png board.bmp --report diff.html',
      ),
    )
    .action(run);
}
