import type { Command } from 'commander';
import { checkOutputs } from '../../../node/files/output.js';
import { openBoard } from '../../../node/open-board.js';
import { QtestSession } from '../../../node/qtest/qtest.js';
import { serveSocket, serveStreams } from '../../../node/qtest/transport.js';
import { type RecordingOptions, withRecorders } from '../../../node/recorders.js';
import { findingLines, hasErrors } from '../../../workbench/text/findings.js';
import {
  addFlags,
  type BoardFlags,
  boardInputs,
  boardOptions,
  MACHINE_FLAGS,
  SOURCE_FLAGS,
} from '../flags.js';
import { examples, exitWithErrorsIf, printAside } from '../output.js';

type Flags = BoardFlags & RecordingOptions & { socket?: string; strict?: boolean };

async function run(flags: Flags): Promise<void> {
  const { socket } = flags;
  checkOutputs([flags.trace, flags.vcd, socket], boardInputs(flags));
  // A signal handler cannot run during a long clock_step. With no file to clear away, the default will do.
  if ([socket, flags.trace, flags.vcd].every((path) => path === undefined)) {
    process.removeAllListeners('SIGINT').removeAllListeners('SIGTERM');
  }
  const board = await openBoard(boardOptions(flags));
  const session = new QtestSession(board, flags.vcd !== undefined);
  await withRecorders(board, flags, () =>
    socket === undefined
      ? serveStreams(session, process.stdin, process.stdout)
      : serveSocket(session, socket, () => printAside([`listening on ${socket}`])),
  );
  if (socket === undefined) process.stdin.destroy();
  printAside(findingLines(board.findings));
  exitWithErrorsIf(flags.strict === true && hasErrors(board.findings));
}

export function define(program: Command): void {
  const command = program
    .command('serve')
    .description("let another program drive the emulator, in QEMU's qtest protocol")
    .option('--socket <path>', 'serve one client on a socket at this path, not on standard input and output')
    .option('--strict', 'exit 1 if the validator found an error');
  addFlags(command, 'image', ...SOURCE_FLAGS, ...MACHINE_FLAGS, 'trace', 'vcd')
    .addHelpText('after', examples("echo 'readl 0x4034805c' | ceu serve --chip ra8d1 --signal 320x240:YUYV"))
    .action(run);
}
