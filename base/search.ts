/** The least number below `count` that `isPast` holds for, else `count`. It must hold for all later ones too. */
export function firstWhere(count: number, isPast: (index: number) => boolean): number {
  // Most searches here find nothing: the whole frame has arrived, or every edge is past.
  if (count === 0 || !isPast(count - 1)) return count;
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The same, over the items of a list. */
export function firstIndex<T>(items: readonly T[], isPast: (item: T) => boolean): number {
  return firstWhere(items.length, (index) => isPast(items[index] as T));
}
