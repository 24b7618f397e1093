import { resolve } from 'node:path';
import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { type Checked, redescribed } from '../../../base/options.js';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { STANDARD_STREAM } from '../../../node/files/input.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { viewFile } from '../../../node/view.js';
import { formatSize } from '../../../pipeline/geometry.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { describeReading, guessLines, viewFacts } from '../../../workbench/text/view.js';
import { drawGuess, VIEW_OPTIONS, type ViewResult } from '../../../workbench/view/view.js';
import { addFlags, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  ...VIEW_OPTIONS,
  ...OUTPUT,
  raw: redescribed(RAW.raw, 'write the bytes that were read, as memory held them'),
  report: redescribed(
    REPORT_OPTIONS.report,
    'write a report with the buffer as read and as repaired; implies --guess',
  ),
  ...STRICT,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
};

async function report(path: string, title: string, result: ViewResult): Promise<void> {
  const { writeReport } = await import('../../../node/report.js');
  const { picture, asRead, findings, guesses, bytes } = result;
  const isRepaired = picture !== asRead;
  const buffer = {
    title: 'The buffer',
    note: isRepaired || findings.length === 0 ? '' : 'What was lost cannot be restored.',
    pictures: [
      { title: 'As read', note: formatSize(asRead), picture: asRead },
      ...(isRepaired ? [{ title: 'As repaired', note: describeReading(result), picture }] : []),
    ],
  };
  const others = guesses.slice(1, 3).map((guess, index) => ({
    title: `Guess ${index + 2}`,
    note: [`${formatSize(guess)} ${guess.format}`, ...guess.remedies].join('; '),
    picture: drawGuess(bytes, guess),
  }));
  const sideBySide = [
    buffer,
    ...(others.length > 0 ? [{ title: 'Less likely readings', note: '', pictures: others }] : []),
  ];
  await writeReport(path, 'ceu view', [
    { title, passed: !hasErrors(findings, true), facts: viewFacts(result), findings, sideBySide },
  ]);
}

async function run(given: string | undefined, flags: Checked<typeof FLAGS>): Promise<void> {
  if (given === undefined && process.stdin.isTTY)
    throw new CeuError('give a buffer to view, as raw bytes or as text');
  const file = given ?? STANDARD_STREAM;
  const outputs = [flags.output, flags.raw, flags.report];
  checkOutputs(outputs, [file]);
  const result = await viewFile(file, { ...flags, guess: flags.guess || flags.report !== undefined });
  const { picture, asRead: _, bytes, ...json } = result;
  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, bytes);
  if (flags.report !== undefined)
    await report(flags.report, file === STANDARD_STREAM ? 'standard input' : file, result);

  exitWithErrorsIf(hasErrors(result.findings, flags.strict));
  if (isForTools(flags)) return printForTools(flags, result.findings, file);
  if (flags.json)
    return printJson({ width: picture.width, height: picture.height, bytes: bytes.length, ...json });
  const written = outputs.flatMap((path) => (path === undefined ? [] : [resolve(path)]));
  const wrote = written.length > 0 ? written : ['nothing; add -o FILE.png to see the picture'];
  print([
    ...findingLines(result.findings, painterFor(process.stdout)),
    ...(result.findings.length > 0 ? [''] : []),
    ...guessLines(result.guesses),
    ...table([...viewFacts(result), ...wrote.map((path) => ['wrote', path])]),
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('view')
    .description('turn a buffer from a board into a PNG, and find what went wrong with it')
    .argument(
      '[file]',
      'raw bytes, a hex dump, HEX or S-records, a C array, a serial log, or a PNG, BMP or JPEG of the frame (default: standard input)',
    );
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu view serial-log.txt --guess -o frame.png',
        'ceu view screenshot.png --guess -o repaired.png',
        'ceu view buffer.bin --size 320x240 --format NV12 -o out.png',
        'ceu view buffer.bin --size 320x240 --format RGB565 --report buffer.html',
      ),
    )
    .action(run);
}
