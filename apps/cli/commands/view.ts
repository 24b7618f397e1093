import { resolve } from 'node:path';
import type { Command } from 'commander';
import { savePng } from '../../../node/files/images.js';
import { checkOutputs } from '../../../node/files/output.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { parseSize } from '../../../pipeline/notation.js';
import { type ViewGuess, type ViewOptions, view } from '../../../workbench/view/view.js';
import { addFlags, option } from '../flags.js';
import { examples, print, printJson, table } from '../output.js';

type Flags = ViewOptions & { output?: string; json?: boolean };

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

async function run(file: string, flags: Flags): Promise<void> {
  checkOutputs([flags.output], [file]);
  const { picture, ...result } = await view(file, flags);
  if (flags.output !== undefined) await savePng(flags.output, picture);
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
    .argument('<file>', 'a buffer dumped from a board')
    .addOption(option('--size <WxH>', 'the size of the picture in pixels', parseSize))
    .option('--format <FOURCC>', 'the pixel format that the application reads')
    .option('--guess', 'rank the likely formats, byte swaps and strides, and use the likeliest');
  addFlags(command, 'stride', 'output', 'json')
    .addHelpText(
      'after',
      examples(
        'ceu view buffer.bin --size 320x240 --format NV12 -o out.png',
        'ceu view buffer.bin --size 320x240 --guess -o out.png',
      ),
    )
    .action(run);
}
