import { resolve } from 'node:path';
import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { type Checked, option } from '../../../base/options.js';
import { parsed } from '../../../base/values.js';
import { CAPTURE_OPTIONS, captureToFiles } from '../../../node/capture.js';
import { writePng } from '../../../node/files/images.js';
import { STANDARD_STREAM } from '../../../node/files/input.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { boardInputs } from '../../../node/open-board.js';
import type { CaptureResult } from '../../../workbench/capture.js';
import { streamRows, wentWrong } from '../../../workbench/text/capture.js';
import { findingLines } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { outcomeRows } from '../../../workbench/text/plan.js';
import { addFlags, isVideoPath, JSON_OUTPUT, pngPath, RAW } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';
import { withProgress } from '../progress.js';

const FLAGS = {
  ...CAPTURE_OPTIONS,
  output: option(
    '-o, --output <file>',
    parsed('the path of a file', (file) => (isVideoPath(file) ? file : pngPath.read(file))),
    'write the last frame as .png, or every frame as .y4m (- for standard output)',
  ),
  ...RAW,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
};

/** Naming the picture, even to leave it out, would convert it. */
function withoutPixels(result: CaptureResult): object {
  const keys = (Object.keys(result) as (keyof CaptureResult)[]).filter(
    (key) => key !== 'picture' && key !== 'raw',
  );
  return Object.fromEntries(keys.map((key) => [key, result[key]]));
}

async function run(images: readonly string[], given: Checked<typeof FLAGS>): Promise<void> {
  const flags = { ...given, image: [...FLAGS.image.read(images), ...(given.image ?? [])] };
  const { output } = flags;
  const video = output !== undefined && isVideoPath(output) ? output : undefined;
  const piped = video === STANDARD_STREAM;
  if (piped && flags.json)
    throw new CeuError('-o - and --json both need standard output; write the video to a file');
  if (piped && isForTools(flags))
    throw new CeuError('-o - and --output-format both need standard output; write the video to a file');
  const outputs = [piped ? undefined : output, flags.raw, flags.trace, flags.vcd, flags.report];
  checkOutputs(outputs, boardInputs(flags));
  const result = await withProgress((show) => {
    const { frames = 1 } = flags;
    let done = 0;
    return captureToFiles({ ...flags, video, onFrame: () => show(`frame ${++done} of ${frames}`) });
  });
  if (output !== undefined && video === undefined) await writePng(output, result.picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, result.raw);

  exitWithErrorsIf(wentWrong(result));
  if (isForTools(flags)) return printForTools(flags, result.findings);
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
  addFlags(command, FLAGS)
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
