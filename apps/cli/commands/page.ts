import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { type Checked, option } from '../../../base/options.js';
import { path } from '../../../node/file-options.js';
import { readBytes, STANDARD_STREAM } from '../../../node/files/input.js';
import { checkOutputs, writeOutput } from '../../../node/files/output.js';
import { addFlags } from '../flags.js';
import { examples, print } from '../output.js';

const FLAGS = { output: option('-o, --output <file.html>', path, 'where to write it (default: ceu.html)') };

function run({ output = 'ceu.html' }: Checked<typeof FLAGS>): void {
  checkOutputs([output], []);
  writeOutput(output, readBytes(createRequire(import.meta.url).resolve('#page')));
  if (output !== STANDARD_STREAM) print([`wrote ${resolve(output)}; open it in a browser`]);
}

export function define(program: Command): void {
  const command = program.command('page').description('write the whole emulator as one HTML file');
  addFlags(command, FLAGS).addHelpText('after', examples('ceu page -o ceu.html')).action(run);
}
