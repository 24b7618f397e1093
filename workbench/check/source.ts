/** Decides what the sensor sends: the options come first, then what the recording says, then what its registers imply. */
import type { Board } from '../../emulator/board.js';
import { sensorFor } from '../../emulator/board.js';
import type { BoardSettings } from '../../emulator/board-options.js';
import { chipNamed, DEFAULT_CHIP } from '../../emulator/ceu/chips.js';
import { readIntent } from '../../emulator/validator/intent.js';
import { INPUT_RULES } from '../../emulator/validator/rules/observed.js';
import { formatSignal } from '../../sensors/bus/signal.js';
import { FixedCamera } from '../../sensors/models/fixed.js';
import type { Recording } from './reading.js';
import { RecordedCamera, registersAtStart, signalImpliedBy } from './replay/camera.js';
import type { SignalSource } from './replay/trace.js';

export interface Source {
  readonly settings: BoardSettings;
  readonly kind: SignalSource;
}

/** A sensor that is named without its table says less than an input that states what it was set to send. */
function yieldsToStated(options: BoardSettings, { signals }: Recording): boolean {
  if (options.signal !== undefined) return false;
  if (options.sensor === undefined) return true;
  const sensor = sensorFor(options);
  const initial = formatSignal(sensor.signal());
  return !(sensor instanceof FixedCamera) && signals.some(({ signal }) => formatSignal(signal) !== initial);
}

export function sourceFor(recording: Recording, options: BoardSettings): Source {
  const settings = {
    ...options,
    chip: options.chip ?? recording.chip ?? DEFAULT_CHIP,
    expect: options.expect ?? recording.expect,
  };
  if (!yieldsToStated(options, recording)) return { settings, kind: 'given' };
  const stated = recording.signals[0]?.signal;
  if (stated) return { settings: { ...settings, sensor: new RecordedCamera(stated) }, kind: 'recorded' };

  const chip = chipNamed(settings.chip);
  const registers = registersAtStart(recording, chip);
  const sensor = new RecordedCamera(signalImpliedBy(registers, { ...readIntent(settings), chip }));
  // FLDPOL = 1 implies an inverted FLD, which no emulated signal has.
  const ignore = [...(options.ignore ?? []), ...(registers.field('FLDPOL') ? ['fields-exchanged'] : [])];
  return { settings: { ...settings, sensor, ignore }, kind: 'assumed' };
}

/** Says where the signal came from, if the user may think otherwise. */
export function reportSource({ validator, sensor }: Board, { kind }: Source, signal: string): void {
  const note = (problem: string, leads = false): void =>
    validator.report({ rule: INPUT_RULES.assumedSignal, at: null, problem, leads });
  if (kind === 'assumed') {
    const taken = signal === 'unknown' ? '' : `, so the registers are taken at their word: ${signal}`;
    note(
      `No signal was given${taken}. Give --sensor with --sensor-init, or --signal, to have the registers compared with what the sensor sends.`,
    );
  } else if (!(sensor instanceof FixedCamera)) {
    note(
      `The sensor is in its initial state, since nothing programs it, and sends ${signal}. Give your init table with --sensor-init, or what it makes the sensor send with --signal.`,
      true,
    );
  }
}
