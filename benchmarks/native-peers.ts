import { spawn, spawnSync } from 'node:child_process';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { CeuError } from '../base/errors.js';
import type { Contender } from '../node/bench/timing.js';
import type { Size } from '../pipeline/geometry.js';

export const NATIVE_SCALERS = [
  'libyuv bilinear',
  'libyuv box',
  'swscale bilinear',
  'swscale fast',
  'OpenCV linear',
  'OpenCV area',
] as const;
export type NativePeer = (typeof NATIVE_SCALERS)[number] | 'copy';

const SOURCE = fileURLToPath(new URL('../../benchmarks/native/peers.cpp', import.meta.url));
const PROGRAM = fileURLToPath(new URL('peers', import.meta.url));

const LIBRARIES = ['-lyuv', '-lswscale', '-lopencv_imgproc', '-lopencv_core'];

let built = false;

function build(): void {
  const { status, stderr, error } = spawnSync(
    'c++',
    ['-O2', '-Wall', '-isystem', '/usr/include/opencv4', SOURCE, '-o', PROGRAM, ...LIBRARIES],
    { encoding: 'utf8' },
  );
  built = status === 0;
  if (built) return;
  const remedy =
    'on Debian or Ubuntu: sudo apt-get install g++ libyuv-dev libswscale-dev libopencv-imgproc-dev';
  throw new CeuError(`cannot build the native peers; ${remedy}\n${error?.message ?? stderr}`);
}

/** Lends the native scalers for one case. They run in a process of their own, which times them itself. */
export async function withNativePeers<T>(
  input: Size,
  output: Size,
  use: (peer: (name: NativePeer) => Contender) => Promise<T>,
): Promise<T> {
  if (!built) build();
  const sizes = [input.width, input.height, output.width, output.height];
  const child = spawn(PROGRAM, sizes.map(String), { stdio: ['pipe', 'pipe', 'inherit'] });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  try {
    return await use((name) => async () => {
      child.stdin.write(`${name}\n`);
      const { value, done } = await answers.next();
      if (done) throw new Error(`the native peers stopped at ${name}`);
      return Number(value);
    });
  } finally {
    child.stdin.end();
  }
}
