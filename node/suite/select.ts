import { CeuError } from '../../base/errors.js';
import { type Given, option } from '../../base/options.js';
import { listOf, text } from '../../base/values.js';

export const SELECTION_OPTIONS = {
  /** In any letter case. */
  filter: option(
    '--filter <text>',
    listOf(text),
    'only scenarios whose names hold this, where * is any text',
  ),
  shard: option('--shard <i/n>', text, 'only the i-th of every n scenarios, to spread a suite over machines'),
};

function parseShard(shard: string): { readonly index: number; readonly count: number } {
  const [, index = 0, count = 0] = /^(\d{1,9})\s*\/\s*(\d{1,9})$/.exec(shard.trim())?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new CeuError(`"${shard}" is not a shard; write 2/8 for the second of eight`);
}

function matches(name: string, filter: string): boolean {
  let from = 0;
  for (const part of filter.toLowerCase().split('*')) {
    const at = name.toLowerCase().indexOf(part, from);
    if (at < 0) return false;
    from = at + part.length;
  }
  return true;
}

/** An empty selection is refused: a run that tests nothing must not pass. */
export function select<T extends { readonly name: string }>(
  scenarios: readonly T[],
  { filter = [], shard = '1/1' }: Given<typeof SELECTION_OPTIONS>,
  path: string,
): T[] {
  const { index, count } = parseShard(shard);
  const [first] = scenarios;
  if (!first) throw new CeuError(`${path} has no scenario`);
  const filters = [filter].flat();
  const kept = scenarios.filter(
    ({ name }) => filters.length === 0 || filters.some((wanted) => matches(name, wanted)),
  );
  if (kept.length === 0)
    throw new CeuError(
      `no scenario of ${path} matches "${filters.join('" or "')}"; the first is "${first.name}"`,
    );
  if (index > kept.length) throw new CeuError(`shard ${shard} is empty; use at most ${kept.length} here`);
  return kept.filter((_, position) => position % count === index - 1);
}
