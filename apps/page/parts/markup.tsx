import { type ComponentChild, h, type VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { inPageTerms } from '../labels.js';

/** Gives what is to stand inside an element in place of its own children, or nothing to keep them. */
export type Filler = (element: HTMLElement) => ComponentChild;

interface Adopted {
  readonly node: Node;
  readonly view: ComponentChild;
  readonly children: readonly Adopted[];
}

/** What equals its place in `before` keeps its view, which Preact then passes over. */
function adoptChildren(parent: Node, before: readonly Adopted[], fill: Filler | undefined): Adopted[] {
  const adopted: Adopted[] = [];
  for (let node = parent.firstChild; node; node = node.nextSibling) {
    const earlier = before[adopted.length];
    adopted.push(earlier?.node.isEqualNode(node) ? earlier : adopt(node, earlier?.children ?? [], fill));
  }
  return adopted;
}

function adopt(node: Node, before: readonly Adopted[], fill: Filler | undefined): Adopted {
  if (!(node instanceof Element)) return { node, view: inPageTerms(node.textContent ?? ''), children: [] };
  const attributes = Object.fromEntries(
    node.getAttributeNames().map((name) => [name, node.getAttribute(name)]),
  );
  const children = adoptChildren(node, before, fill);
  const inside = (node instanceof HTMLElement && fill?.(node)) || children.map(({ view }) => view);
  return { node, view: h(node.localName, attributes, inside), children };
}

/** One of the report's views. It is updated in place, so focus, selection and what was unfolded all stay. */
export function Markup({ source = '', fill }: { source: string | undefined; fill?: Filler }): VNode {
  const last = useRef<readonly Adopted[]>([]);
  return useMemo(() => {
    const template = document.createElement('template');
    template.innerHTML = source;
    // What a filler gives may change while the source does not.
    last.current = adoptChildren(template.content, fill ? [] : last.current, fill);
    return <>{last.current.map(({ view }) => view)}</>;
  }, [source, fill]);
}
