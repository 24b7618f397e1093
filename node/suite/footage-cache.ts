/**
 * Decoding a picture, and fitting or drawing it on the array, take longer than all the rest of a scenario. A suite
 * runs those of one image and one sensor together, so it is enough to remember the last.
 */
import { formatSize } from '../../pipeline/geometry.js';
import type { Scene } from '../../pipeline/scene.js';
import type { Footage } from '../../sensors/bus/footage.js';
import { loadFootage } from '../files/footage.js';
import type { Scenario } from './scenario.js';

/** The scene, remembering the last picture that it painted on a fresh canvas. */
function remembering(scene: Scene): Scene {
  let last: { readonly key: string; readonly pixels: Uint8Array } | undefined;
  return {
    momentAt: (time) => scene.momentAt(time),
    paint(canvas, moment, previous, runner) {
      const key = `${formatSize(canvas)} ${moment}`;
      if (last?.key === key) {
        canvas.data.set(last.pixels);
        return;
      }
      scene.paint(canvas, moment, previous, runner);
      if (previous === undefined) last = { key, pixels: canvas.data.slice() };
    },
  };
}

export class FootageCache {
  private last: { readonly key: string; readonly footage: Promise<Footage> } | undefined;

  load(image: readonly string[]): Promise<Footage> {
    const key = JSON.stringify(image);
    if (this.last?.key !== key) {
      const footage = loadFootage(image).then((loaded) => ('paint' in loaded ? remembering(loaded) : loaded));
      this.last = { key, footage };
    }
    return this.last.footage;
  }
}

function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The order in which the cache misses least. */
export const inCacheOrder = (scenarios: readonly Scenario[]): Scenario[] =>
  groupBy(scenarios, ({ options }) => JSON.stringify(options.image)).flatMap((group) =>
    groupBy(group, ({ options }) => options.sensor ?? options.signal ?? '').flat(),
  );
