/** `npm run bench [-- TOPIC...]`: prints tables, and writes the same figures to bench.json. */
import { cpus } from 'node:os';
import { print, printAside } from '../apps/cli/output.js';
import { CeuError, unknownName } from '../base/errors.js';
import { writeOutput } from '../node/files/output.js';
import { table } from '../workbench/text/layout.js';
import type { Measurement } from './measurement.js';
import { againstFastestPeer, type CaseTimes, measureScaler } from './scaler.js';

const TOPICS = [
  'scaler',
  'stream',
  'commands',
  'pictures',
  'suite',
  'large-inputs',
  'projects',
  'core',
  'image',
  'firmware',
  'view',
  'v4l2',
  'page',
  'tests',
];
const RESULTS = 'bench.json';

const figure = (value: number): string => String(Number(value.toPrecision(3)));

function caseLines(cases: readonly CaseTimes[]): string[] {
  return cases.flatMap((times) => {
    const [best, median] = [Object.entries(times.best), Object.values(times.median)];
    const rows = best.map(([name, ms], index) => [
      `  ${name}`,
      figure(ms),
      figure(median[index] ?? 0),
      `${figure(ms / times.best.simd)}x`,
    ]);
    const heading = [times.name, 'best ms', 'median ms', 'against simd'];
    return [
      ...table([
        heading,
        ...rows,
        ['  fastest native peer', '', '', `${figure(againstFastestPeer(times))}x`],
      ]),
      '',
    ];
  });
}

function measurementRow({ name, value, unit, target }: Measurement): string[] {
  const shown = (amount: number): string => `${figure(amount)}${unit === 'x' ? 'x' : ` ${unit}`}`;
  if (!target) return [name, shown(value)];
  const [goal, met] =
    'atLeast' in target
      ? [`at least ${shown(target.atLeast)}`, value >= target.atLeast]
      : [`at most ${shown(target.atMost)}`, value <= target.atMost];
  return [name, shown(value), goal, met ? 'met' : 'MISSED'];
}

async function main(asked: readonly string[]): Promise<void> {
  const unknown = asked.find((topic) => !TOPICS.includes(topic));
  if (unknown) throw unknownName('topic', unknown, TOPICS);
  const cases: CaseTimes[] = [];
  const measurements: Measurement[] = [];
  for (const topic of asked.length > 0 ? asked : TOPICS) {
    printAside([`measuring: ${topic}`]);
    if (topic === 'scaler') {
      const results = await measureScaler();
      cases.push(...results.cases);
      measurements.push(...results.measurements);
    } else {
      const { measure }: { measure(): Promise<Measurement[]> } = await import(`./${topic}.js`);
      measurements.push(...(await measure()));
    }
  }
  const machine = `${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`;
  writeOutput(RESULTS, `${JSON.stringify({ machine, cases, measurements }, null, 2)}\n`);
  print([
    machine,
    '',
    ...caseLines(cases),
    ...table(measurements.map(measurementRow)),
    '',
    `The same as JSON: ${RESULTS}`,
  ]);
}

await main(process.argv.slice(2)).catch((error: unknown) => {
  if (!(error instanceof CeuError)) throw error;
  printAside([error.message]);
  process.exitCode = 2;
});
