/** What a sensor sends after a table of writes. */

import { concatBytes } from '../../base/bytes.js';
import { causeFirst, type Finding } from '../../base/finding.js';
import { hex } from '../../base/notation.js';
import { sensorFor } from '../../emulator/board.js';
import type { Rect, Size } from '../../pipeline/geometry.js';
import { sizeOf } from '../../pipeline/geometry.js';
import type { Picture } from '../../pipeline/picture.js';
import { PixelRunner } from '../../pipeline/runner.js';
import { Camera } from '../../sensors/bus/camera.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { withoutCounts } from '../../sensors/bus/jpeg-framing.js';
import { formatSignal, type Polarity } from '../../sensors/bus/signal.js';
import { hexByte } from '../../sensors/registers/change.js';
import type { SensorDevice } from '../../sensors/registers/device.js';
import { frameFindings, sensorFindings } from '../../sensors/registers/findings.js';
import { bankOf } from '../../sensors/registers/names.js';
import { type Aspect, wholeView } from '../../sensors/registers/output.js';
import type { Sensor } from '../../sensors/sensor.js';
import { DEFAULT_PATTERN, patternScene } from '../../test-images/patterns.js';
import { type Codecs, pictureOf } from '../codecs.js';
import type { SetUp } from '../set-up.js';

/** A row of the table that has a say in what is sent. */
export interface DecidingWrite {
  /** In hex, like `value`. */
  readonly register: string;
  readonly value: string;
  /** On the OV2640. */
  readonly bank?: 'DSP' | 'sensor';
  readonly file: string | null;
  readonly line: number | null;
}

/** If the sensor is not `streaming`, the rest says what it would send. */
export interface SensorSummary extends Size {
  readonly sensor: string;
  readonly streaming: boolean;
  /** The short name of a bus code. Null, like `signal`, for a format that is not modelled. */
  readonly code: string | null;
  /** Of YCbCr. */
  readonly range: 'limited' | 'full' | null;
  readonly fps: number;
  /** In Hz, like `xclk`. */
  readonly pclk: number;
  readonly xclk: number;
  /** The edge of PCLK on which the data is steady. */
  readonly edge: 'rising' | 'falling';
  /** The level during data. */
  readonly hsync: Polarity;
  /** The level of the pulse if it is one, or else the level during data. */
  readonly vsync: Polarity;
  readonly vsyncForm: 'pulse' | 'level';
  readonly hsyncForm: 'HREF' | 'continuous';
  /** What `--signal` would take. */
  readonly signal: string | null;
  readonly array: Size;
  /** The part of the array that the frame shows. */
  readonly view: Rect;
  readonly mirror: boolean;
  readonly flip: boolean;
  readonly bars: boolean;
  readonly decidedBy: Readonly<Record<Aspect, readonly DecidingWrite[]>>;
  readonly findings: readonly Finding[];
}

export interface SensorResult extends SensorSummary {
  /** The first frame as it is on the bus, without blanking. Absent, like `picture`, if nothing is sent. */
  readonly raw?: Uint8Array;
  readonly picture?: Picture;
}

function writesTo({ chip, registers }: SensorDevice, addresses: readonly number[]): DecidingWrite[] {
  return addresses
    .toSorted((a, b) => a - b)
    .flatMap((address) => {
      const { write, value = 0 } = registers.written.get(address) ?? {};
      if (!write) return [];
      const { register, file = null, line = null } = write;
      const bank = chip.bankSelect === undefined ? {} : ({ bank: bankOf(address) } as const);
      return [
        { register: hex(register, 2 * chip.registerBytes), value: hexByte(value), ...bank, file, line },
      ];
    });
}

function summarise(device: SensorDevice): SensorSummary {
  const { chip, output } = device;
  const { signal, isModelled, deciders } = output;
  const decidedBy = Object.entries(deciders).map(([aspect, addresses]) => [
    aspect,
    writesTo(device, addresses),
  ]);
  return {
    sensor: chip.name,
    streaming: output.streaming,
    ...sizeOf(signal),
    code: isModelled ? signal.code.shortName : null,
    range: signal.code.encoding.kind === 'ycbcr' ? signal.range : null,
    fps: Number(output.fps.toPrecision(5)),
    pclk: signal.pixelClock,
    xclk: device.xclk,
    edge: output.edge,
    hsync: signal.hsync,
    vsync: signal.vsync,
    hsyncForm: signal.hd === 'valid' ? 'HREF' : 'continuous',
    vsyncForm: signal.vpulse > 0 ? 'pulse' : 'level',
    signal: isModelled ? formatSignal(signal) : null,
    array: sizeOf(chip.bounds),
    view: wholeView(output.view, chip.bounds),
    mirror: output.mirror,
    flip: output.flip,
    bars: output.look.bars !== undefined,
    decidedBy: Object.fromEntries(decidedBy),
    findings: sensorFindings(device),
  };
}

/** The first frame, read off the bus as an ideal receiver would. */
async function firstFrame(
  sensor: Sensor,
  footage: Footage,
  codecs: Codecs,
): Promise<Pick<SensorResult, 'raw' | 'picture' | 'findings'>> {
  const camera = new Camera(sensor, footage, new PixelRunner({ workers: 0 }));
  try {
    camera.start(0);
    const frame = camera.frameAt(0);
    if (!frame || !sensor.device) return { findings: [] };
    const lines = frame.waveform.rows.map(({ start, clocks }) => frame.sample(start, clocks, 1).slice());
    const raw = concatBytes(lines);
    const { code, range } = frame.signal;
    const format = { fourcc: code.shortName, planar: false, encoding: code.encoding } as const;
    const layout = { ...sizeOf(frame.signal), format, stride: lines[0]?.length ?? 0, range };
    const jpeg = sensor.exposure()?.look?.jpeg;
    const picture = await pictureOf(jpeg ? withoutCounts(raw, jpeg) : raw, layout, codecs);
    return { raw, picture, findings: frameFindings(sensor.device, frame) };
  } finally {
    camera.close();
  }
}

/** Rendering takes most of the time, so it is only done if `wantsFrame`. */
export async function describeSensor({ board, codecs }: SetUp, wantsFrame: boolean): Promise<SensorResult> {
  const sensor = sensorFor({ ...board, sensorInit: board.sensorInit ?? [] });
  const summary = summarise(sensor.requireDevice('init table'));
  if (!wantsFrame || !summary.streaming) return summary;
  const frame = await firstFrame(sensor, board.footage ?? patternScene(DEFAULT_PATTERN), codecs);
  return { ...summary, ...frame, findings: [...summary.findings, ...frame.findings].sort(causeFirst) };
}
