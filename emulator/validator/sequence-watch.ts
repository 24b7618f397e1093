/** The rules about the order of writes. */
import type { RuleId } from '../../base/rules/catalogue.js';
import { SETTLING_CLOCKS, settlingTime } from '../ceu/chips.js';
import { eventMask, extract, FIELD, type RegisterName } from '../ceu/registers/fields.js';
import type { Port, RegisterFile } from '../ceu/registers/register-file.js';
import type { Violation } from './diagnosis.js';

const POLARITIES = FIELD.HDPOL.mask | FIELD.VDPOL.mask;
const REPETITION = FIELD.CTNCP.mask | FIELD.FDRP.mask;
const SYNC_FLAGS = eventMask('HD', 'VD');

export const STALE_END: Violation = {
  rule: 'stale-cpe',
  at: 'CPE',
  problem: 'CPE is still up as the next capture begins, so a wait for it ends before the frame has come.',
};

const HOW_TO_STOP = 'Masking stops nothing: write CPKIL, and wait for CPTON and CPKIL to read 0.';

const BUFFER_REUSED: Violation = {
  rule: 'capture-not-stopped',
  at: null,
  problem: `The interrupt was masked and the buffer is used again, but the earlier capture still writes to it. ${HOW_TO_STOP}`,
};

export const LEFT_RUNNING: Violation = {
  rule: 'capture-not-stopped',
  at: 'CEIER',
  problem: `the interrupt is masked but the capture is never stopped, so the unit goes on writing to a buffer that may have been freed or reused. ${HOW_TO_STOP}`,
};

export class SequenceWatch {
  private flagsWritten = false;
  private staleEndPossible = false;
  private reconfiguredAt: number | undefined;
  /** The buffer of a capture whose interrupt was turned off while it ran. */
  private abandoned: number | undefined;
  private polarity: 'settled' | 'changed' | 'cleared' = 'settled';

  constructor(
    private readonly registers: RegisterFile,
    private readonly pixelClock: () => number,
    private readonly report: (violation: Violation) => void,
  ) {}

  /** Call before the write takes effect. */
  write({ register }: Port, value: number, time: number): void {
    if (!this.operating) this.abandoned = undefined;
    if (register.name === 'CETCR') this.flagsCleared(~value);
    else if (register.name === 'CAPSR') this.command(value, time);
    else if (register.name === 'CEIER') this.interruptsSet(value);
    else if (register.name === 'CDAYR') this.bufferSet(value);
    else if (register.protected) this.protectedWrite(register.name, value, time);
  }

  vdCame(): void {
    if (this.polarity === 'cleared') this.polarity = 'settled';
  }

  frameEnded(): void {
    // With its interrupt on again, software has heard of that frame.
    if (this.registers.field('CPEIE')) this.abandoned = undefined;
  }

  /** Whether a capture was left running with its interrupt off, and still runs. */
  get leftRunning(): boolean {
    return this.operating && this.abandoned !== undefined && !this.registers.field('CPEIE');
  }

  private interruptsSet(value: number): void {
    if (this.operating && this.registers.field('CPEIE') && !extract('CPEIE', value))
      this.abandoned = this.registers.get('CDAYR');
  }

  private bufferSet(address: number): void {
    if (address === this.abandoned) this.report(BUFFER_REUSED);
  }

  private violation(rule: RuleId, at: Violation['at'], problem: string): void {
    this.report({ rule, at, problem });
  }

  private get operating(): boolean {
    return (
      this.registers.field('CE') === 1 ||
      (this.registers.field('CPTON') === 1 && !this.registers.field('CPKIL'))
    );
  }

  private flagsCleared(cleared: number): void {
    this.flagsWritten = true;
    if (extract('CPE', cleared)) this.staleEndPossible = false;
    if (this.polarity === 'changed' && (cleared & SYNC_FLAGS) === SYNC_FLAGS) this.polarity = 'cleared';
  }

  private protectedWrite(name: RegisterName, value: number, time: number): void {
    const difference = value ^ this.registers.get(name);
    if (difference !== 0 && (name === 'CAMCR' || name === 'CMCYR')) this.reconfiguredAt = time;
    if (name === 'CAMCR' && difference & POLARITIES) this.polarity = 'changed';
    if (!this.operating) return;
    const { rule, what } = this.forbiddenChange(name, difference);
    const problem = `${what} between CE and CPE. During a frame that raises IGRW, and the capture is not guaranteed. Stop the unit first.`;
    this.report({ rule, at: name, problem, raises: ['IGRW'] });
  }

  private forbiddenChange(name: RegisterName, difference: number): { rule: RuleId; what: string } {
    if (name === 'CAMCR' && difference !== 0)
      return { rule: 'interface-changed-while-running', what: 'the interface is changed' };
    if (name === 'CAPCR' && difference & REPETITION && this.registers.field('CE'))
      return { rule: 'frame-drop-changed-while-running', what: 'CTNCP or FDRP is changed' };
    return { rule: 'protected-write', what: 'it is written' };
  }

  private command(value: number, time: number): void {
    if (extract('CPKIL', value)) {
      this.abandoned = undefined;
      this.staleEndPossible ||= this.operating;
      if (extract('CE', value))
        this.violation('reset-with-start', 'CE', 'CPKIL must be written with CE = 0; no capture starts.');
    } else if (extract('CE', value)) {
      this.start(time);
    }
  }

  private start(time: number): void {
    this.bufferSet(this.registers.get('CDAYR'));
    if (this.registers.field('CPKIL')) {
      this.violation(
        'start-during-reset',
        'CE',
        'CE is set while CPKIL is still at work. Wait for CPTON and CPKIL to read 0.',
      );
    }
    if (this.staleEndPossible) {
      this.violation(
        'stale-cpe',
        'CE',
        'CPE was not cleared after CPKIL, and a stray one would pass for a finished frame.',
      );
    }
    if (this.reconfiguredAt !== undefined && time - this.reconfiguredAt < settlingTime(this.pixelClock())) {
      this.violation(
        'start-too-soon',
        'CE',
        `CE is set less than ${SETTLING_CLOCKS} camera clocks after CAMCR or CMCYR changed.`,
      );
    }
    if (this.polarity !== 'settled') {
      const cleared = this.polarity === 'cleared';
      const problem = `a change of polarity makes a false sync edge, and CE is set ${cleared ? 'before the next real VD' : 'with the HD and VD flags not cleared since'}.`;
      this.report({
        rule: 'polarity-change-unsettled',
        at: 'CE',
        problem,
        severity: cleared ? 'note' : 'warning',
      });
    }
    if (!this.flagsWritten) {
      this.violation(
        'flags-not-cleared',
        'CE',
        'CETCR is undefined after power-on or standby, and was not cleared before this start.',
      );
    }
    this.flagsWritten = true;
    this.staleEndPossible = false;
    this.reconfiguredAt = undefined;
    this.polarity = 'settled';
  }
}
