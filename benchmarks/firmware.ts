/** The example driver under `ceu run`, from the start of the command to its exit. It needs `cc`. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CeuError } from '../base/errors.js';
import { compilerFlags } from '../node/firmware/cflags.js';
import { type Measurement, runCeu } from './measurement.js';

const EXAMPLE = fileURLToPath(new URL('../../examples/firmware', import.meta.url));
const FRAMES = 100;
const FRAME_RATE = 30;
const ROUNDS = 3;

function buildExample(program: string): void {
  const sources = ['camera.c', 'camera_test.c'].map((name) => join(EXAMPLE, name));
  try {
    execFileSync('cc', ['-O2', '-DWIDTH=640', '-DHEIGHT=480', ...sources, ...compilerFlags(), '-o', program]);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new CeuError('the firmware benchmark needs a C compiler as cc');
  }
}

export async function measure(): Promise<Measurement[]> {
  const folder = mkdtempSync(join(tmpdir(), 'ceu-'));
  const program = join(folder, 'fw');
  const board = ['--chip', 'ra8d1', '--signal', `640x480:RGB565_LE,fps=${FRAME_RATE}`];
  const againstRealTime = (mode: string): number => {
    const once = (): number => runCeu('run', ...board, '--', program, mode, String(FRAMES)).ms;
    return (1000 * FRAMES) / FRAME_RATE / Math.min(...Array.from({ length: ROUNDS }, once));
  };
  const name = (mode: string): string => `ceu run, ${FRAMES} VGA frames ${mode}, against ${FRAME_RATE} fps`;
  try {
    buildExample(program);
    return [
      { name: name('by interrupt'), value: againstRealTime('interrupt'), unit: 'x', target: { atLeast: 10 } },
      { name: name('polled'), value: againstRealTime('polled'), unit: 'x' },
    ];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
