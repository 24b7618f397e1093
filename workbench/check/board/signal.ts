/** Decides what the sensor sends: the options come first, then what the recording says, then what its registers imply. */
import type { Board } from '../../../emulator/board.js';
import { sensorFor } from '../../../emulator/board.js';
import type { BoardSettings } from '../../../emulator/board-options.js';
import { chipNamed, DEFAULT_CHIP } from '../../../emulator/ceu/chips.js';
import { readIntent } from '../../../emulator/validator/intent.js';
import type { Recording } from '../../../readers/registers/recording.js';
import { formatSignal } from '../../../sensors/bus/signal.js';
import { FixedCamera } from '../../../sensors/models/fixed.js';
import { RecordedCamera, registersAtStart, signalImpliedBy } from './recorded-camera.js';
import { sensorProgrammedBy } from './replay-i2c.js';
import type { SignalSource } from './replay-trace.js';

export interface BoardSource {
  readonly settings: BoardSettings;
  readonly kind: SignalSource;
}

/** A signal that the input states wins over a sensor that is named without its table. */
function yieldsToStated(options: BoardSettings, { signals, i2c = [] }: Recording): boolean {
  if (options.signal !== undefined || options.sensorInit !== undefined) return false;
  if (options.sensor === undefined) return true;
  const sensor = sensorFor(options);
  if (sensor.device && (sensor.device.touched || i2c.length > 0)) return false;
  const initial = formatSignal(sensor.signal());
  return !(sensor instanceof FixedCamera) && signals.some(({ signal }) => formatSignal(signal) !== initial);
}

export function sourceFor(recording: Recording, options: BoardSettings): BoardSource {
  const sensor = options.sensor ?? (options.signal === undefined ? sensorProgrammedBy(recording) : undefined);
  const settings = {
    ...options,
    // The replay writes to it.
    sensor: typeof sensor === 'object' && recording.i2c?.length ? sensor.copy() : sensor,
    xclk: options.xclk ?? (sensor === undefined ? undefined : recording.xclk),
    chip: options.chip ?? recording.chip ?? DEFAULT_CHIP,
    expect: options.expect ?? recording.expect,
  };
  if (!yieldsToStated(settings, recording)) return { settings, kind: 'given' };
  const stated = recording.signals[0]?.signal;
  if (stated)
    return {
      settings: { ...settings, sensor: new RecordedCamera(stated), xclk: undefined },
      kind: 'recorded',
    };

  const chip = chipNamed(settings.chip);
  const registers = registersAtStart(recording, chip);
  const camera = new RecordedCamera(signalImpliedBy(registers, { ...readIntent(settings), chip }));
  // FLDPOL = 1 implies an inverted FLD, which no emulated signal has.
  const ignore = [...(options.ignore ?? []), ...(registers.field('FLDPOL') ? ['fields-exchanged'] : [])];
  return { settings: { ...settings, sensor: camera, xclk: undefined, ignore }, kind: 'assumed' };
}

/** Says where the signal came from, if the user may think otherwise. */
export function reportSource({ validator, sensor }: Board, { kind }: BoardSource, signal: string): void {
  const note = (problem: string, leads = false): void =>
    validator.report({ rule: 'signal-assumed', at: null, problem, leads });
  if (kind === 'assumed') {
    const taken = signal === 'unknown' ? '' : `, so the registers are taken at their word: ${signal}`;
    note(
      `No signal was given${taken}. Give --sensor with --sensor-init, or --signal, to have the registers compared with what the sensor sends.`,
    );
  } else if (!(sensor instanceof FixedCamera) && !sensor.device?.touched) {
    note(
      `The sensor is in its initial state, since nothing programs it, and sends ${sensor.streaming ? signal : 'nothing'}. Give your init table with --sensor-init, or what it makes the sensor send with --signal.`,
      true,
    );
  }
}
