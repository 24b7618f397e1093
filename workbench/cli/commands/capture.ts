import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type CaptureOptions, capture } from '../../capture.js';
import { savePng } from '../../files/images.js';
import { checkOutputs, writeOutput } from '../../files/output.js';
import {
  addFlags,
  type BoardFlags,
  boardInputs,
  boardOptions,
  MACHINE_FLAGS,
  REQUEST_FLAGS,
  SOURCE_FLAGS,
} from '../flags.js';
import { examples, exitWithErrorsIf, print, printJson, table } from '../output.js';
import { streamRows, wentWrong } from '../text/capture.js';
import { findingLines } from '../text/findings.js';
import { outcomeRows } from '../text/plan.js';

type Flags = BoardFlags &
  Omit<CaptureOptions, keyof BoardFlags> & { output?: string; raw?: string; json?: boolean };

async function run(images: readonly string[], given: Flags): Promise<void> {
  const flags = { ...given, image: [...images, ...(given.image ?? [])] };
  const outputs = [flags.output, flags.raw, flags.trace, flags.vcd, flags.report];
  checkOutputs(outputs, boardInputs(flags));
  const result = await capture(boardOptions(flags));
  if (flags.output !== undefined) await savePng(flags.output, result.picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, result.raw);

  exitWithErrorsIf(wentWrong(result));
  if (flags.json) {
    // Naming the picture, even to leave it out, would convert it.
    const members = (Object.keys(result) as (keyof typeof result)[]).filter(
      (key) => key !== 'picture' && key !== 'raw',
    );
    printJson(Object.fromEntries(members.map((key) => [key, result[key]])));
    return;
  }
  const written = outputs.flatMap((path) => (path === undefined ? [] : [['wrote', resolve(path)]]));
  const files = written.length > 0 ? written : [['wrote', 'nothing; add -o FILE.png to see the picture']];
  print([
    ...table([...outcomeRows(result), ...streamRows(result), ...files]),
    ...findingLines(result.findings),
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('capture')
    .description('negotiate, capture, and write the picture')
    .argument('[image...]', 'pictures, pattern:NAME, or a .raw file of frames (default: the test card)');
  addFlags(
    command,
    'image',
    ...SOURCE_FLAGS,
    ...REQUEST_FLAGS,
    'frames',
    ...MACHINE_FLAGS,
    'output',
    'raw',
    'trace',
    'vcd',
    'report',
    'json',
  )
    .addHelpText(
      'after',
      examples(
        'ceu capture photo.jpg --sensor ov2640 --crop 900x700+310+220 --size 320x240 -o out.png',
        'ceu capture pattern:moving --signal 640x480:YUYV --frames 3 --fault break-off,line=80 --vcd out.vcd',
      ),
    )
    .action(run);
}
