/** The command line, from start to exit. */
import { race } from '../node/bench/timing.js';
import { CEU, type Measurement, runCeu, runNode } from './measurement.js';

const CAPTURES = [
  '--signal 640x480:UYVY --size 320x240',
  '--signal 2560x1920:UYVY --size 640x480',
  '--signal 640x480:UYVY --size 320x240 --frames 20000',
  '--signal 2560x1920:UYVY --size 640x480 --frames 3500',
  '--signal 2560x1920:UYVY --size 640x480 --frames 8000',
];

const timeOf = (command: string) => (): number => runNode(CEU, ...command.split(' ')).ms;

async function defaultWorkers(): Promise<Measurement> {
  const costs: number[] = [];
  for (const flags of CAPTURES) {
    const { best } = await race(
      { automatic: timeOf(`capture ${flags}`), none: timeOf(`capture ${flags} --workers 0`) },
      5,
      500,
    );
    costs.push(best.automatic / best.none);
  }
  return {
    name: 'Default workers against none, worst of five captures: time',
    value: Math.max(...costs),
    unit: 'x',
    target: { atMost: 1.1 },
  };
}

function peakMemory(): Measurement {
  const peak = (frames: number): number =>
    runCeu('capture', '--sensor', 'fixed', '--size', '640x480', '--frames', `${frames}`).peakMib;
  return {
    name: 'Peak memory, 3,000 frames against 300',
    value: peak(3000) / peak(300),
    unit: 'x',
    target: { atMost: 1.1 },
  };
}

async function startUp(): Promise<Measurement[]> {
  const contenders = {
    node: () => runNode('-e', '0').ms,
    plan: timeOf('plan --size 320x240'),
    decode: timeOf('decode CETCR 0x01120300'),
  };
  const { median } = await race(contenders, 10, 150);
  return (['plan', 'decode'] as const).map((command) => ({
    name: `ceu ${command} against node -e 0: time`,
    value: median[command] / median.node,
    unit: 'x',
    target: { atMost: 3 },
  }));
}

export async function measure(): Promise<Measurement[]> {
  return [await defaultWorkers(), peakMemory(), ...(await startUp())];
}
