import { atLeast, formatSize } from '../../pipeline/geometry.js';
import type { CaptureStart, CeuObserver } from '../ceu/observer.js';
import type { Finding } from './finding.js';

const LINE_MEMORY = { width: 640, height: 480 };

/** Watches the unit and collects findings. */
export class Validator implements CeuObserver {
  private readonly found = new Map<string, Finding>();

  get findings(): Finding[] {
    return [...this.found.values()];
  }

  captureStarted({ settings: { scale, clip } }: CaptureStart): void {
    if ((scale.width === 0 && scale.height === 0) || atLeast(LINE_MEMORY, clip)) return;
    const message = `the scaled output is ${formatSize(clip)}, but the manual allows at most ${formatSize(LINE_MEMORY)}.`;
    const rule = 'scaled-output-too-large';
    this.found.set(rule, { rule, severity: 'warning', register: 'CFSZR', message, fix: {} });
  }
}
