import type { Command } from 'commander';
import { type Checked, option, withoutFlags } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import { INTENT_OPTIONS } from '../../../emulator/validator/intent.js';
import { path, RECORDING_OPTIONS } from '../../../node/file-options.js';
import { checkOutputs } from '../../../node/files/output.js';
import { boardInputs, loadSetUp, OPEN_OPTIONS } from '../../../node/open-board.js';
import { QtestSession } from '../../../node/qtest/qtest.js';
import { serveSocket, serveStreams } from '../../../node/qtest/transport.js';
import { withRecorders } from '../../../node/recorders.js';
import { buildBoard } from '../../../workbench/set-up.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import { addFlags } from '../flags.js';
import { examples, exitWithErrorsIf, painterFor, print, printAside } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  socket: option(
    '--socket <path>',
    path,
    'serve one client on a socket at this path, not on standard input and output',
  ),
  strict: option(
    '--strict',
    onOrOff,
    'exit 1 if the validator found an error; without it, serving always ends with 0',
  ),
  ...OPEN_OPTIONS,
  ...withoutFlags(INTENT_OPTIONS),
  ...RECORDING_OPTIONS,
  ...OUTPUT_FORMAT,
};

async function run(flags: Checked<typeof FLAGS>): Promise<void> {
  const { socket } = flags;
  checkOutputs([flags.trace, flags.vcd, socket], boardInputs(flags));
  // A signal handler cannot run during a long clock_step. With no file to clear away, the default will do.
  if ([socket, flags.trace, flags.vcd].every((file) => file === undefined)) {
    process.removeAllListeners('SIGINT').removeAllListeners('SIGTERM');
  }
  const board = await buildBoard(await loadSetUp(flags));
  const session = new QtestSession(board, flags.vcd !== undefined);
  await withRecorders(board, flags, () =>
    socket === undefined
      ? serveStreams(session, process.stdin, process.stdout)
      : serveSocket(session, socket, () => printAside([`listening on ${socket}`])),
  );
  if (socket === undefined) process.stdin.destroy();
  if (isForTools(flags))
    printForTools(flags, board.findings, undefined, socket === undefined ? printAside : print);
  else printAside(findingLines(board.findings, painterFor(process.stderr)));
  exitWithErrorsIf(flags.strict === true && hasErrors(board.findings));
}

export function define(program: Command): void {
  const command = program
    .command('serve')
    .description("let another program drive the emulator, in QEMU's qtest protocol");
  addFlags(command, FLAGS)
    .addHelpText('after', examples("echo 'readl 0x4034805c' | ceu serve --chip ra8d1 --signal 320x240:YUYV"))
    .action(run);
}
