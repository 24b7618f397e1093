import { resolve } from 'node:path';
import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { type Checked, option } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import { CHECK_OPTIONS, checkFiles, loadInputs } from '../../../node/check.js';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { STANDARD_STREAM } from '../../../node/files/input.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { boardInputs } from '../../../node/open-board.js';
import { STANDARD_INPUT } from '../../../node/project/folder.js';
import type { ProjectFile } from '../../../workbench/check/evidence/files.js';
import { correctedLines, correctedRegisters } from '../../../workbench/check/explain/corrected-registers.js';
import { summaryRows } from '../../../workbench/check/explain/summary.js';
import type { CheckResult } from '../../../workbench/check/result.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { addFlags, exclude, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printAside, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';
import { patchFor } from '../patch.js';
import { BOARD_FLAGS, runOnBoard, wantsBoard } from './check-board.js';

const FLAGS = {
  ...CHECK_OPTIONS,
  ...STRICT,
  complete: option('--complete', onOrOff, 'exit 1 if the sensor, format, buffer or cache was left unchecked'),
  patch: option(
    '--patch',
    onOrOff,
    'print the safe fixes as a diff of your files, for patch -p1; the findings go to standard error',
  ),
  fix: option('--fix', onOrOff, 'print the corrected registers; the findings go to standard error'),
  ...BOARD_FLAGS,
  ...OUTPUT,
  ...RAW,
  ...REPORT_OPTIONS,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
};

type CheckFlags = Checked<typeof FLAGS>;

const pathOf = ({ name }: ProjectFile): string => (name === STANDARD_INPUT ? STANDARD_STREAM : name);

/** The file that sets the CEU up, as near as can be said. */
const mainFile = (files: readonly ProjectFile[], { instances }: CheckResult): string | undefined =>
  instances.find(({ chosen }) => chosen)?.file ?? files[0]?.name;

function printResult(
  files: readonly ProjectFile[],
  result: CheckResult,
  written: string[][],
  flags: CheckFlags,
): void {
  const { picture, raw, ...json } = result;
  const { patch, remarks = [] } = flags.patch ? patchFor(files, result.fixedFiles(), result.findings) : {};
  if (flags.json) {
    const corrected = flags.fix ? correctedRegisters(result) : undefined;
    printJson({ ...json, corrected, patch: patch && new TextDecoder().decode(patch) });
    return;
  }
  const isAside = flags.fix || flags.patch;
  // With one file there is no need to name it each time.
  const shown =
    files.length > 1 ? result.findings : result.findings.map((finding) => ({ ...finding, file: undefined }));
  const findings = findingLines(shown, painterFor(isAside ? process.stderr : process.stdout));
  (isAside ? printAside : print)([
    ...findings,
    ...(findings.length > 0 ? [''] : []),
    ...table([...summaryRows(result), ...written, ...remarks]),
  ]);
  if (flags.fix) print(correctedLines(result));
  if (patch) process.stdout.write(patch);
}

async function run(given: readonly string[], flags: CheckFlags): Promise<void> {
  if (wantsBoard(flags)) return runOnBoard(given, flags);
  if (given.length === 0 && process.stdin.isTTY)
    throw new CeuError("give a project's folder, a dump or a trace to check, or - to paste one");
  const paths = given.length > 0 ? given : [STANDARD_STREAM];
  const files = await loadInputs({ ...flags, files: paths });
  const outputs = [flags.output, flags.raw, flags.vcd, flags.report];
  checkOutputs(outputs, [...files.map(pathOf), ...boardInputs(flags)]);
  const reporting = flags.report === undefined ? undefined : await import('../../../node/report.js');
  const recorder = reporting && new reporting.ReportRecorder();
  const result = await checkFiles(
    { ...flags, files: paths, watch: (board) => recorder?.watch(board) },
    files,
  );
  const { findings, picture, raw } = result;
  const failed =
    hasErrors(findings, flags.strict) || (flags.complete === true && result.unchecked.length > 0);

  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);
  if (flags.report !== undefined) {
    const title = paths.map((path) => (path === STANDARD_STREAM ? STANDARD_INPUT : path)).join(' ');
    await reporting?.writeReport(flags.report, 'ceu check', [
      { title, passed: !failed, facts: summaryRows(result), findings, recorder, picture },
    ]);
  }
  exitWithErrorsIf(failed);
  if (isForTools(flags)) return printForTools(flags, findings, mainFile(files, result));
  printResult(
    files,
    result,
    outputs.flatMap((path) => (path === undefined ? [] : [['wrote', resolve(path)]])),
    flags,
  );
}

export function define(program: Command): void {
  const command = program
    .command('check')
    .description(
      'run a project, a register dump or a trace: say what is wrong, and show the picture it gives',
    )
    .argument(
      '[files...]',
      "an FSP or Zephyr project's folder or files, a sensor's table, a dump or a trace (default: standard input)",
    );
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu check my-project/ --expect RGB565 -o what-you-get.png',
        'ceu check my-project/ --expect RGB565 --patch | patch -p1',
        'ceu check --gdb localhost:3333 --chip ra8d1 --expect RGB565 --report board.html',
        'ceu check regs.txt --signal 320x240:YUYV --expect NV16',
        'ceu check driver.trace --buffer 0x0c000000+153600 --strict --ignore sync-period',
      ),
    )
    .action(run);
  exclude(command, 'patch', ['fix']);
}
