/** Whole captures: driver, interrupts, CEU, memory and validator. */
import { Board } from '../emulator/board.js';
import type { BoardOptions } from '../emulator/board-options.js';
import { type Contender, race, timed } from '../node/bench/timing.js';
import { busCode } from '../pipeline/formats.js';
import { rectOf } from '../pipeline/geometry.js';
import { PixelRunner } from '../pipeline/runner.js';
import { DescribedSensor } from '../sensors/models/described.js';
import { patternScene } from '../test-images/patterns.js';
import { negotiate } from '../workbench/negotiate.js';
import type { Measurement } from './measurement.js';

const FRAME_MS = 1000 / 30;
const HOUR = 3600e9;
const BUFFERS = 3;
/** The JavaScript around the scaler runs once a frame, so it takes a few thousand frames to be compiled. */
const WARM_UP_BATCHES = 40;

/** A running stream to 640x480 NV12. Its contender gives the mean time of a frame, over `frames` of them. */
function stream(options: BoardOptions, frames: number): { board: Board; contender: Contender } {
  const board = new Board(options);
  const { driver } = negotiate(board, { size: { width: 640, height: 480 }, format: 'NV12' });
  driver.requestBuffers(BUFFERS);
  for (let index = 0; index < BUFFERS; index++) driver.queueBuffer(index);
  driver.streamOn();
  const contender = perFrame(frames, () => driver.queueBuffer(driver.dequeueBuffer().index));
  contender();
  return { board, contender: () => board.runner.ready().then(contender) };
}

function perFrame(frames: number, work: () => void): () => number {
  const batch = timed(() => {
    for (let frame = 0; frame < frames; frame++) work();
  });
  return () => batch() / frames;
}

async function stillScene(): Promise<Measurement[]> {
  const { board, contender } = stream({ sensor: 'fixed', workers: 0 }, 100);
  const [runner, job] = [new PixelRunner({ workers: 0 }), board.runner.lastJob];
  if (!job) throw new Error('the stream ran no job');
  for (let batch = 0; batch < WARM_UP_BATCHES; batch++) await contender();
  const { median } = await race({ whole: contender, bare: perFrame(100, () => runner.run(job)) }, 60, 0.2);
  board.close();
  return [
    {
      name: 'Still scene, 1280x960->640x480: speed against real time',
      value: FRAME_MS / median.whole,
      unit: 'x',
      target: { atLeast: 100 },
    },
    {
      name: 'Still scene: time against the bare scaler',
      value: median.whole / median.bare,
      unit: 'x',
      target: { atMost: 1.3 },
    },
  ];
}

/** The sensor has one size, so that it scales its array to 1280x960 and leaves the rest to the CEU. */
async function movingScene(width: number, height: number): Promise<Measurement> {
  const sizes = [{ width: 1280, height: 960 }];
  const sensor = new DescribedSensor({
    name: 'bench',
    bounds: rectOf({ width, height }),
    sizes,
    codes: [busCode('UYVY').name],
    wiring: { frameRate: 30 },
  });
  const { board, contender } = stream({ sensor, footage: patternScene('moving'), workers: 0 }, 30);
  const { median } = await race({ whole: contender }, 10, 3);
  board.close();
  const name = `Moving scene on a ${width}x${height} array, scaled by both: speed against real time`;
  return { name, value: FRAME_MS / median.whole, unit: 'x', target: { atLeast: 20 } };
}

async function twoWorkers(): Promise<Measurement> {
  const [none, two] = [0, 2].map((workers) => stream({ signal: '2560x1920:UYVY', workers }, 200));
  if (!none || !two) throw new Error('a stream is missing');
  const { median } = await race({ none: none.contender, two: two.contender }, 12, 0.3);
  for (const { board } of [none, two]) board.close();
  return {
    name: 'Two workers against none, 2560x1920->640x480: speed',
    value: median.none / median.two,
    unit: 'x',
    target: { atLeast: 1.6 },
  };
}

function anHour(state: 'idle' | 'armed'): Measurement {
  const board = new Board({ signal: '128x96:UYVY' });
  if (state === 'armed') {
    // Waiting for a top field, which a progressive camera never sends.
    board.write('CAIFR', 0x101);
    board.write('CAPSR', 1);
  }
  const value = timed(() => board.advance(HOUR))();
  board.close();
  return { name: `An hour of virtual time, ${state}`, value, unit: 'ms', target: { atMost: 1000 } };
}

export async function measure(): Promise<Measurement[]> {
  return [
    ...(await stillScene()),
    await movingScene(1600, 1200),
    await movingScene(2560, 1920),
    await twoWorkers(),
    anHour('idle'),
    anHour('armed'),
  ];
}
