/** A suite against separate captures, and a suite ten times as long. Every scenario has a golden of its own. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inScratchFolder, type Measurement, runCeu } from './measurement.js';

const [SHORT, LONG] = [200, 2000];
const SIZE = '640x480';
const SENSOR = 'ov2640';

/** No two are alike, and in each the CEU crops and scales to VGA. */
const cropOf = (index: number): string => `960x720+${8 * (index % 50)}+${8 * Math.floor(index / 50)}`;

function writeSuite(folder: string, count: number): string {
  const scenarios = Array.from(
    { length: count },
    (_, index) =>
      `  - { name: s${index}, sensor: ${SENSOR}, crop: ${cropOf(index)}, size: ${SIZE}, expect: { golden: ${index}.png } }\n`,
  );
  const path = join(folder, `${count}.yaml`);
  writeFileSync(path, `scenarios:\n${scenarios.join('')}`);
  return path;
}

export function measure(): Promise<Measurement[]> {
  return inScratchFolder((folder): Measurement[] => {
    // These make the first goldens, so the suite also shows that it gives the same pictures.
    let separateMs = 0;
    for (let index = 0; index < SHORT; index++) {
      const request = ['--sensor', SENSOR, '--crop', cropOf(index), '--size', SIZE];
      separateMs += runCeu('capture', ...request, '-o', join(folder, `${index}.png`)).ms;
    }
    const short = runCeu('test', writeSuite(folder, SHORT));
    const longSuite = writeSuite(folder, LONG);
    runCeu('test', longSuite, '--update');
    const long = runCeu('test', longSuite);

    return [
      { name: '200 runs of ceu capture, VGA', value: separateMs, unit: 'ms' },
      { name: 'suite of 200 VGA scenarios', value: short.ms, unit: 'ms' },
      {
        name: 'suite of 200, speed-up over 200 runs',
        value: separateMs / short.ms,
        unit: 'x',
        target: { atLeast: 10 },
      },
      { name: 'suite of 2,000 over 200, time', value: long.ms / short.ms, unit: 'x', target: { atMost: 11 } },
      { name: 'suite of 200, peak memory', value: short.peakMib, unit: 'MiB' },
      {
        name: 'suite of 2,000 over 200, peak memory',
        value: long.peakMib / short.peakMib,
        unit: 'x',
        target: { atMost: 1.3 },
      },
    ];
  });
}
