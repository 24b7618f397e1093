import { resolve } from 'node:path';
import type { Command } from 'commander';
import { formatByteRate, formatDuration } from '../../../pipeline/notation.js';
import { type CaptureOptions, type CaptureResult, capture } from '../../capture.js';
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
import { examples, exitWithErrorsIf, plural, print, printJson, table } from '../output.js';
import { findingLines, hasErrors } from '../text/findings.js';
import { outcomeRows } from '../text/plan.js';

type Flags = BoardFlags &
  Omit<CaptureOptions, keyof BoardFlags> & { output?: string; raw?: string; json?: boolean };

function streamRows({ timing, buffers }: CaptureResult): string[][] {
  const bad = buffers.filter(({ error }) => error);
  const dropped = (buffers.at(-1)?.sequence ?? 0) + 1 - buffers.length;
  const causes = [...new Set(bad.map(({ error }) => error))].join(', ');
  const rate = `${formatDuration(timing.frameTime)} a frame (${Number(timing.frameRate.toFixed(2))} fps)`;
  const rows = [
    [
      'time',
      `${rate}, ${formatDuration(timing.latency)} from VD to the end, bus load ${formatByteRate(timing.busLoad)}`,
    ],
  ];
  if (buffers.length > 1 || bad.length > 0) {
    const good = buffers.length - bad.length;
    const spoilt = bad.length > 0 ? `, ${bad.length} spoilt by ${causes}` : '';
    rows.push([
      'frames',
      `${plural(good, 'good frame')}${spoilt}, ${dropped} dropped${good === 0 ? '; the output is a spoilt one' : ''}`,
    ]);
  }
  return rows;
}

async function run(images: readonly string[], given: Flags): Promise<void> {
  const flags = { ...given, image: [...images, ...(given.image ?? [])] };
  const outputs = [flags.output, flags.raw, flags.trace, flags.vcd];
  checkOutputs(outputs, boardInputs(flags));
  const result = await capture(boardOptions(flags));
  const { picture, raw, ...report } = result;
  if (flags.output !== undefined) await savePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);

  exitWithErrorsIf(hasErrors(result.findings) || result.buffers.some(({ error }) => error));
  if (flags.json) {
    printJson(report);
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
