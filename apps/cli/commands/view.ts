import { resolve } from 'node:path';
import type { Command } from 'commander';
import { writePng } from '../../../node/files/images.js';
import { checkOutputs } from '../../../node/files/output.js';
import { viewFile } from '../../../node/view.js';
import { formatSize } from '../../../pipeline/geometry.js';
import type { Checked } from '../../../pipeline/options.js';
import { table } from '../../../workbench/text/layout.js';
import { VIEW_OPTIONS, type ViewGuess } from '../../../workbench/view/view.js';
import { addFlags, JSON_OUTPUT, OUTPUT } from '../flags.js';
import { examples, print, printJson } from '../output.js';

const FLAGS = { ...VIEW_OPTIONS, ...OUTPUT, ...JSON_OUTPUT };

function guessLines(guesses: readonly ViewGuess[]): string[] {
  if (guesses.length === 0) return [];
  const rows = guesses.flatMap(({ format, stride, score, remedies }, index) => {
    const [first = 'nothing', ...more] = remedies;
    return [
      [`${index + 1}`, format, `${stride}`, `${score}`, first],
      ...more.map((remedy) => ['', '', '', '', remedy]),
    ];
  });
  return [...table([['', 'format', 'stride', 'score', 'to put it right'], ...rows]), ''];
}

async function run(file: string, flags: Checked<typeof FLAGS>): Promise<void> {
  checkOutputs([flags.output], [file]);
  const { picture, ...result } = await viewFile(file, flags);
  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.json) return printJson({ width: picture.width, height: picture.height, ...result });
  const stride = result.stride > 0 ? `, stride ${result.stride}` : '';
  print([
    ...guessLines(result.guesses),
    ...table([
      [
        'read as',
        `${formatSize(picture)} ${result.format}${stride}${result.guesses.length > 0 ? ', as guess 1 has it' : ''}`,
      ],
      ...result.remarks.map((remark) => ['note', remark]),
      [
        'wrote',
        flags.output === undefined ? 'nothing; add -o FILE.png to see the picture' : resolve(flags.output),
      ],
    ]),
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('view')
    .description('turn a raw buffer into a PNG')
    .argument('<file>', 'a buffer dumped from a board');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu view buffer.bin --size 320x240 --format NV12 -o out.png',
        'ceu view buffer.bin --size 320x240 --guess -o out.png',
      ),
    )
    .action(run);
}
