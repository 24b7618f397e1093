import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { formatDuration } from '../../../base/notation.js';
import { type Checked, option } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { compilerFlags, LONG32 } from '../../../node/firmware/cflags.js';
import { RUN_OPTIONS, type RunResult, runFirmware } from '../../../node/firmware/run.js';
import { boardInputs } from '../../../node/open-board.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { plural } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printAside, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  cflags: option('--cflags', onOrOff, 'print what gcc or clang needs to build such a program'),
  long32: option(
    '--long32',
    onOrOff,
    'with --cflags: make long 32 bits wide, for registers declared unsigned long',
  ),
  ...RUN_OPTIONS,
  ...STRICT,
  ...OUTPUT,
  ...RAW,
  ...REPORT_OPTIONS,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
};

async function flagsForProject(folder: string): Promise<string[]> {
  const [{ fspFlags }, { openProject }] = await Promise.all([
    import('../../../node/firmware/fsp/build.js'),
    import('../../../node/firmware/fsp/project.js'),
  ]);
  return fspFlags(openProject(folder, true));
}

async function printCompilerFlags({ fsp, long32 }: Checked<typeof FLAGS>): Promise<void> {
  const flags = [
    ...(long32 ? LONG32 : []),
    ...(fsp === undefined ? compilerFlags() : await flagsForProject(fsp)),
  ];
  const spaced = (flag: string): boolean => /\s/.test(flag);
  print([flags.map((flag) => (spaced(flag) ? `'${flag.replaceAll("'", "'\\''")}'` : flag)).join(' ')]);
  if (flags.some(spaced)) printAside(['ceu: a path has a space, so use these flags through make or eval']);
}

const summaryOf = ({ frames, time }: RunResult): string =>
  `${plural(frames, 'frame')} in ${formatDuration(time)} of virtual time`;

async function runCommand(command: readonly string[], given: Checked<typeof FLAGS>): Promise<void> {
  // Without a folder, --fsp arrives as true.
  const flags = { ...given, fsp: typeof given.fsp === 'boolean' ? '.' : given.fsp };
  if (flags.cflags) return printCompilerFlags(flags);
  if (flags.long32)
    throw new CeuError('--long32 is for the compiler: build with $(ceu run --cflags --long32)');
  checkOutputs(
    [flags.output, flags.raw, flags.trace, flags.vcd, flags.report],
    [...boardInputs(flags), command[0]],
  );
  const reports = flags.report === undefined ? undefined : await import('../../../node/report.js');
  const recorder = reports && new reports.ReportRecorder();
  const result = await runFirmware({
    ...flags,
    command,
    stdout: flags.json || isForTools(flags) ? 'stderr' : 'stdout',
    watch: (board) => recorder?.watch(board),
  });
  const { picture, raw, ...json } = result;
  const { findings } = result;
  const passed = !hasErrors(findings, flags.strict);

  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);
  if (result.frames === 0 && (flags.output ?? flags.raw) !== undefined)
    printAside([
      `ceu run: no frame finished, so ${flags.output ?? flags.raw} has only what memory holds in its place`,
    ]);
  if (flags.report !== undefined) {
    const section = { title: command.join(' ') || String(flags.fsp), passed, findings, recorder, picture };
    await reports?.writeReport(flags.report, 'ceu run', [
      { ...section, facts: [['run', summaryOf(result)]] },
    ]);
  }
  exitWithErrorsIf(!passed);
  if (isForTools(flags)) return printForTools(flags, findings, command[0] ?? flags.fsp);
  if (flags.json) return printJson(json);
  print(findingLines(findings, painterFor(process.stdout)));
  printAside([`ceu run: ${passed ? 'passed' : 'failed'}, ${summaryOf(result)}`]);
}

export function define(program: Command): void {
  const command = program
    .command('run')
    .description('run an FSP project, or your own C driver, against the emulator')
    .usage('[options] --fsp folder | [options] -- program [arguments...]')
    .argument('[program...]', 'a program built with the flags of --cflags, and its arguments')
    .passThroughOptions();
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu run --fsp my-project/ --sensor ov5640 --frames 3 -o frame.png',
        'gcc my_driver.c my_test.c $(ceu run --cflags) -o fw',
        'ceu run --chip ra8d1 --signal 320x240:RGB565_LE --image photo.jpg -o frame.png -- ./fw',
      ),
    )
    .action(runCommand);
}
