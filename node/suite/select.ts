import { CeuError } from '../../pipeline/errors.js';

export interface Selection {
  /** Only scenarios whose names hold one of these, in any letter case. `*` stands for any text. */
  readonly filter?: string | readonly string[] | undefined;
  /** Such as `2/8`: the second of every eight scenarios that pass the filter. */
  readonly shard?: string | undefined;
}

function parseShard(text: string): { readonly index: number; readonly count: number } {
  const [, index = 0, count = 0] = /^(\d{1,9})\s*\/\s*(\d{1,9})$/.exec(text.trim())?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new CeuError(`"${text}" is not a shard; write 2/8 for the second of eight`);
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
  { filter = [], shard = '1/1' }: Selection,
  path: string,
): T[] {
  const { index, count } = parseShard(shard);
  const [first] = scenarios;
  if (!first) throw new CeuError(`${path} has no scenario`);
  const filters = [filter].flat();
  const kept = scenarios.filter(
    ({ name }) => filters.length === 0 || filters.some((text) => matches(name, text)),
  );
  if (kept.length === 0)
    throw new CeuError(
      `no scenario of ${path} matches "${filters.join('" or "')}"; the first is "${first.name}"`,
    );
  if (index > kept.length) throw new CeuError(`shard ${shard} is empty; use at most ${kept.length} here`);
  return kept.filter((_, position) => position % count === index - 1);
}
