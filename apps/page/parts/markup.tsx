import { type ComponentChild, h, type VNode } from 'preact';
import { useMemo } from 'preact/hooks';

/** Gives what is to stand inside an element in place of its own children, or nothing to keep them. */
export type Filler = (element: HTMLElement) => ComponentChild;

function adopt(node: Node, fill: Filler | undefined): ComponentChild {
  if (!(node instanceof Element)) return node.textContent;
  const attributes = Object.fromEntries([...node.attributes].map(({ name, value }) => [name, value]));
  const children = [...node.childNodes].map((child) => adopt(child, fill));
  return h(node.localName, attributes, (node instanceof HTMLElement && fill?.(node)) || children);
}

/** One of the report's views. It is updated in place, so focus, selection and what was unfolded all stay. */
export function Markup({ source = '', fill }: { source: string | undefined; fill?: Filler }): VNode {
  return useMemo(() => {
    const template = document.createElement('template');
    template.innerHTML = source;
    return <>{[...template.content.childNodes].map((node) => adopt(node, fill))}</>;
  }, [source, fill]);
}
