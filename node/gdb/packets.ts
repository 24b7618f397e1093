/** The framing of GDB's remote serial protocol: `$payload#checksum`, with runs of a character shortened. */

export const checksumOf = (payload: string): string =>
  ([...payload].reduce((sum, character) => sum + character.charCodeAt(0), 0) % 256)
    .toString(16)
    .padStart(2, '0');

export const framed = (payload: string): string => `$${payload}#${checksumOf(payload)}`;

/** After `*`, a character's code less this is how often the one before repeats. */
const RUN_BIAS = 29;

const expanded = (payload: string): string =>
  payload.replace(/(.)((?:\*.)+)/gs, (_, character: string, runs: string) => {
    const counts = [...runs.matchAll(/\*(.)/gs)].map(([, count = '']) =>
      Math.max(0, count.charCodeAt(0) - RUN_BIAS),
    );
    return character.repeat(counts.reduce((sum, count) => sum + count, 1));
  });

export type Arrival =
  | { readonly kind: 'packet'; readonly payload: string }
  | { readonly kind: 'bad checksum' }
  /** The server asks for the last packet again. */
  | { readonly kind: 'refusal' };

/** Takes what is complete off the front of `text`. Acknowledgements and notifications are dropped. */
export function takeArrivals(text: string): { arrivals: Arrival[]; rest: string } {
  const arrivals: Arrival[] = [];
  const next = /[^-$%]*(?:(-)|([$%])([^#]*)#(..))/sy;
  let end = 0;
  for (let match = next.exec(text); match; match = next.exec(text)) {
    const [, refusal, start, payload = '', checksum = ''] = match;
    end = next.lastIndex;
    if (refusal) arrivals.push({ kind: 'refusal' });
    else if (start === '%') continue;
    else if (checksum.toLowerCase() === checksumOf(payload))
      arrivals.push({ kind: 'packet', payload: expanded(payload) });
    else arrivals.push({ kind: 'bad checksum' });
  }
  return { arrivals, rest: text.slice(end) };
}
