import { isAlias, isCollection, isNode, isPair, type Node } from 'yaml';

/** How many values the aliases of one file may stand for. A few nested ones can stand for billions. */
const MOST_ALIASED_VALUES = 2_000_000;

/**
 * Puts each anchored node in place of its aliases. The parser's own limit counts uses, so it would refuse a suite
 * whose 101 scenarios share one anchor; this one counts what they expand to.
 */
export function resolveAliases(root: unknown, errorAt: (offset: number, message: string) => Error): void {
  /** A node has no count of values until its end is reached. */
  const anchors = new Map<string, { readonly node: Node; values?: number }>();
  let values = 0;
  let aliased = 0;

  function resolve(node: unknown): unknown {
    if (isPair(node)) return Object.assign(node, { key: resolve(node.key), value: resolve(node.value) });
    if (isAlias(node)) {
      const refuse = (message: string): Error => errorAt(node.range?.[0] ?? 0, message);
      const anchor = anchors.get(node.source);
      if (!anchor) throw refuse(`*${node.source} has no &${node.source} before it`);
      if (anchor.values === undefined) throw refuse(`*${node.source} is inside its own anchor`);
      values += anchor.values;
      aliased += anchor.values;
      if (aliased <= MOST_ALIASED_VALUES) return anchor.node;
      throw refuse(`aliases stand for more than ${MOST_ALIASED_VALUES.toLocaleString('en')} values`);
    }
    if (!isNode(node)) return node;
    const anchor: { readonly node: Node; values?: number } = { node };
    if (node.anchor) anchors.set(node.anchor, anchor);
    const before = values++;
    if (isCollection(node)) node.items = node.items.map(resolve);
    anchor.values = values - before;
    return node;
  }

  resolve(root);
}
