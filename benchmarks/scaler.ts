/** The scaler against its peers, and the unscaled paths against a plain copy. */

import { Board } from '../emulator/board.js';
import { scalerContenders } from '../node/bench/bench.js';
import { type Contender, race, type Times, timed } from '../node/bench/timing.js';
import { type BenchCase, noiseFrame, STANDARD_CASES, Workload } from '../node/bench/workload.js';
import { formatSize, type Size } from '../pipeline/geometry.js';
import { parseSize } from '../pipeline/geometry-notation.js';
import { PixelRunner } from '../pipeline/runner.js';
import { parseSignal } from '../sensors/bus/signal.js';
import { geometricMean, type Measurement } from './measurement.js';
import { NATIVE_SCALERS, type NativePeer, withNativePeers } from './native-peers.js';

export type CaseTimes = Times<NativePeer | 'simd' | 'reference' | 'sharp'> & { readonly name: string };

const ROUNDS = 8;
const TURN_MS = 25;
const BY_EIGHT = { signal: '2560x1920:UYVY', size: '256x192', format: 'NV16' };
const UNSCALED_SIZES = ['640x480', '1280x960', '2560x1920'];
const SWAPS = 8;
/** CAMCR with JPG = 2. */
const DATA_ENABLE_FETCH = 0x20;

async function timeCase(benchCase: BenchCase): Promise<CaseTimes> {
  const workload = new Workload(benchCase);
  const times = await withNativePeers(workload.input, workload.output, async (peer) => {
    const peers = Object.fromEntries([...NATIVE_SCALERS, 'copy' as const].map((name) => [name, peer(name)]));
    const ours = await scalerContenders(workload, 0);
    return race({ ...ours, ...(peers as Record<NativePeer, Contender>) }, ROUNDS, TURN_MS);
  });
  workload.close();
  return { name: workload.name, ...times };
}

export const againstFastestPeer = ({ best }: CaseTimes): number =>
  Math.min(...NATIVE_SCALERS.map((name) => best[name])) / best.simd;

/** The slowest of the eight byte swaps, against a copy. */
async function unscaledAgainstCopy(size: string, format: string): Promise<number> {
  const workload = new Workload({ signal: `${size}:UYVY`, format });
  const runner = new PixelRunner({ workers: 0 });
  const swaps = Array.from({ length: SWAPS }, (_, swap) => {
    const job = { ...workload.job, swap };
    return [`swap ${swap}`, timed(() => runner.run(job))];
  });
  const { best } = await withNativePeers(workload.input, workload.output, (peer) =>
    race<string>({ ...Object.fromEntries(swaps), copy: peer('copy') }, ROUNDS, 4),
  );
  workload.close();
  const { copy = Number.NaN, ...ours } = best;
  return Math.max(...Object.values(ours)) / copy;
}

/** A whole frame through the unit, with its planning and its events, since in this mode those are the cost. */
async function dataEnableAgainstCopy(size: Size): Promise<number> {
  const signal = `${formatSize(size)}:UYVY`;
  const board = new Board({
    chip: 'ra8d1',
    signal,
    footage: { raw: noiseFrame(parseSignal(signal)) },
    workers: 0,
  });
  board.write('CAMCR', DATA_ENABLE_FETCH);
  board.write('CDAYR', board.chip.frameRam.address);
  const frame = timed(() => {
    board.write('CETCR', 0);
    board.write('CAPSR', 1);
    board.waitFor('CPE');
  });
  const { best } = await withNativePeers(size, size, (peer) =>
    race({ frame, copy: peer('copy') }, ROUNDS, TURN_MS),
  );
  board.close();
  return best.frame / best.copy;
}

async function dataEnableFetch(): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  for (const size of UNSCALED_SIZES) {
    const name = `Time of a ${size} frame in data enable fetch against a copy`;
    measurements.push({
      name,
      value: await dataEnableAgainstCopy(parseSize(size)),
      unit: 'x',
      target: { atMost: 2 },
    });
  }
  return measurements;
}

export async function measureScaler(): Promise<{ cases: CaseTimes[]; measurements: Measurement[] }> {
  const cases: CaseTimes[] = [];
  for (const benchCase of STANDARD_CASES) cases.push(await timeCase(benchCase));
  const ratios = cases.map(againstFastestPeer);
  const mean = geometricMean(ratios);
  const againstSharp = Math.min(...cases.map(({ best }) => best.sharp / best.simd));
  const byEight = await timeCase(BY_EIGHT);

  const measurements: Measurement[] = [
    {
      name: 'Speed against the fastest native peer, geometric mean',
      value: mean,
      unit: 'x',
      target: { atLeast: 3 },
    },
    {
      name: 'Speed against the fastest native peer, worst case',
      value: Math.min(...ratios),
      unit: 'x',
      target: { atLeast: 1.86 },
    },
    { name: 'Speed against sharp, worst case', value: againstSharp, unit: 'x', target: { atLeast: 10 } },
    {
      name: `Speed against libyuv box, ${byEight.name}`,
      value: byEight.best['libyuv box'] / byEight.best.simd,
      unit: 'x',
      target: { atLeast: 1.5 },
    },
    {
      name: `Time of ${byEight.name} against a copy`,
      value: byEight.best.simd / byEight.best.copy,
      unit: 'x',
      target: { atMost: 1.5 },
    },
    ...(await dataEnableFetch()),
  ];
  for (const [mode, format] of Object.entries({ 'image capture': 'NV16', 'data fetch': 'UYVY' })) {
    const costs: number[] = [];
    for (const size of UNSCALED_SIZES) costs.push(await unscaledAgainstCopy(size, format));
    const name = `Time of unscaled ${mode} against a copy, worst swap and size`;
    measurements.push({ name, value: Math.max(...costs), unit: 'x', target: { atMost: 2 } });
  }
  return { cases: [...cases, byEight], measurements };
}
