/** Markup in which every interpolated value is text, unless it is markup itself. */
export class Html {
  constructor(readonly source: string) {}
}

/** Nothing is shown for `undefined` and `false`, so that a part can be conditional. */
export type Content = Html | string | number | undefined | false | readonly Content[];

const escapeText = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function sourceOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Html) return content.source;
  return typeof content === 'object' ? content.map(sourceOf).join('') : escapeText(String(content));
}

export function html(parts: TemplateStringsArray, ...values: readonly Content[]): Html {
  return new Html(
    parts.map((part, index) => part.replace(/\n\s+/g, '\n') + sourceOf(values[index])).join(''),
  );
}

export const percent = (share: number): string => `${Number((100 * share).toFixed(3))}%`;

/** A titled part of a section. */
export const panel = (name: string, title: string, note: Content, body: Content): Html =>
  html`<section class="panel ${name}"><header><h3>${title}</h3><p>${note}</p></header>${body}</section>`;
