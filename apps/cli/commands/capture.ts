import { resolve } from 'node:path';
import type { Command } from 'commander';
import { savePng } from '../../../node/files/images.js';
import { STANDARD_STREAM } from '../../../node/files/input.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { CeuError } from '../../../pipeline/errors.js';
import { type CaptureOptions, type CaptureResult, capture } from '../../../workbench/capture.js';
import { streamRows, wentWrong } from '../../../workbench/text/capture.js';
import { findingLines } from '../../../workbench/text/findings.js';
import { outcomeRows } from '../../../workbench/text/plan.js';
import {
  addFlags,
  type BoardFlags,
  boardInputs,
  boardOptions,
  isVideoPath,
  MACHINE_FLAGS,
  REQUEST_FLAGS,
  SOURCE_FLAGS,
} from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson, table } from '../output.js';

type Flags = BoardFlags &
  Omit<CaptureOptions, keyof BoardFlags> & { output?: string; raw?: string; json?: boolean };

/** Naming the picture, even to leave it out, would convert it. */
function withoutPixels(result: CaptureResult): object {
  const keys = (Object.keys(result) as (keyof CaptureResult)[]).filter(
    (key) => key !== 'picture' && key !== 'raw',
  );
  return Object.fromEntries(keys.map((key) => [key, result[key]]));
}

async function run(images: readonly string[], given: Flags): Promise<void> {
  const flags = { ...given, image: [...images, ...(given.image ?? [])] };
  const { output } = flags;
  const video = output !== undefined && isVideoPath(output) ? output : undefined;
  const piped = video === STANDARD_STREAM;
  if (piped && flags.json)
    throw new CeuError('-o - and --json both need standard output; write the video to a file');
  const outputs = [piped ? undefined : output, flags.raw, flags.trace, flags.vcd, flags.report];
  checkOutputs(outputs, boardInputs(flags));
  const result = await capture({ ...boardOptions(flags), video });
  if (output !== undefined && video === undefined) await savePng(output, result.picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, result.raw);

  exitWithErrorsIf(wentWrong(result));
  if (flags.json) {
    printJson(withoutPixels(result));
    return;
  }
  const written = outputs.flatMap((path) => (path === undefined ? [] : [['wrote', resolve(path)]]));
  const files =
    written.length > 0 || piped ? written : [['wrote', 'nothing; add -o FILE.png to see the picture']];
  (piped ? printAside : print)([
    ...table([...outcomeRows(result), ...streamRows(result), ...files]),
    ...findingLines(result.findings),
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('capture')
    .description('negotiate, capture, and write the picture')
    .argument(
      '[image...]',
      'pictures, a Y4M video, pattern:NAME, a .raw file of frames, or - for standard input (default: the test card)',
    );
  addFlags(
    command,
    'image',
    ...SOURCE_FLAGS,
    ...REQUEST_FLAGS,
    'frames',
    ...MACHINE_FLAGS,
    'pictureOrVideo',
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
        'ceu capture clip.y4m --size 320x240 --frames 90 -o out.y4m --report out.html',
      ),
    )
    .action(run);
}
