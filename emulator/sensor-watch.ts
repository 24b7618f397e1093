import type { Finding } from '../base/finding.js';
import { dataClocks, type Signal } from '../sensors/bus/signal.js';
import { frameFindings, outputAfter, sensorFindings } from '../sensors/registers/findings.js';
import type { SensorOutput } from '../sensors/registers/output.js';
import type { Sensor } from '../sensors/sensor.js';
import type { CaptureStart, CeuObserver } from './ceu/observer.js';
import type { RegisterFile } from './ceu/registers/register-file.js';

const isAboutGroup = ({ rule }: Finding): boolean => rule === 'sensor-group-hold';

/** The list of ignored writes grows as the firmware runs, and only the latest is kept. */
const keyOf = ({ rule, message }: Finding): string => (rule === 'sensor-ignored' ? rule : message);

/**
 * Applies the sensor's rules when they matter: as a capture starts, and while the CEU waits in vain. A table that
 * is half written, or a sensor that is put to sleep afterwards, is no fault.
 */
export class SensorWatch implements CeuObserver {
  private readonly kept = new Map<string, Finding>();
  private judged: SensorOutput | undefined;
  private judgedStream: Uint8Array | undefined;
  private wasArmed = false;
  private hasDriver = false;

  constructor(
    private readonly sensor: Sensor,
    private readonly registers: RegisterFile,
  ) {}

  get findings(): Finding[] {
    const { device, followsRegisters } = this.sensor;
    if (!device || !followsRegisters) return [];
    const isPending = this.judged
      ? this.registers.field('CE') === 1 && !device.output.streaming
      : this.wasArmed || device.touched;
    const matters = isPending && (!this.hasDriver || device.table.length > 0);
    const present = sensorFindings(device).filter((finding) => matters || isAboutGroup(finding));
    return [
      ...new Map([...this.kept, ...present.map((finding) => [keyOf(finding), finding] as const)]).values(),
    ];
  }

  /** Where a fix of the sensor gives just the frame that the window was set for, the window's errors are its consequences. */
  withWindowExcused(findings: readonly Finding[]): Finding[] {
    const { device } = this.sensor;
    const consequences = findings.filter(
      ({ register, severity }) => register === 'CAPWR' && severity === 'error',
    );
    const { inUse } = this.registers;
    const fillsWindow = (signal: Signal): boolean =>
      dataClocks(signal) === inUse.field('HWDTH') && signal.height === inUse.field('VWDTH');
    if (!device || consequences.length === 0 || fillsWindow(device.output.signal)) return [...findings];
    const { message } =
      this.findings.find(
        ({ severity, writes = [] }) => severity !== 'note' && fillsWindow(outputAfter(device, writes).signal),
      ) ?? {};
    const cause = findings.find((finding) => finding.message === message);
    if (!cause) return [...findings];
    // The window confirms the fix.
    const { caveat, ...confirmed } = cause;
    const others = findings.filter((finding) => finding !== cause && !consequences.includes(finding));
    return [
      { ...confirmed, severity: 'error', safe: true, echoes: [...cause.echoes, ...consequences] },
      ...others,
    ];
  }

  /** The built-in driver keeps the sensor asleep between streams. */
  leaveToDriver(): void {
    this.hasDriver = true;
  }

  status(): void {
    this.wasArmed ||= this.registers.field('CE') === 1;
  }

  captureStarted({ frame }: CaptureStart): void {
    const { device, followsRegisters } = this.sensor;
    if (!device || !followsRegisters || !device.output.streaming) return;
    const ofRegisters = this.judged === device.output ? [] : sensorFindings(device);
    const isNew = frame.stream !== this.judgedStream;
    [this.judged, this.judgedStream] = [device.output, frame.stream];
    for (const finding of [...ofRegisters, ...(isNew ? frameFindings(device, frame) : [])])
      if (!isAboutGroup(finding)) this.kept.set(keyOf(finding), finding);
  }
}
