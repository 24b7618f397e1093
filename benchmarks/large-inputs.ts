/** Inputs at the limits: the longest suite, and more register lines than `check` takes. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CEU, inScratchFolder, type Measurement, runCeu } from './measurement.js';

const SCENARIOS = 100_000;
const PIPED_BYTES = 300e6;

/** About 230 bytes. */
const scenario = (index: number): string => `  - name: scenario number ${index} of a long suite
    sensor: ov2640
    crop: 960x720+${8 * (index % 50)}+${8 * (index % 37)}
    size: 640x480
    format: NV12
    expect:
      registers: { CFSZR: 0x01e00280 }
      events: [CPE]
      no-events: [VBP, CDTOF]
`;

function longSuite(folder: string): Measurement[] {
  const path = join(folder, 'suite.yaml');
  writeFileSync(
    path,
    `scenarios:\n${Array.from({ length: SCENARIOS }, (_, index) => scenario(index)).join('')}`,
  );
  const { ms, peakMib } = runCeu('test', path, '--filter', 'number 77777 of');
  const name = 'A suite of 100,000 scenarios, filtered to one';
  return [
    { name: `${name}: time`, value: ms, unit: 'ms', target: { atMost: 8500 } },
    { name: `${name}: peak memory`, value: peakMib, unit: 'MiB', target: { atMost: 596 } },
  ];
}

function endlessRegisters(line: string): number {
  const input = Buffer.alloc(PIPED_BYTES, line);
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, [CEU, 'check', '-'], { input });
  if (status !== 2) throw new Error(`check did not refuse: ${stderr}`);
  return performance.now() - start;
}

export async function measure(): Promise<Measurement[]> {
  const lines = ['CAPWR = 0x01e00500\n', 'W 0x14 0x01e00500\n', 'R_CEU->CAPWR = 0x01e00500;\n'];
  const name = '300 MB of register lines piped to check, slowest of three forms: time until refused';
  return [
    ...(await inScratchFolder(longSuite)),
    { name, value: Math.max(...lines.map(endlessRegisters)), unit: 'ms', target: { atMost: 5000 } },
  ];
}
