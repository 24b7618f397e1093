import type { Command } from 'commander';
import { CeuError } from '../../../pipeline/errors.js';
import { formatRect, formatSize, sameSize } from '../../../pipeline/geometry.js';
import type { Picture } from '../../../pipeline/picture.js';
import { type Difference, diffPictures, heatMap, type Tolerance } from '../../diff.js';
import { loadPicture, savePng } from '../../files/images.js';
import { checkOutputs } from '../../files/output.js';
import { addFlags, option, whole } from '../flags.js';
import { examples, exitWithErrorsIf, print, printJson } from '../output.js';

type Flags = Tolerance & { output?: string; json?: boolean };

function decibels(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  throw new CeuError(`"${text}" is not a number of decibels, such as 40`);
}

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

async function run(pathA: string, pathB: string, flags: Flags): Promise<void> {
  checkOutputs([flags.output], [pathA, pathB]);
  const [a, b] = [await loadPicture(pathA), await loadPicture(pathB)];
  if (!sameSize(a, b)) {
    exitWithErrorsIf(true);
    const message = `different sizes: ${pathA} is ${formatSize(a)} and ${pathB} is ${formatSize(b)}`;
    if (flags.json)
      printJson({
        identical: false,
        maxError: null,
        differingPixels: null,
        psnr: null,
        passed: false,
        message,
      });
    else print([message]);
    return;
  }
  const difference = diffPictures(a, b, flags);
  if (flags.output !== undefined) await savePng(flags.output, heatMap(a, b));
  exitWithErrorsIf(!difference.passed);
  if (flags.json) printJson(difference);
  else print(differenceLines(difference, a));
}

export function define(program: Command): void {
  const command = program
    .command('diff')
    .description('compare two pictures, exactly unless a tolerance is given; -o writes a heat map')
    .argument('<a>')
    .argument('<b>')
    .addOption(option('--max-error <n>', 'pass if no channel of any pixel differs by more', whole(0, 255)))
    .addOption(option('--min-psnr <dB>', 'pass if the PSNR is at least this', decibels));
  addFlags(command, 'output', 'json')
    .addHelpText('after', examples('ceu diff golden.png out.png --max-error 2 -o heat.png'))
    .action(run);
}
