import type { Command } from 'commander';
import { type Checked, option } from '../../../base/options.js';
import { oneOf, onOrOff } from '../../../base/values.js';
import { path } from '../../../node/file-options.js';
import { readText } from '../../../node/files/input.js';
import { loadSensor, loadSetUp } from '../../../node/open-board.js';
import { PLAN_OPTIONS } from '../../../node/plan.js';
import { EMIT_KINDS, planOn, setUpRegisters } from '../../../workbench/plan.js';
import { buildBoard } from '../../../workbench/set-up.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { explanationLines, initTableLines, outcomeRows } from '../../../workbench/text/plan.js';
import { registerLines } from '../../../workbench/text/registers.js';
import { addFlags, exclude, JSON_OUTPUT } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printAside, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  ...PLAN_OPTIONS,
  ...JSON_OUTPUT,
  ...OUTPUT_FORMAT,
  explain: option('--explain', onOrOff, 'walk through each numbered step and each call to the sensor'),
  emit: option(
    '--emit <language>',
    oneOf('language', EMIT_KINDS),
    'print the set-up as c (register writes), fsp (settings in C) or devicetree (an overlay)',
  ),
  batch: option('--batch <file>', path, 'run scenarios from a JSON Lines file, and print a line for each'),
};

type PlanFlags = Checked<typeof FLAGS>;

/** FSP and Zephyr have a driver for the RA8's CEU alone. */
const VENDORS_CHIP = 'ra8d1';

async function runBatchFile(file: string, { chip, cropPolicy, fit }: PlanFlags): Promise<void> {
  const { runBatch } = await import('../../../workbench/batch.js');
  for await (const outcome of runBatch(readText(file), file, { chip, cropPolicy, fit, loadSensor }))
    print([JSON.stringify(outcome)]);
}

async function run(flags: PlanFlags): Promise<void> {
  const { batch, emit, chip = emit && emit !== 'c' ? VENDORS_CHIP : undefined } = flags;
  if (batch !== undefined) return runBatchFile(batch, flags);
  const board = await buildBoard(await loadSetUp({ ...flags, chip }));
  const { negotiated, result } = planOn(board, flags);
  const findings = findingLines(result.findings, painterFor(emit ? process.stderr : process.stdout));
  exitWithErrorsIf(hasErrors(result.findings));
  if (isForTools(flags)) return printForTools(flags, result.findings);
  if (flags.json) {
    printJson(result);
  } else if (emit) {
    const { emitPlan } = await import('../../../workbench/emit/plan.js');
    print(emitPlan(emit, board, negotiated.driver, result));
    printAside(findings);
  } else {
    print([
      ...(flags.explain
        ? [...result.negotiations.flatMap(explanationLines), ...initTableLines(board.sensor)]
        : []),
      ...table(outcomeRows(result)),
      '',
      ...registerLines(setUpRegisters(negotiated.driver)),
      ...(findings.length > 0 ? ['', ...findings] : []),
    ]);
  }
}

export function define(program: Command): void {
  const command = program.command('plan').description('negotiate only, and print the register values');
  addFlags(command, FLAGS);
  exclude(command, 'emit', ['json', 'explain']);
  exclude(command, 'batch', [
    'sensor',
    'signal',
    'crop',
    'size',
    'format',
    'stride',
    'sharpness',
    'explain',
    'emit',
  ]);
  command
    .addHelpText(
      'after',
      examples(
        'ceu plan --sensor ov2640 --crop 900x700+310+220 --size 320x240 --explain',
        'ceu plan --chip ra8d1 --signal 640x480:YUYV --size 320x240 --format NV16 --emit c',
        'ceu plan --signal 640x480:RGB565_LE --emit fsp',
      ),
    )
    .action(run);
}
