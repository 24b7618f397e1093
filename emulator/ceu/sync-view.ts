/** A waveform as the sync inputs see it through their polarities: edges, and the clock of every sync event. */

import { firstIndex } from '../../base/search.js';
import { HD_TIMEOUT_CLOCKS, type Signal } from '../../sensors/bus/signal.js';
import type { Pulse, Waveform } from '../../sensors/bus/waveform.js';
import { eventMask } from './registers/fields.js';
import type { RegisterSet } from './registers/register-set.js';
import { modeOf } from './settings.js';

export const VD_TIMEOUT_LINES = 16383;

/** On a 16-bit bus the counter has a bit more, and steps every 4 clocks in place of 8. */
const WIDE_HD_TIMEOUT_CLOCKS = 16380;

/** The clocks without an HD after which NHD is raised. */
export const hdTimeoutClocks = (registers: RegisterSet): number =>
  registers.field('DTIF') ? WIDE_HD_TIMEOUT_CLOCKS : HD_TIMEOUT_CLOCKS;

/** In the order in which simultaneous ones are raised. */
export const SYNC_FLAGS = ['NHD', 'NVD', 'IGHS', 'IGVS', 'HD', 'VD'] as const;
export type SyncFlag = (typeof SYNC_FLAGS)[number];

/** The two counters as a frame begins. Each stops just past its time-out, which therefore comes once. */
export interface SyncCounters {
  readonly clocksSinceHd: number;
  readonly linesSinceVd: number;
  /** Until a VD has come, there is no whole period to compare with CMCYR. */
  readonly locked: boolean;
}

export const FRESH_COUNTERS: SyncCounters = { clocksSinceHd: 0, linesSinceVd: 0, locked: false };

export const sameCounters = (a: SyncCounters, b: SyncCounters): boolean =>
  a.clocksSinceHd === b.clocksSinceHd && a.linesSinceVd === b.linesSinceVd && a.locked === b.locked;

export interface SyncView {
  /** Rising clocks. `HD` has every active edge, and `VD` the internal VD if there is one. */
  readonly events: Readonly<Record<SyncFlag, readonly number[]>>;
  /** Those of the events that occur at all, which are usually just HD and VD. */
  readonly occurring: readonly {
    readonly flag: SyncFlag;
    readonly mask: number;
    readonly clocks: readonly number[];
  }[];
  /** When HD is at its active level. */
  readonly hdActive: readonly Pulse[];
  /** When VD leaves its active level. */
  readonly vdRelease: number | undefined;
  /** The fewest clocks from an active HD edge to the next. */
  readonly shortestLine: number;
  readonly countersAfter: SyncCounters;
}

/** Clocks from edge `index` to the next. The next frame is taken to begin as this one did. */
export function lineLength(edges: readonly number[], index: number, waveform: Waveform): number {
  return (edges[index + 1] ?? waveform.clocks + (edges[0] ?? 0)) - (edges[index] ?? 0);
}

function gapsBetween({ pulses, clocks }: Waveform): Pulse[] {
  const ends = [0, ...pulses.map((pulse) => pulse.end)];
  return ends.map((start, index) => ({ start, end: pulses[index]?.start ?? clocks }));
}

function hdTimeouts(
  edges: readonly number[],
  waveform: Waveform,
  before: SyncCounters,
  limit: number,
): number[] {
  const timeouts = [-before.clocksSinceHd, ...edges].map((edge) => edge + limit);
  return timeouts.filter((clock, index) => clock >= 0 && clock <= (edges[index] ?? waveform.clocks - 1));
}

export function viewSync(
  signal: Signal,
  waveform: Waveform,
  registers: RegisterSet,
  before: SyncCounters,
): SyncView {
  const gated = modeOf(registers.field('JPG')) === 'data enable fetch';
  const hdAgrees = (signal.hsync === 'low') === (registers.field('HDPOL') === 1);
  const vdAgrees = (signal.vsync === 'low') === (registers.field('VDPOL') === 1 && !gated);
  const edges = waveform.pulses.map((pulse) => (hdAgrees ? pulse.start : pulse.end));
  const { hasVd, vdStart, vdEnd } = waveform;
  const vdEdges = vdAgrees ? [vdStart, vdEnd] : [vdEnd, vdStart];
  const [vdEdge, vdRelease] = hasVd ? vdEdges : [];

  // The lines before VD close the previous period.
  const linesBefore = vdEdge === undefined ? edges.length : firstIndex(edges, (edge) => edge >= vdEdge);
  const periodLines = before.linesSinceVd + linesBefore;
  const vdTimeout = VD_TIMEOUT_LINES - before.linesSinceVd - 1;

  // Assumed: the line counter starts afresh at VD, so vertical blanking is not taken for one long line.
  const [hcyl, vcyl] = [registers.field('HCYL'), registers.field('VCYL')];
  const endsWrongLine = (edge: number, index: number): boolean =>
    index !== linesBefore &&
    (index > 0 || before.locked) &&
    edge - (edges[index - 1] ?? -before.clocksSinceHd) !== hcyl;

  const hdTimeout = hdTimeoutClocks(registers);
  const listed = (clock: number | undefined): number[] => (clock === undefined ? [] : [clock]);
  const events = {
    NHD: hdTimeouts(edges, waveform, before, hdTimeout),
    NVD: listed(vdTimeout < linesBefore ? edges[vdTimeout] : undefined),
    IGHS: hcyl === 0 ? [] : edges.filter(endsWrongLine),
    IGVS: listed(vcyl !== 0 && before.locked && periodLines !== vcyl ? vdEdge : undefined),
    HD: edges,
    VD: listed(gated ? vdEdge : edges[linesBefore]),
  };
  const all = SYNC_FLAGS.map((flag) => ({ flag, mask: eventMask(flag), clocks: events[flag] }));
  return {
    events,
    occurring: all.filter(({ clocks }) => clocks.length > 0),
    hdActive: hdAgrees ? waveform.pulses : gapsBetween(waveform),
    vdRelease,
    shortestLine: edges.reduce(
      (least, _, index) => Math.min(least, lineLength(edges, index, waveform)),
      waveform.clocks,
    ),
    countersAfter: {
      clocksSinceHd: Math.min(waveform.clocks - (edges.at(-1) ?? -before.clocksSinceHd), hdTimeout + 1),
      linesSinceVd: Math.min(
        vdEdge === undefined ? periodLines : edges.length - linesBefore,
        VD_TIMEOUT_LINES + 1,
      ),
      locked: before.locked || vdEdge !== undefined,
    },
  };
}
