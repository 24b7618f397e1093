import type { Command } from 'commander';
import { savePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { compilerFlags } from '../../../node/firmware/cflags.js';
import type { RunOptions, RunResult } from '../../../node/firmware/run.js';
import { formatDuration, parseNanoseconds } from '../../../pipeline/notation.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import {
  addFlags,
  type BoardFlags,
  boardInputs,
  boardOptions,
  MACHINE_FLAGS,
  option,
  SOURCE_FLAGS,
  whole,
} from '../flags.js';
import { addIntentFlags } from '../intent-flags.js';
import { examples, exitWithErrorsIf, plural, print, printAside, printJson } from '../output.js';

type Flags = BoardFlags &
  Omit<RunOptions, keyof BoardFlags | 'command'> & {
    cflags?: boolean;
    output?: string;
    raw?: string;
    report?: string;
    strict?: boolean;
    json?: boolean;
  };

function printCompilerFlags(): void {
  const flags = compilerFlags();
  const spaced = (flag: string): boolean => /\s/.test(flag);
  print([flags.map((flag) => (spaced(flag) ? `'${flag.replaceAll("'", "'\\''")}'` : flag)).join(' ')]);
  if (flags.some(spaced))
    printAside(["ceu: the runtime's path has a space, so use these flags through make or eval"]);
}

const summaryOf = ({ frames, time }: RunResult): string =>
  `${plural(frames, 'frame')} in ${formatDuration(time)} of virtual time`;

async function runCommand(command: readonly string[], flags: Flags): Promise<void> {
  if (flags.cflags) return printCompilerFlags();
  checkOutputs(
    [flags.output, flags.raw, flags.trace, flags.vcd, flags.report],
    [...boardInputs(flags), command[0]],
  );
  const { run } = await import('../../../node/firmware/run.js');
  const reports =
    flags.report === undefined ? undefined : await import('../../../workbench/report/report.js');
  const recorder = reports && new reports.ReportRecorder();
  const result = await run({
    ...boardOptions(flags),
    command,
    stdout: flags.json ? 'stderr' : 'stdout',
    watch: (board) => recorder?.watch(board),
  });
  const { picture, raw, ...json } = result;
  const { findings } = result;
  const passed = !hasErrors(findings, flags.strict);

  if (flags.output !== undefined) await savePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);
  if (flags.report !== undefined) {
    const section = { title: command.join(' '), passed, findings, recorder, picture };
    await reports?.writeReport(flags.report, 'ceu run', [
      { ...section, facts: [['run', summaryOf(result)]] },
    ]);
  }
  exitWithErrorsIf(!passed);
  if (flags.json) return printJson(json);
  print(findingLines(findings));
  printAside([`ceu run: ${passed ? 'passed' : 'failed'}, ${summaryOf(result)}`]);
}

export function define(program: Command): void {
  const command = program
    .command('run')
    .description('run your own C driver against the emulator')
    .usage('[options] -- program [arguments...]')
    .argument('[program...]', 'a program built with the flags of --cflags, and its arguments')
    .passThroughOptions()
    .option('--cflags', 'print what gcc or clang needs to build such a program');
  addFlags(command, 'image', ...SOURCE_FLAGS, ...MACHINE_FLAGS)
    .addOption(
      option('--frames <n>', 'end a program that loops for ever after this many frames', whole(1, 1e6)),
    )
    .addOption(
      option('--wait-limit <time>', 'most virtual time without a frame (default: 10s)', parseNanoseconds),
    )
    .addOption(
      option('--timeout <time>', 'most real time for the whole run (default: 60s)', parseNanoseconds),
    );
  addIntentFlags(command);
  addFlags(command, 'output', 'raw', 'trace', 'vcd', 'report', 'json')
    .addHelpText(
      'after',
      examples(
        'gcc my_driver.c my_test.c $(ceu run --cflags) -o fw',
        'ceu run --chip ra8d1 --signal 320x240:RGB565_LE --image photo.jpg -o frame.png -- ./fw',
      ),
    )
    .action(runCommand);
}
