import type { Command } from 'commander';
import { createFinding, type Finding } from '../../../base/finding.js';
import type { Checked } from '../../../base/options.js';
import type { SuiteResult } from '../../../node/suite/scenario.js';
import { runSuite, SUITE_OPTIONS } from '../../../node/suite/suite.js';
import { addFlags, JSON_OUTPUT } from '../flags.js';
import { examples, exitWithErrorsIf, print, printJson } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';
import { Progress, suiteLines } from '../text/suite.js';

const FLAGS = { ...SUITE_OPTIONS, ...JSON_OUTPUT, ...OUTPUT_FORMAT };

const failuresOf = (file: string, { scenarios }: SuiteResult): Finding[] =>
  scenarios.flatMap(({ name, line, problems }) =>
    problems.map((problem) =>
      createFinding('scenario-failed', `${name}: ${problem}`, { at: { file, line } }),
    ),
  );

async function run(path: string, { json, outputFormat, ...options }: Checked<typeof FLAGS>): Promise<void> {
  const progress = new Progress(process.stderr);
  process.on('exit', () => progress.clear());
  const result = await runSuite(path, {
    ...options,
    onRead: progress.showReading.bind(progress),
    onResult: progress.show.bind(progress),
  }).finally(() => progress.clear());
  exitWithErrorsIf(result.passed < result.scenarios.length);
  if (isForTools({ outputFormat })) printForTools({ outputFormat }, failuresOf(path, result));
  else if (json) printJson(result);
  else print(suiteLines(result));
}

export function define(program: Command): void {
  const command = program
    .command('test')
    .description('run scenarios against golden images, register values, events and findings')
    .argument('<suite>', 'a YAML file of scenarios');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu test suite.yaml --update',
        'ceu test suite.yaml --filter "ov2640*NV12" --report report.html',
        'ceu test suite.yaml --shard 2/8 --junit results.xml',
      ),
    )
    .action(run);
}
