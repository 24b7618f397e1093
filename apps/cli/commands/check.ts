import { resolve } from 'node:path';
import type { Command } from 'commander';
import { REGISTER, type RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { SEVERITIES } from '../../../emulator/validator/finding.js';
import { CHECK_OPTIONS, checkFiles } from '../../../node/check.js';
import { REPORT_OPTIONS } from '../../../node/file-options.js';
import { writePng } from '../../../node/files/images.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { boardInputs } from '../../../node/open-board.js';
import { CeuError } from '../../../pipeline/errors.js';
import { type Checked, option } from '../../../pipeline/options.js';
import { onOrOff } from '../../../pipeline/values.js';
import { type CheckResult, correctedRegisters } from '../../../workbench/check/check.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { plural, table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT, OUTPUT, RAW, STRICT } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson } from '../output.js';

const FLAGS = {
  ...CHECK_OPTIONS,
  ...STRICT,
  fix: option('--fix', onOrOff, 'print the corrected registers; the findings go to standard error'),
  ...OUTPUT,
  ...RAW,
  ...REPORT_OPTIONS,
  ...JSON_OUTPUT,
};

function facts({ input, chip, signal, frames, events, findings }: CheckResult): [string, string][] {
  const counts = SEVERITIES.map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  return [
    ['input', `a ${input} of ${chip}`],
    ['signal', signal],
    ['frames', `${frames} finished; flags raised: ${events.join(' ') || 'none'}`],
    ['found', counts.join(', ')],
  ];
}

/** As `check` reads them, so that the output can be checked in turn. */
function correctedLines(result: CheckResult): string[] {
  const rows = Object.entries(correctedRegisters(result)).flatMap(([label, value]) => {
    const { name, access, fields } = REGISTER[label.replace(/_B$/, '') as RegisterName];
    const before = result.registers[label as RegisterName];
    const unused = Number(value) === 0 && value === before && /^CD[AB][YC]R/.test(name);
    if (access || name === 'CAPSR' || name === 'CRCMPR' || fields.length === 0 || unused) return [];
    return [[label, `= ${value}`, value === before ? '' : `# was ${before ?? 0}`]];
  });
  return [`# chip: ${result.chip}`, ...table(rows)];
}

async function run(given: string | undefined, flags: Checked<typeof FLAGS>): Promise<void> {
  if (given === undefined && process.stdin.isTTY)
    throw new CeuError('give a dump or a trace to check, or - to paste one');
  const file = given ?? '-';
  const outputs = [flags.output, flags.raw, flags.vcd, flags.report];
  checkOutputs(outputs, [file, ...boardInputs(flags)]);
  const reporting = flags.report === undefined ? undefined : await import('../../../node/report.js');
  const recorder = reporting && new reporting.ReportRecorder();
  const result = await checkFiles({ ...flags, file, watch: (board) => recorder?.watch(board) });
  const { picture, raw, ...json } = result;
  const { findings } = result;
  const failed = hasErrors(findings, flags.strict);

  if (flags.output !== undefined) await writePng(flags.output, picture);
  if (flags.raw !== undefined) writeOutput(flags.raw, raw);
  if (flags.report !== undefined) {
    const title = file === '-' ? 'standard input' : file;
    await reporting?.writeReport(flags.report, 'ceu check', [
      { title, passed: !failed, facts: facts(result), findings, recorder, picture },
    ]);
  }

  exitWithErrorsIf(failed);
  const written = outputs.flatMap((path) => (path === undefined ? [] : [['wrote', resolve(path)]]));
  const lines = [
    ...findingLines(findings),
    ...(findings.length > 0 ? [''] : []),
    ...table([...facts(result), ...written]),
  ];
  if (flags.json) {
    printJson(flags.fix ? { ...json, corrected: correctedRegisters(result) } : json);
  } else if (flags.fix) {
    printAside(lines);
    print(correctedLines(result));
  } else {
    print(lines);
  }
}

export function define(program: Command): void {
  const command = program
    .command('check')
    .description('run a register dump or a trace: say what is wrong, and show the picture it gives')
    .argument('[file]', 'a dump or a trace, in any form (default: standard input)');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu check regs.txt --signal 320x240:YUYV --expect NV16 -o what-you-get.png',
        'ceu check driver.trace --buffer 0x0c000000+153600 --strict --ignore sync-period',
      ),
    )
    .action(run);
}
