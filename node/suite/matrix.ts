import { CeuError } from '../../base/errors.js';
import type { ScenarioSettings } from './format.js';

/** One combination of a matrix's values. */
export interface MatrixCell {
  readonly settings: ScenarioSettings;
  /** Each value as it was written, by its key. */
  readonly labels: Readonly<Record<string, string>>;
}

type Axes = Readonly<Record<string, unknown>>;

const PLACEHOLDER = /\{\s*([\w-]+)\s*\}/g;

/** How many scenarios a matrix makes. It need not have been checked. */
export const countCells = (asWritten: unknown): number =>
  Object.values(asWritten ?? {}).reduce<number>(
    (count, axis) => count * (Array.isArray(axis) ? Math.max(axis.length, 1) : 1),
    1,
  );

/** Every combination, with the key that was written last changing fastest. */
export function cellsOf(asWritten: Axes = {}, asRead: Axes = {}): MatrixCell[] {
  let cells: MatrixCell[] = [{ settings: {}, labels: {} }];
  for (const [key, axis] of Object.entries(asWritten)) {
    const values = asRead[key] as readonly unknown[];
    const texts = [axis].flat().map((value) => [value].flat().join('+') || 'none');
    cells = cells.flatMap(({ settings, labels }) =>
      texts.map((text, index) => ({
        settings: { ...settings, [key]: values[index] },
        labels: { ...labels, [key]: text },
      })),
    );
  }
  return cells;
}

export const cellName = (name: string, { labels }: MatrixCell): string =>
  [name, ...Object.values(labels)].join(' ').trim();

/** Puts each label in place of its `{key}`, made fit for the name of a file on any system. */
export function fillPath(path: string, labels: MatrixCell['labels']): string {
  const fill = (placeholder: string, key: string): string => {
    if (Object.hasOwn(labels, key)) return String(labels[key]).replace(/[^\p{L}\p{M}\p{N}+_.-]+/gu, '-');
    const known = Object.keys(labels).map((name) => `{${name}}`);
    throw new CeuError(`${placeholder} is not a key of the matrix; choose one of: ${known.join(', ')}`);
  };
  // A label of dots would name another folder.
  return path.replace(/[^\\/]*\{[^\\/]*/g, (part) => part.replace(PLACEHOLDER, fill).replace(/^\.\.$/, '--'));
}
