/** What a guess costs on top of drawing a buffer, from the start of the command to its exit. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { capture } from '../node/capture.js';
import { inScratchFolder, type Measurement, runCeu } from './measurement.js';

const ROUNDS = 5;
/** The second has ten times the bytes. */
const SIZES = ['640x480', '2000x1536'];

export const measure = (): Promise<Measurement[]> =>
  inScratchFolder(async (folder) => {
    const [small = '', large = ''] = SIZES.map((size) => join(folder, `${size}.bin`));
    for (const size of SIZES) {
      const { raw } = await capture({
        signal: `${size}:RGB565_LE`,
        format: 'RGB565',
        faults: ['bus-reversed'],
      });
      writeFileSync(join(folder, `${size}.bin`), raw);
    }
    const best = (...args: string[]): number =>
      Math.min(
        ...Array.from({ length: ROUNDS }, () => runCeu('view', ...args, '-o', join(folder, 'out.png')).ms),
      );
    const guess = best(small, '--guess');
    return [
      {
        name: 'ceu view --guess of a VGA buffer, with no size or format, against a plain view',
        value: guess / best(small, '--size', 'vga', '--format', 'RGB565'),
        unit: 'x',
        target: { atMost: 3 },
      },
      {
        name: 'The same guess on ten times the bytes, against that on VGA',
        value: best(large, '--guess') / guess,
        unit: 'x',
        target: { atMost: 12 },
      },
    ];
  });
