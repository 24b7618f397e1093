/** VGA streamed to v4l2-ctl through `ceu v4l2`, from the start of the command to its exit. It needs `cc` and v4l-utils. */
import { type Measurement, runCeu } from './measurement.js';

const FRAMES = 6000;
/** Of the default sensor at this size. */
const FRAME_RATE = 30;
const ROUNDS = 3;

const stream = (memory: string, frames: number): number =>
  runCeu('v4l2', '--size', 'vga', '--', 'v4l2-ctl', `--stream-${memory}`, `--stream-count=${frames}`).ms;

export async function measure(): Promise<Measurement[]> {
  // The first run may have to compile the library.
  stream('mmap', 1);
  const best = (memory: string, frames: number): number =>
    Math.min(...Array.from({ length: ROUNDS }, () => stream(memory, frames)));
  const againstRealTime = (memory: string): Measurement => ({
    name: `ceu v4l2, ${FRAMES} VGA frames to v4l2-ctl --stream-${memory}, against ${FRAME_RATE} fps`,
    value: (1000 * FRAMES) / FRAME_RATE / best(memory, FRAMES),
    unit: 'x',
  });
  return [
    { ...againstRealTime('mmap'), target: { atLeast: 30 } },
    againstRealTime('user'),
    { name: 'ceu v4l2, one VGA frame to v4l2-ctl', value: best('mmap', 1), unit: 'ms' },
  ];
}
