import { type Command, Option } from 'commander';
import type { Board } from '../../../emulator/board.js';
import type { RegisterName } from '../../../emulator/ceu/registers/fields.js';
import { addressesFor, registersFor } from '../../../emulator/driver/configuration.js';
import type { Driver } from '../../../emulator/driver/driver.js';
import { readText } from '../../../node/files/input.js';
import { openBoard } from '../../../node/open-board.js';
import { element } from '../../../pipeline/errors.js';
import { type PlanOptions, type PlanResult, planOn } from '../../../workbench/plan.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { explanationLines, outcomeRows } from '../../../workbench/text/plan.js';
import { cLines, registerLines } from '../../../workbench/text/registers.js';
import { addFlags, REQUEST_FLAGS, SOURCE_FLAGS } from '../flags.js';
import { examples, exitWithErrorsIf, print, printAside, printJson, table } from '../output.js';

type Flags = PlanOptions & { explain?: boolean; emit?: 'c'; batch?: string; json?: boolean };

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

async function runBatchFile(path: string, flags: Flags): Promise<void> {
  const { runBatch } = await import('../../../workbench/batch.js');
  for await (const outcome of runBatch(readText(path), path, flags)) print([JSON.stringify(outcome)]);
}

async function run(flags: Flags): Promise<void> {
  if (flags.batch !== undefined) return runBatchFile(flags.batch, flags);
  const board = await openBoard(flags);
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
  addFlags(command, ...SOURCE_FLAGS, ...REQUEST_FLAGS, 'json')
    .option('--explain', 'walk through each numbered step and each call to the sensor')
    .addOption(
      new Option('--emit <language>', 'print the register writes as source code')
        .choices(['c'])
        .conflicts(['json', 'explain']),
    )
    .addOption(
      new Option(
        '--batch <file>',
        'run scenarios from a JSON Lines file, and print a line for each',
      ).conflicts(['sensor', 'signal', 'crop', 'size', 'format', 'stride', 'sharpness', 'explain', 'emit']),
    )
    .addHelpText(
      'after',
      examples(
        'ceu plan --sensor ov2640 --crop 900x700+310+220 --size 320x240 --explain',
        'ceu plan --chip ra8d1 --signal 640x480:YUYV --size 320x240 --format NV16 --emit c',
      ),
    )
    .action(run);
}
