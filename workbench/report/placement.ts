/** Where the CEU's window falls, worked out from the registers and the sync edges alone. */

import { firstIndex } from '../../base/search.js';
import type { Extent, Rect } from '../../pipeline/geometry.js';
import { dataClocks, fieldsPerFrame, lineClocks } from '../../sensors/bus/signal.js';
import type { CaptureSnapshot } from './recorder.js';
import { syncOf } from './stages.js';

export interface WindowPlacement {
  /** In pixels of the sensor's frame. It can reach into the blanking. */
  readonly inFrame: Rect;
  /** In clocks from the active HD edge that begins the window's first line. */
  readonly line: {
    readonly clocks: number;
    readonly hd: Extent;
    readonly data: Extent;
    readonly window: Extent;
  };
}

/** Nothing in data enable fetch, which has no window, or if the window begins below the last line. */
export function placeWindow(snapshot: CaptureSnapshot): WindowPlacement | undefined {
  const { settings, frame } = snapshot.capture;
  const { signal, waveform } = frame;
  const { events } = syncOf(snapshot);
  const edge =
    events.HD[firstIndex(events.HD, (clock) => clock >= (events.VD[0] ?? 0)) + settings.offset.height];
  if (settings.mode === 'data enable fetch' || edge === undefined) return undefined;

  const period = lineClocks(signal);
  const firstData = waveform.dataStart + signal.lead;
  // The row whose data is the next to end after that edge.
  const row = Math.floor((edge - firstData - dataClocks(signal)) / period) + 1;
  const data = { start: firstData + row * period - edge, length: dataClocks(signal) };
  const window = { start: settings.offset.width, length: settings.window.width };
  const pixelsPerClock = signal.width / data.length;
  const fields = fieldsPerFrame(signal);
  return {
    inFrame: {
      left: (window.start - data.start) * pixelsPerClock,
      top: row * fields,
      width: window.length * pixelsPerClock,
      height: settings.window.height * fields,
    },
    line: {
      clocks: period,
      hd: { start: data.start - signal.lead, length: signal.lead + data.length },
      data,
      window,
    },
  };
}
