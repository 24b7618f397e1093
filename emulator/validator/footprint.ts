/** The memory that a set-up writes, and the usual way to lay it out. */
import { chromaLinesIn } from '../ceu/capture/line-store.js';
import { storedSize } from '../ceu/capture/window-transfer.js';
import { unaliased } from '../ceu/memory-maps.js';
import type { Stored } from '../ceu/observer.js';
import type { FieldName } from '../ceu/registers/fields.js';
import { takesBothFields } from '../ceu/settings.js';
import type { Change, Setup } from './setup.js';

/** What is written through one address register. */
export interface PlaneArea extends Stored {
  readonly field: FieldName;
  readonly content: string;
  /** Which of the two sets of a bundle write it belongs to. */
  readonly set: number;
}

const ADDRESS_FIELDS = [
  { field: 'CAYR', second: 'CAYR2', chroma: false, bottom: false },
  { field: 'CACR', second: 'CACR2', chroma: true, bottom: false },
  { field: 'CBYR', second: 'CBYR2', chroma: false, bottom: true },
  { field: 'CBCR', second: 'CBCR2', chroma: true, bottom: true },
] as const;

export const extentOf = ({ lines, stride, length }: Stored): number => (lines - 1) * stride + length;
export const endOfArea = (area: Stored): number => area.address + extentOf(area);

function streamAreas(setup: Setup): PlaneArea[] {
  const { streamBytes = 1, bundleSize, firewall } = setup;
  const fields = setup.field('CBE') ? (['CAYR', 'CAYR2'] as const) : (['CAYR'] as const);
  return fields.map((field, set) => {
    const address = setup.field(field);
    const length = Math.max(
      1,
      Math.min(streamBytes - (set && bundleSize), bundleSize, firewall + 1 - address),
    );
    return { field, content: 'data', set, address, length, lines: 1, stride: length };
  });
}

export function areasOf(setup: Setup): PlaneArea[] {
  if (setup.isStream) return streamAreas(setup);
  const { width, height } = storedSize(setup);
  const { bundleSize, stride } = setup;
  const twoFields = takesBothFields(setup.registers);
  return [height, height - bundleSize].flatMap((left, set) =>
    ADDRESS_FIELDS.flatMap(({ field: first, second, chroma, bottom }) => {
      const rows = Math.min(left, bundleSize);
      const lines = chroma ? chromaLinesIn(setup, rows) : rows;
      if (lines <= 0 || (bottom && !twoFields)) return [];
      const field = set === 0 ? first : second;
      const component = chroma ? 'chroma' : 'luma';
      const plane = setup.isImage ? component : 'data';
      const content = twoFields ? `${bottom ? 'bottom' : 'top'}-field ${plane}` : plane;
      return [{ field, content, set, address: setup.field(field), length: width, lines, stride }];
    }),
  );
}

/** Whether two areas of the same stride share a byte. Woven fields interleave without doing so. */
function overlap(a: Stored, b: Stored): boolean {
  const [low, high] = a.address <= b.address ? [a, b] : [b, a];
  if (endOfArea(low) <= high.address) return false;
  if (low.stride <= low.length) return true;
  const into = (high.address - low.address) % low.stride;
  return into < low.length || low.stride - into < high.length;
}

/** The first two areas that share a byte. */
export function collision(setup: Setup): { earlier: PlaneArea; later: PlaneArea } | undefined {
  const areas = areasOf(setup);
  const bytesOf = (area: PlaneArea): Stored => ({ ...area, address: unaliased(setup.chip, area.address) });
  for (const [index, later] of areas.entries()) {
    const earlier = areas
      .slice(0, index)
      .find((area) => area.set === later.set && overlap(bytesOf(area), bytesOf(later)));
    if (earlier) return { earlier, later };
  }
  return undefined;
}

/** Both fields go into one frame, line by line, as opposed to a block each. */
export function isWoven({ registers, stride }: Pick<Setup, 'registers' | 'stride'>): boolean {
  return takesBothFields(registers) && Math.abs(registers.field('CBYR') - registers.field('CAYR')) < stride;
}

/** The room that a frame takes, padding included. */
export const frameBytes = (setup: Setup): number =>
  areasOf(setup).reduce((sum, { lines, stride }) => sum + lines * stride, 0) / (isWoven(setup) ? 2 : 1);

/** The stride that leaves no padding. */
export const tightStride = (setup: Setup): number => setup.clip.width * (isWoven(setup) ? 2 : 1);

/** The addresses of a frame that begins at `start`: chroma right after luma, and fields woven if there is room. */
export function packedAt(setup: Setup, start: number): Change {
  const { stride, clip } = setup;
  const weaves = stride >= 2 * clip.width;
  const change: Partial<Record<FieldName, number>> = {};
  let next = start;
  for (const { field, lines, length } of areasOf(setup)) {
    const top = TOP_FIELD_OF[field];
    if (top && weaves) {
      change[field] = (change[top] ?? 0) + stride / 2;
    } else {
      change[field] = next;
      next += setup.isStream ? length : lines * stride;
    }
  }
  return change;
}

const TOP_FIELD_OF: Partial<Record<FieldName, FieldName>> = {
  CBYR: 'CAYR',
  CBCR: 'CACR',
  CBYR2: 'CAYR2',
  CBCR2: 'CACR2',
};
