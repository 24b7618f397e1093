/**
 * The example image under `ceu run`, with nothing told, from the start of the command to its exit. It works on each frame
 * before it asks for another, and so takes 15 of its sensor's 30 a second.
 */
import { fileURLToPath } from 'node:url';
import { run } from '../index.js';
import { type Measurement, runCeu } from './measurement.js';

const IMAGE = fileURLToPath(new URL('../../examples/ra8-camera/camera.elf', import.meta.url));
const ROUNDS = 3;

const runFor = (frames: number): ReturnType<typeof runCeu> =>
  runCeu('run', IMAGE, '--frames', String(frames), '--timeout', '600s');

/** Virtual time over real time. */
async function speedTo(frames: number): Promise<number> {
  const { time } = await run({ command: [IMAGE], frames, timeout: '600s', stdout: 'ignore' });
  return time / 1e6 / Math.min(...Array.from({ length: ROUNDS }, () => runFor(frames).ms));
}

export async function measure(): Promise<Measurement[]> {
  const [short, long] = [runFor(100).peakMib, runFor(1000).peakMib];
  const name = (what: string): string => `ceu run camera.elf, ${what}`;
  return [
    {
      name: name('to the first frame, against real time'),
      value: await speedTo(1),
      unit: 'x',
      target: { atLeast: 0.5 },
    },
    {
      name: name('100 frames, against real time'),
      value: await speedTo(100),
      unit: 'x',
      target: { atLeast: 2 },
    },
    {
      name: name('peak memory of 1,000 frames against 100'),
      value: long / short,
      unit: 'x',
      target: { atMost: 1.1 },
    },
    {
      name: name('peak memory of 1,000 frames'),
      value: long,
      unit: 'MiB',
      target: { atMost: 400e6 / 2 ** 20 },
    },
  ];
}
