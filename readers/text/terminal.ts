/** A line as a terminal showed it: without colours, line noise, and what was typed and then erased. */

/** Colours and cursor moves, titles, and choices of character set. */
export const ESCAPES =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
  /(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]{0,256}(?:\x07|\x1b\\)|\x1b[()#]?[0-9A-Za-z=><]/g;

/** A shell takes back its prompt before a log message in this way. */
const ERASURE = String.raw`\x1b\[(?<back>\d{1,4})D\x1b\[0?[JK]`;
/** What is left of a colour when the text is copied out of an editor, or shown by `cat -v` or Arduino's monitor. */
const SPELT_COLOUR = String.raw`(?:\^\[|[␛←])\[[\d;]{0,12}[mDJK]|\[[01];3[0-7]m|\[0m(?!s)`;
const HIDDEN = new RegExp(
  [ERASURE, ESCAPES.source, SPELT_COLOUR, String.raw`(?![\t\v\f])[\p{Cc}\p{Cf}\ufffd]`].join('|'),
  'gu',
);
const BACKSPACE = '\b';

interface TerminalStretch {
  readonly start: number;
  end: number;
}

function erase(kept: TerminalStretch[], count: number): void {
  for (let [left, last] = [count, kept.at(-1)]; left > 0 && last; last = kept.at(-1)) {
    const taken = Math.min(left, last.end - last.start);
    left -= taken;
    last.end -= taken;
    if (last.end === last.start) kept.pop();
  }
}

function shownStretches(written: string): TerminalStretch[] {
  const kept: TerminalStretch[] = [];
  let start = 0;
  for (const { index, 0: hidden, groups } of written.matchAll(HIDDEN)) {
    if (index > start) kept.push({ start, end: index });
    start = index + hidden.length;
    erase(kept, hidden === BACKSPACE ? 1 : Number(groups?.back ?? 0));
  }
  return [...kept, { start, end: written.length }];
}

export const hidesNothing = (written: string): boolean => written.search(HIDDEN) < 0;

export const shown = (written: string): string =>
  hidesNothing(written)
    ? written
    : shownStretches(written)
        .map(({ start, end }) => written.slice(start, end))
        .join('');

/** For each character that is shown, where it is in the written line. */
export const offsetsOfShown = (written: string): number[] =>
  shownStretches(written).flatMap(({ start, end }) =>
    Array.from({ length: end - start }, (_, at) => start + at),
  );
