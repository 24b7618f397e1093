import type { Command } from 'commander';
import { runSuite, type SuiteOptions } from '../../../node/suite/suite.js';
import { addFlags, option } from '../flags.js';
import { examples, exitWithErrorsIf, print, printJson } from '../output.js';
import { Progress, suiteLines } from '../text/suite.js';

async function run(path: string, flags: SuiteOptions & { json?: boolean }): Promise<void> {
  const progress = new Progress(process.stderr);
  const result = await runSuite(path, { ...flags, onResult: progress.show.bind(progress) }).finally(() =>
    progress.clear(),
  );
  exitWithErrorsIf(result.passed < result.scenarios.length);
  if (flags.json) printJson(result);
  else print(suiteLines(result));
}

export function define(program: Command): void {
  const command = program
    .command('test')
    .description('run scenarios against golden images, register values, events and findings')
    .argument('<suite>', 'a YAML file of scenarios')
    .option('--update', 'write the goldens that are missing or do not match')
    .addOption(
      option<string[]>(
        '--filter <text>',
        'only scenarios whose names hold this, where * is any text; may be repeated',
        (text, earlier = []) => [...earlier, text],
      ),
    )
    .option('--shard <i/n>', 'only the i-th of every n scenarios, to spread a suite over machines')
    .option('--junit <file>', 'write the results as JUnit XML');
  addFlags(command, 'workers', 'report', 'json')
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
