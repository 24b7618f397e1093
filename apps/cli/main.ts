import { Command, CommanderError } from 'commander';
import { CeuError } from '../../base/errors.js';
import { protectAllInputs } from '../../node/files/protection.js';
import { commandLine } from '../../node/files/system.js';
import { EXIT, examples } from './output.js';
import { PACKAGE } from './package.js';
import { catchSignalsWhileNeeded } from './signals.js';

const COMMANDS: Readonly<Record<string, () => Promise<{ define(program: Command): void }>>> = {
  capture: () => import('./commands/capture.js'),
  plan: () => import('./commands/plan.js'),
  diff: () => import('./commands/diff.js'),
  check: () => import('./commands/check.js'),
  sensor: () => import('./commands/sensor.js'),
  decode: () => import('./commands/decode.js'),
  view: () => import('./commands/view.js'),
  test: () => import('./commands/test.js'),
  serve: () => import('./commands/serve.js'),
  run: () => import('./commands/run.js'),
  v4l2: () => import('./commands/v4l2.js'),
  page: () => import('./commands/page.js'),
  bench: () => import('./commands/bench.js'),
  list: () => import('./commands/list.js'),
};

/** Decoding a large picture takes longer than loading the emulator, and needs none of it, so the two go side by side. */
async function startDecoding([command, ...args]: readonly string[]): Promise<void> {
  if (command !== 'capture' && command !== 'diff') return;
  const isOperand = (index: number): boolean => !/^-(?!-image$)/.test(args[index - 1] ?? '');
  const paths = args.filter((arg, index) => isOperand(index) && /\.(png|jpe?g)$/i.test(arg));
  if (paths.length > 0) await (await import('../../node/files/images.js')).readAhead(paths.slice(0, 2));
}

async function main(): Promise<void> {
  const argv = commandLine();
  await startDecoding(argv.slice(2));
  const { version, description } = PACKAGE;
  const program = new Command('ceu')
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .configureOutput({
      outputError: (text, write) => write(text.replace(/^error:/, 'ceu:').replace('\n(', ' (')),
    })
    .addHelpText(
      'after',
      examples(
        'ceu capture photo.jpg --size 640x480 -o out.png',
        'ceu check registers.txt --expect NV12',
        'ceu test --help',
      ),
    )
    .exitOverride();
  // Only the command that is run gets loaded.
  const named = Object.entries(COMMANDS).filter(([name]) => name === process.argv[2]);
  for (const [, load] of named.length > 0 ? named : Object.entries(COMMANDS)) (await load()).define(program);
  await program.parseAsync(argv);
}

function fail(error: unknown): void {
  process.exitCode = EXIT.couldNotRun;
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) process.exitCode = EXIT.fine;
  } else if (error instanceof CeuError) {
    process.stderr.write(`ceu: ${error.message}\n`);
  } else {
    const detail = process.env.CEU_DEBUG ? (error as Error).stack : `${error}; set CEU_DEBUG=1 to see where`;
    process.stderr.write(`ceu: internal error: ${detail}\n`);
  }
}

catchSignalsWhileNeeded();
protectAllInputs();
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` has seen enough.
  if (error.code !== 'EPIPE') fail(new CeuError(`cannot write the results: ${error.message}`));
  if (process.argv[2] !== 'serve') process.exit();
});

main().catch(fail);
