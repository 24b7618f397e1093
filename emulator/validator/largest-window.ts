import type { Size } from '../../pipeline/geometry.js';
import type { Setup } from './setup.js';

/** In clocks and lines. */
export function largestWindow({ chip, isImage, bytesPerClock }: Setup): Size {
  const { width, height } = chip.largestInput;
  return { width: (width * (isImage ? 2 : 1)) / bytesPerClock, height };
}

/** The first field of CAPWR that is larger than the manual allows. */
export function exceedsLargest(setup: Setup): 'HWDTH' | 'VWDTH' | undefined {
  const { width, height } = largestWindow(setup);
  if (setup.window.width > width) return 'HWDTH';
  return setup.window.height > height ? 'VWDTH' : undefined;
}
