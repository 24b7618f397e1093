import { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { formatDuration } from '../../../base/notation.js';
import { type Checked, option } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import type { Board } from '../../../emulator/board.js';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { compilerFlags, LONG32 } from '../../../node/firmware/cflags.js';
import type { RunResult } from '../../../node/firmware/run.js';
import { boardInputs } from '../../../node/open-board.js';
import { RUN_OPTIONS } from '../../../node/run/options.js';
import type { RestatedRun } from '../../../node/run/project.js';
import { asImageRun } from '../../../node/run/run.js';
import { imageInFolder, isImageFile } from '../../../node/run/target.js';
import type { ImageRunResult } from '../../../workbench/run/result.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { plural, table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printAside, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';
import { IMAGE_FLAGS, runImageCommand } from './run-image.js';

const FLAGS = {
  ...RUN_OPTIONS,
  ...STRICT,
  ...OUTPUT,
  ...RAW,
  ...IMAGE_FLAGS,
  ...REPORT_OPTIONS,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
  cflags: option('--cflags', onOrOff, 'print what gcc or clang needs to build a program for this computer'),
  long32: option(
    '--long32',
    onOrOff,
    'with --cflags: make long 32 bits wide, for registers declared unsigned long',
  ),
};

type Flags = Checked<typeof FLAGS>;

async function flagsForProject(folder: string): Promise<string[]> {
  const [{ fspFlags }, { openProject }] = await Promise.all([
    import('../../../node/firmware/fsp/build.js'),
    import('../../../node/firmware/fsp/project.js'),
  ]);
  return fspFlags(openProject(folder, true));
}

async function printCompilerFlags({ fsp, long32 }: Flags): Promise<void> {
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

/** Of either kind of run. Only an image's has the optional members. */
interface RunOutcome extends Partial<Omit<RestatedRun, 'result'>> {
  readonly result: RunResult & Partial<ImageRunResult>;
}

async function perform(
  command: readonly string[],
  flags: Flags,
  watch: (board: Board) => void,
): Promise<RunOutcome> {
  const stdout = flags.json || flags.patch || isForTools(flags) ? 'stderr' : 'stdout';
  const settings = { ...flags, command, stdout, watch } as const;
  const image = await asImageRun(settings);
  const { output, raw, display, trace, vcd, report } = flags;
  checkOutputs([output, raw, display, trace, vcd, report], [...boardInputs(flags), command[0]]);
  if (image) return runImageCommand({ ...settings, ...image, stdout });
  if (flags.patch || display !== undefined)
    throw new CeuError(
      `${flags.patch ? '--patch' : '--display'} is for a firmware image, as in: ceu run camera.elf`,
    );
  const { runHostProgram } = await import('../../../node/firmware/run.js');
  return { result: await runHostProgram(settings) };
}

async function printResult(
  { result, files = [], fixed = [] }: RunOutcome,
  flags: Flags,
  input: string | undefined,
): Promise<void> {
  const { picture, raw, display, ...json } = result;
  const { findings, assumed = [] } = result;
  const { patch, remarks = [] } = flags.patch
    ? (await import('../patch.js')).patchFor(files, fixed, findings)
    : {};
  const show = patch ? printAside : print;
  if (isForTools(flags)) printForTools(flags, findings, input, show);
  else if (flags.json) return printJson({ ...json, patch: patch && new TextDecoder().decode(patch) });
  else show(findingLines(findings, painterFor(patch ? process.stderr : process.stdout)));
  if (patch) process.stdout.write(patch);
  if (isForTools(flags)) return;

  const passed = result.ended === 'interrupt' ? 'stopped' : 'passed';
  printAside([
    ...table([...assumed.map((sentence) => ['assumed', sentence]), ...remarks]),
    `ceu run: ${hasErrors(findings, flags.strict) ? 'failed' : passed}, ${summaryOf(result)}`,
  ]);
}

async function runCommand(command: readonly string[], given: Flags): Promise<void> {
  // Without a folder, --fsp arrives as true.
  const flags = { ...given, fsp: typeof given.fsp === 'boolean' ? '.' : given.fsp };
  if (flags.cflags) return printCompilerFlags(flags);
  if (flags.long32)
    throw new CeuError('--long32 is for the compiler: build with $(ceu run --cflags --long32)');
  const reports = flags.report === undefined ? undefined : await import('../../../node/report.js');
  const recorder = reports && new reports.ReportRecorder();
  const outcome = await perform(command, flags, (board) => recorder?.watch(board));
  const { result } = outcome;
  const { picture, raw, findings, assumed = [] } = result;
  const passed = !hasErrors(findings, flags.strict);

  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);
  if (result.frames === 0 && (flags.output ?? flags.raw) !== undefined)
    printAside([
      `ceu run: no frame finished, so ${flags.output ?? flags.raw} has only what memory holds in its place`,
    ]);
  if (flags.report !== undefined) {
    const title = command.join(' ') || String(flags.fsp);
    const facts = [
      ['run', summaryOf(result)] as const,
      ...assumed.map((sentence) => ['assumed', sentence] as const),
    ];
    const { console, display } = result;
    await reports?.writeReport(flags.report, 'ceu run', [
      { title, passed, findings, recorder, picture, facts, console, display },
    ]);
  }
  exitWithErrorsIf(!passed && !process.exitCode);
  await printResult(outcome, flags, command[0] ?? flags.fsp);
}

const withFlags = (command: Command): Command =>
  addFlags(command, FLAGS)
    .description('run a firmware image on an emulated RA8, or your own C driver on this computer')
    .usage('image [options] | [options] --fsp folder | [options] -- program [arguments...]')
    .argument(
      '[image...]',
      "an .elf, .axf, .hex or .srec, or a project's folder that has one; or a program built with the flags of --cflags",
    )
    .addHelpText(
      'after',
      examples(
        'ceu run camera.hex --frames 3 -o frame.png --display lcd.png',
        'ceu run Debug/camera.elf --frames 1 --expect RGB565 --patch | patch -p1',
        'ceu run Debug/camera.elf --debug 3333',
        'gcc my_driver.c my_test.c $(ceu run --cflags) -o fw',
        'ceu run --chip ra8d1 --signal 320x240:RGB565_LE --image photo.jpg -o frame.png -- ./fw',
      ),
    );

export function define(program: Command): void {
  withFlags(program.command('run'))
    .passThroughOptions()
    .action(async (words: readonly string[], flags: Flags) => {
      const [first = '', ...rest] = words;
      if (rest.length === 0 || !(isImageFile(first) || (await imageInFolder(first))))
        return runCommand(words, flags);
      // What follows a program is its own, but an image has no arguments, so there the flags may come last.
      const again = withFlags(new Command('ceu run').copyInheritedSettings(program)).action(runCommand);
      await again.parseAsync(program.args.slice(1), { from: 'user' });
    });
}
