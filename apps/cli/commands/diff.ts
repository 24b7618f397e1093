import type { Command } from 'commander';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { readPicture, writePng } from '../../../node/files/images.js';
import { checkOutputs } from '../../../node/files/output.js';
import { reportComparison } from '../../../node/pictures.js';
import { formatRect, formatSize, sameSize } from '../../../pipeline/geometry.js';
import type { Checked } from '../../../pipeline/options.js';
import type { Picture } from '../../../pipeline/picture.js';
import {
  comparePictures,
  type Difference,
  drawHeatMap,
  explainSizes,
  TOLERANCE_OPTIONS,
} from '../../../workbench/diff.js';
import { addFlags, JSON_OUTPUT, OUTPUT } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson } from '../output.js';

const FLAGS = { ...TOLERANCE_OPTIONS, ...OUTPUT, ...REPORT_OPTIONS, ...JSON_OUTPUT };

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

async function run(pathA: string, pathB: string, flags: Checked<typeof FLAGS>): Promise<void> {
  const names = [pathA, pathB] as const;
  checkOutputs([flags.output, flags.report], names);
  const [a, b] = [await readPicture(pathA), await readPicture(pathB)];
  const difference = sameSize(a, b) ? comparePictures(a, b, flags) : undefined;
  if (difference && flags.output !== undefined) await writePng(flags.output, drawHeatMap(a, b));
  if (flags.report !== undefined)
    await reportComparison(flags.report, { expected: a, actual: b, tolerance: flags, names });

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
    .argument('<b>');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu diff golden.png out.png --max-error 2 -o heat.png',
        'ceu diff golden.png board.bmp --report diff.html',
      ),
    )
    .action(run);
}
