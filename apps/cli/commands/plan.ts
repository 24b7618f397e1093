import type { Command } from 'commander';
import type { Board } from '../../../emulator/board.js';
import type { RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { addressesFor, registersFor } from '../../../emulator/driver/configuration.js';
import type { Driver } from '../../../emulator/driver/driver.js';
import { path } from '../../../node/file-options.js';
import { readText } from '../../../node/files/input.js';
import { loadSensor, loadSetUp } from '../../../node/open-board.js';
import { PLAN_OPTIONS } from '../../../node/plan.js';
import { element } from '../../../pipeline/errors.js';
import { type Checked, option } from '../../../pipeline/options.js';
import { oneOf, onOrOff } from '../../../pipeline/values.js';
import { type PlanResult, planOn } from '../../../workbench/plan.js';
import { buildBoard } from '../../../workbench/set-up.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { table } from '../../../workbench/text/layout.js';
import { explanationLines, outcomeRows } from '../../../workbench/text/plan.js';
import { cLines, registerLines } from '../../../workbench/text/registers.js';
import { addFlags, exclude, JSON_OUTPUT } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson } from '../output.js';

const FLAGS = {
  ...PLAN_OPTIONS,
  ...JSON_OUTPUT,
  explain: option('--explain', onOrOff, 'walk through each numbered step and each call to the sensor'),
  emit: option('--emit <language>', oneOf('language', ['c']), 'print the register writes as source code: c'),
  batch: option('--batch <file>', path, 'run scenarios from a JSON Lines file, and print a line for each'),
};

type Flags = Checked<typeof FLAGS>;

const entries = (values: object): [RegisterName, number][] =>
  Object.entries(values) as [RegisterName, number][];

function setUpRegisters(board: Board, driver: Driver): [RegisterName, number][] {
  return entries({ ...registersFor(driver.configuration), CLFCR: board.ceu.registers.inUse.get('CLFCR') });
}

function firmwareLines(board: Board, driver: Driver, result: PlanResult): string[] {
  const addresses = entries(addressesFor(driver.configuration, 0));
  return cLines(
    table([...outcomeRows(result), ...result.findings.map(({ severity, message }) => [severity, message])]),
    element(board.chip.bases, 0),
    setUpRegisters(board, driver),
    addresses,
  );
}

async function runBatchFile(file: string, { chip, cropPolicy }: Flags): Promise<void> {
  const { runBatch } = await import('../../../workbench/batch.js');
  for await (const outcome of runBatch(readText(file), file, { chip, cropPolicy, loadSensor }))
    print([JSON.stringify(outcome)]);
}

async function run(flags: Flags): Promise<void> {
  if (flags.batch !== undefined) return runBatchFile(flags.batch, flags);
  const board = await buildBoard(await loadSetUp(flags));
  const { negotiated, result } = planOn(board, flags);
  const findings = findingLines(result.findings);
  exitWithErrorsIf(hasErrors(result.findings));
  if (flags.json) {
    printJson(result);
  } else if (flags.emit) {
    print(firmwareLines(board, negotiated.driver, result));
    printAside(findings);
  } else {
    const explanation = flags.explain ? result.negotiations.flatMap(explanationLines) : [];
    const registers = registerLines(setUpRegisters(board, negotiated.driver));
    print([
      ...explanation,
      ...table(outcomeRows(result)),
      '',
      ...registers,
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
      ),
    )
    .action(run);
}
