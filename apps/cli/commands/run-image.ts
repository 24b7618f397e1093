/** `ceu run IMAGE`: what the command adds to an image's run. */
import { CeuError } from '../../../base/errors.js';
import { type Checked, option } from '../../../base/options.js';
import { onOrOff } from '../../../base/values.js';
import { writePng } from '../../../node/files/images.js';
import type { ImageSettings } from '../../../node/run/options.js';
import type { RestatedRun } from '../../../node/run/project.js';
import type { ImageRunResult } from '../../../workbench/run/result.js';
import { pngPath } from '../flags.js';
import { withSteadyHeap } from '../heap.js';
import { printAside } from '../output.js';
import { INTERRUPTED, withInterruption } from '../signals.js';

export const IMAGE_FLAGS = {
  display: option('--display <file.png>', pngPath, "write what an image's LCD shows at the end"),
  patch: option(
    '--patch',
    onOrOff,
    "print the safe fixes as a diff of an image's project, for patch -p1; all else goes to standard error",
  ),
};

/** What follows the console begins on a line of its own. Output that stands alone in a pipe is left as it is. */
function endLine({ console: text, findings }: ImageRunResult, stream: 'stdout' | 'stderr'): void {
  const isFollowed = findings.length > 0 || stream === 'stderr' || process.stdout.isTTY;
  if (text !== '' && !text.endsWith('\n') && isFollowed) process[stream].write('\n');
}

export async function runImageCommand(
  settings: ImageSettings & Checked<typeof IMAGE_FLAGS> & { readonly stdout: 'stdout' | 'stderr' },
): Promise<RestatedRun> {
  const [{ runImage }, { projectAround }] = await Promise.all([
    import('../../../node/run/image.js'),
    import('../../../node/project/build.js'),
  ]);
  const { firmware, patch = false, project, display } = settings;
  if (patch && project === undefined && projectAround(String(firmware)) === undefined)
    throw new CeuError(
      `--patch needs the sources, and no project lies around ${firmware}; name it with --project`,
    );

  const outcome = await withInterruption(async (interruption) => {
    interruption.addEventListener('abort', () => (process.exitCode = INTERRUPTED));
    const onListening = (port: number): void =>
      printAside([`ceu run: waiting for GDB on 127.0.0.1:${port} (target remote :${port})`]);
    return withSteadyHeap(() => runImage(settings, { keys: process.stdin, interruption, onListening }));
  });
  const { result } = outcome;
  endLine(result, settings.stdout);
  if (display !== undefined && result.display) await writePng(display, result.display);
  else if (display !== undefined)
    printAside([`ceu run: the firmware has not turned on the GLCDC, so ${display} is not written`]);
  return outcome.project.restate(outcome, patch);
}
