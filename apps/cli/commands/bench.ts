import type { Command } from 'commander';
import type { Checked } from '../../../base/options.js';
import { BENCH_OPTIONS, benchScaler } from '../../../node/bench/bench.js';
import { table } from '../../../workbench/text/layout.js';
import { addFlags, JSON_OUTPUT } from '../flags.js';
import { examples, print, printAside, printJson } from '../output.js';

const FLAGS = { ...BENCH_OPTIONS, ...JSON_OUTPUT };

async function run({ json, ...options }: Checked<typeof FLAGS>): Promise<void> {
  const cases = await benchScaler({ ...options, onCase: (name) => printAside([`timing ${name}`]) });
  if (json) {
    printJson({ cases });
    return;
  }
  const rows = cases.map(({ name, ms }) => [
    name,
    ...[ms.simd, ms.reference, ms.sharp].map((time) => time.toFixed(3)),
    `${(ms.sharp / ms.simd).toFixed(1)}x`,
  ]);
  print(table([['best ms a frame', 'simd', 'reference', 'sharp', 'sharp / simd'], ...rows]));
}

export function define(program: Command): void {
  const command = program
    .command('bench')
    .description('time the scaler: six standard cases of UYVY to NV16, or your own');
  addFlags(command, FLAGS)
    .addHelpText(
      'after',
      examples('ceu bench', 'ceu bench --signal 1280x960:YUYV --size 640x480 --format NV12 --workers 2'),
    )
    .action(run);
}
