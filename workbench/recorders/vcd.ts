import type { Board } from '../../emulator/board.js';
import { EVENT_FLAGS } from '../../emulator/ceu/registers/table.js';
import type { BusFrame } from '../../sensors/bus/bus-frame.js';
import type { Recorder, TextSink } from './recorder.js';

/** The flags HD and VD get a prefix, since the pins have those names. */
const FLAG_WIRES = EVENT_FLAGS.map(
  (flag) => [flag, flag === 'HD' || flag === 'VD' ? `CETCR_${flag}` : flag] as const,
);
const WIRES = ['VD', 'HD', 'FLD', 'CE', 'CPTON', 'IRQ', ...FLAG_WIRES.map(([, wire]) => wire)];

const identifier = (wire: string): string => String.fromCharCode('A'.charCodeAt(0) + WIRES.indexOf(wire));

interface Edge {
  readonly time: number;
  readonly wire: string;
  readonly level: boolean;
}

/** The electrical levels of the sync pins during a frame, in order of time. */
function edgesOf(frame: BusFrame): Edge[] {
  const { signal, waveform } = frame;
  const edge = (clock: number, wire: 'HD' | 'VD', asserted: boolean): Edge => ({
    time: frame.timeOf(clock),
    wire,
    level: asserted === ((wire === 'HD' ? signal.hsync : signal.vsync) === 'high'),
  });
  const { hasVd, vdStart, vdEnd } = waveform;
  const isLevel = signal.vpulse === 0;
  const vd: [clock: number, isActive: boolean][] = isLevel
    ? [
        [0, !hasVd],
        [vdStart, true],
      ]
    : [[0, hasVd && vdStart === 0]];
  if (!isLevel && hasVd) vd.push([vdStart, true], [vdEnd, false]);
  return [
    { time: frame.start, wire: 'FLD', level: frame.parity === 'top' },
    edge(0, 'HD', false),
    ...vd.map(([clock, asserted]) => edge(clock, 'VD', asserted)),
    ...waveform.pulses.flatMap(({ start, end }) => [edge(start, 'HD', true), edge(end, 'HD', false)]),
  ].sort((a, b) => a.time - b.time);
}

/** Writes a value change dump, for GTKWave or PulseView. */
export class VcdRecorder implements Recorder {
  private readonly levels = new Map<string, boolean>();
  /** A frame's edges are known at its start, and are written as time reaches them. */
  private upcoming: Edge[] = [];
  private writtenTime = -1;

  constructor(
    private readonly board: Board,
    private readonly file: TextSink,
  ) {
    const declarations = WIRES.map((wire) => `$var wire 1 ${identifier(wire)} ${wire} $end\n`).join('');
    file.write(
      `$timescale 1ns $end\n$scope module ceu $end\n${declarations}$upscope $end\n$enddefinitions $end\n`,
    );
    this.status(board.now);
  }

  frame(frame: BusFrame | undefined): void {
    this.catchUp(this.board.now);
    this.upcoming = frame ? edgesOf(frame).reverse() : [];
  }

  status(time: number): void {
    const { registers, irq } = this.board.ceu;
    this.catchUp(time);
    for (const wire of ['CE', 'CPTON'] as const)
      this.change({ time, wire, level: registers.field(wire) === 1 });
    for (const [flag, wire] of FLAG_WIRES) this.change({ time, wire, level: registers.field(flag) === 1 });
    this.change({ time, wire: 'IRQ', level: irq });
  }

  finish(): void {
    this.catchUp(this.board.now);
    this.stamp(this.board.now);
  }

  private catchUp(time: number): void {
    for (let edge = this.upcoming.at(-1); edge && edge.time <= time; edge = this.upcoming.at(-1)) {
      this.upcoming.pop();
      this.change(edge);
    }
  }

  private change({ time, wire, level }: Edge): void {
    if (this.levels.get(wire) === level) return;
    this.levels.set(wire, level);
    this.stamp(time);
    this.file.write(`${Number(level)}${identifier(wire)}\n`);
  }

  private stamp(time: number): void {
    if (time <= this.writtenTime) return;
    this.writtenTime = time;
    this.file.write(`#${time}\n`);
  }
}
