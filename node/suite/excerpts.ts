/**
 * The YAML parser needs a hundred times a file's size in memory, and a second or more a megabyte. So a long suite is cut
 * into excerpts, each a suite of its own, and scenarios that a filter cannot match are not parsed at all.
 */
import { element } from '../../base/errors.js';

const ITEMS_PER_EXCERPT = 1000;

/** The text of one scenario, or of what comes before or after them all. */
interface SuitePiece {
  readonly text: string;
  /** Of its first line in the file. */
  readonly line: number;
}

export interface Excerpt {
  readonly text: string;
  /** For each of its scenarios, the place in the file's list; -1 if it is there only for its anchors. */
  readonly indices?: readonly number[];
  /** From a line of the excerpt to that of the file. */
  readonly fileLine?: (line: number) => number;
}

export interface Listing {
  readonly head: SuitePiece;
  readonly items: readonly SuitePiece[];
  readonly tail: SuitePiece;
}

function countLines(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Cuts at the dashes of the list. All of an item is indented further than its dash, so none can be inside one. */
export function listScenarios(text: string): Listing | undefined {
  const found = /^(scenarios:[ \t]*(?:#.*)?\n(?:[ \t]*(?:#.*)?\n){0,99})( *)-\s/m.exec(text);
  if (!found) return undefined;
  const [, lead = '', indent = ''] = found;
  const start = found.index + lead.length;
  const after = text.slice(start).search(/^(?!-\s)[^\s#]/m);
  const end = after < 0 ? text.length : start + after;
  let line = 1;
  const piece = (part: string): SuitePiece => {
    const first = line;
    line += countLines(part);
    return { text: part, line: first };
  };
  const items = text.slice(start, end).split(new RegExp(`(?<=\\n)(?=${indent}-\\s)`));
  return { head: piece(text.slice(0, start)), items: items.map(piece), tail: piece(text.slice(end)) };
}

const PLAIN_NAME = /^ *(?:- +(?:\{ *)?)?name: +["']?(?!(?:null|true|false)\b)\p{L}/imu;

/** An item can be ruled out only if its name is in its text word for word: no number, escape, alias or matrix makes it. */
function couldMatch(filters: readonly string[], suite: string): (item: SuitePiece) => boolean {
  const wordsOfEach = filters.map((filter) => filter.toLowerCase().split(/[^\p{L}\p{N}]+/u));
  const makesNames = suite.includes('matrix') ? /matrix|[*\\]/ : /\\/;
  return ({ text }) => {
    const lower = text.toLowerCase();
    const hasWords = wordsOfEach.some((words) => words.every((word) => lower.includes(word)));
    return hasWords || !PLAIN_NAME.test(text) || makesNames.test(text);
  };
}

function excerptOf(pieces: readonly SuitePiece[], indices: readonly number[]): Excerpt {
  const lines = pieces.flatMap(({ text, line }) =>
    Array.from({ length: countLines(text) }, (_, n) => line + n),
  );
  const last = element(pieces, pieces.length - 1);
  return {
    text: pieces.map(({ text }) => text).join(''),
    indices,
    fileLine: (line) => lines[line - 1] ?? last.line + countLines(last.text),
  };
}

/** With `filters`, some scenarios that match none may be left out. The first is always there. */
export function* excerptsOf(
  text: string,
  listing: Listing | undefined,
  filters: readonly string[],
): Generator<Excerpt> {
  const items = listing?.items ?? [];
  const where = (test: (item: SuitePiece, index: number) => boolean): number[] =>
    items.flatMap((item, index) => (test(item, index) ? [index] : []));
  const anchored = where((item) => item.text.includes('&'));
  if (!listing || items.length <= ITEMS_PER_EXCERPT || anchored.length > ITEMS_PER_EXCERPT)
    return yield { text };

  const matches = couldMatch(filters, text);
  const wanted = where((item, index) => filters.length === 0 || index === 0 || matches(item));
  for (let start = 0; start < wanted.length; start += ITEMS_PER_EXCERPT) {
    const own = new Set(wanted.slice(start, start + ITEMS_PER_EXCERPT));
    const shown = [...new Set([...anchored, ...own])].sort((a, b) => a - b);
    yield excerptOf(
      [listing.head, ...shown.map((index) => element(items, index)), listing.tail],
      shown.map((index) => (own.has(index) ? index : -1)),
    );
  }
}
