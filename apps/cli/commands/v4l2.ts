import type { Command } from 'commander';
import { CeuError } from '../../../base/errors.js';
import { type Checked, option } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import { checkOutputs } from '../../../node/files/output.js';
import { boardInputs } from '../../../node/open-board.js';
import { V4L2_OPTIONS } from '../../../node/v4l2/options.js';
import type { PlanResult } from '../../../workbench/plan.js';
import { findingLines } from '../../../workbench/text/findings.js';
import { explanationLines } from '../../../workbench/text/plan.js';
import { addFlags } from '../flags.js';
import { examples, painterFor, printAside } from '../output.js';
import { isForTools, OUTPUT_FORMAT, printForTools } from '../output-format.js';

const FLAGS = {
  ...V4L2_OPTIONS,
  ...OUTPUT_FORMAT,
  explain: option(
    '--explain',
    onOrOff,
    'print the steps of each S_FMT and S_CROP as the program asks for it',
  ),
};

/** Standard output is the program's, so all of ours goes to standard error. */
async function run([name, ...args]: readonly string[], flags: Checked<typeof FLAGS>): Promise<void> {
  if (name === undefined) throw new CeuError('name a program to run, as in: ceu v4l2 -- v4l2-ctl --all');
  checkOutputs([flags.trace, flags.vcd, flags.report], [...boardInputs(flags), name]);
  const { runV4l2 } = await import('../../../node/v4l2/v4l2.js');
  const explain = ({ negotiations }: PlanResult): void =>
    printAside(negotiations.slice(-1).flatMap(explanationLines));
  const { status, summary, findings } = await runV4l2([name, ...args], flags, {
    ...(flags.explain && { negotiated: explain }),
    troubled: (reason) => printAside([`ceu v4l2: ${reason}`]),
  });
  if (isForTools(flags)) printForTools(flags, findings, undefined, printAside);
  else printAside([...findingLines(findings, painterFor(process.stderr)), `ceu v4l2: ${summary}`]);
  process.exitCode = status;
}

export function define(program: Command): void {
  const command = program
    .command('v4l2')
    .description('run a Linux program that sees the emulator as /dev/video0')
    .usage('[options] -- program [arguments...]')
    .argument('[program...]', 'a dynamically linked program, and its arguments')
    .passThroughOptions();
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples(
        'ceu v4l2 --sensor mt9m111 --image photo.jpg -- v4l2-compliance -s',
        'ceu v4l2 --explain -- ffmpeg -f v4l2 -input_format nv12 -video_size 320x240 -i /dev/video0 -t 2 out.mp4',
        'ceu v4l2 --real-time --image pattern:moving -- bash',
      ),
    )
    .action(run);
}
