import type { Chip } from '../../../emulator/ceu/chips.js';
import { extract, REGISTER } from '../../../emulator/ceu/registers/fields.js';
import { RegisterFile } from '../../../emulator/ceu/registers/register-file.js';
import type { Recording, Step } from '../../../readers/registers/recording.js';
import { formatSignal, type Signal } from '../../../sensors/bus/signal.js';
import { FixedCamera } from '../../../sensors/models/fixed.js';
import { impliedSignal, type SignalContext } from './implied-signal.js';

/** Stands in for a sensor that the recorded driver set up, and may have changed, over its own bus. */
export class RecordedCamera extends FixedCamera {
  constructor(private present: Signal) {
    super(present);
  }

  override signal(): Signal {
    return this.present;
  }

  /** Says whether that is a change. The footage is either pictures or JPEG streams, so that much stays. */
  changeTo(signal: Signal): boolean {
    const isJpeg = ({ code }: Signal): boolean => code.encoding.kind === 'jpeg';
    if (isJpeg(signal) !== isJpeg(this.present) || formatSignal(signal) === formatSignal(this.present))
      return false;
    this.present = signal;
    return true;
  }
}

export const isStart = ({ kind, offset, value }: Step): boolean =>
  kind === 'write' &&
  offset === REGISTER.CAPSR.offset &&
  extract('CE', value) === 1 &&
  !extract('CPKIL', value);

/** The signal that the next capture's registers imply. A blank plane B is a fault, and implies nothing. */
export function signalImpliedBy(registers: RegisterFile, context: SignalContext): Signal {
  const { A, B } = registers.planes;
  const onB = registers.field('RC') ? !registers.field('RA') : registers.field('RS');
  return impliedSignal(onB && B.get('CAPWR') !== 0 ? B : A, context);
}

/** The registers as a dump gives them, or as a trace has left them at its first start. */
export function registersAtStart({ kind, steps }: Recording, chip: Chip): RegisterFile {
  const registers = new RegisterFile(chip);
  for (let index = 0; index < steps.length; index++) {
    const step = steps.at(index);
    if (kind === 'trace' && isStart(step)) break;
    const port = registers.ports.get(step.offset);
    if (port && step.kind === 'write' && step.bytes === 4 && (kind === 'trace' || port.plane !== 'mirror'))
      registers.write(port, step.value);
  }
  return registers;
}
