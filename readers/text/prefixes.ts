/**
 * Finds what a logger put before each line. No logger is known by name. The head of a line is cut into fields, up to
 * where the reader sees something of its own, and a prefix is a run of fields whose shape other lines share.
 */

const DATE = String.raw`\d{1,4}[-/.]\d\d?[-/.]\d{1,4}`;
const FRACTION = String.raw`(?:\.\d{1,9}|:\d{3}(?!\w))?(?:,\d{3}(?=[\s\]]))?`;
const TIME_OF_DAY = String.raw`\d{1,4}:\d\d:\d\d${FRACTION}(?:Z|[+-]\d\d:?\d\d| ?[AP]M\b)?`;
/** A counter, and a date in figures or in words, as far as they lead up to a time. */
const BEFORE_TIME = String.raw`(?:\d{1,9}\s{1,8})?(?:[\p{L}\d]{1,4}[-/., ]{1,3}){0,4}(?:${DATE}[T_])?`;
const SECONDS = String.raw`(?:\d{1,4}:)?\d{1,13}\.\d{1,9}(?: ?[mun]?s\b)?`;
const STAMP = String.raw`(?:${BEFORE_TIME}${TIME_OF_DAY}|${DATE}(?: \d\d:\d\d)?|\d{8}[T_-]\d{6}(?:\.\d+)?|\+?${SECONDS})`;

/** No data are written like a time, so the reader is not asked about one. */
const CLOCK = new RegExp(
  String.raw`(?:"${STAMP}"|${STAMP}(?![\w.-])(?!:\w\w:))[:,;]?|[[(<]\s{0,8}${STAMP}\s{0,8}[\])>]:?`,
  'uy',
);
/** Data can look like these times: `10:11`, `20240305 101110`, and seconds with a decimal comma. */
const DOUBTFUL_CLOCK =
  /^\s*(\d{1,4}(?=:[0-5]\d\s)|20\d\d[01]\d[0-3]\d(?=[ ,;]\d{6})|\d{1,6}(?=,\d{3,9}[;\s]))[:,; ]\d+(?:\.\d+)?[,;]?(?=\s*\S)/;
const NEARLY_ALL = 0.9;
const BRACKETS = /(?:\[[^[\]]{0,60}\]|\([^()]{0,40}\)|<[^<>]{0,40}>):?/y;
/** Up to a space or a bracket, or through the punctuation that ends a tag. `file.c:42:` is one word. */
const WORD = /(?:\w->(?=\w)|[^\s[(<:>|,;◆←→]){0,80}(?::\d{1,5}(?=: ))?[:>|,;◆←→]{0,4}|./y;
const ENDS_TAG = /[:>|$#%◆←→]$|^-$/;
const ENDS_PROMPT = /[>$#%]$/;
/** What stands before this is a value or the name of a section, and no evidence of a prefix. */
const AFTER_OPERAND = /(?<=[\])])\s*(?:[,;=]|#\s|\/[/*])/y;
const SPACES = /\s*/y;
const MOST_FIELDS = 14;
/** Enough lines to show every shape that recurs, taken from all over the text. */
const MOST_STUDIED = 20_000;

interface PrefixField {
  readonly text: string;
  readonly end: number;
  /** A `word` cannot end a prefix, since it may be the first of the message. */
  readonly kind: 'clock' | 'tag' | 'word';
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function fieldAt(line: string, start: number, data: RegExp): Omit<PrefixField, 'end'> | undefined {
  const clock = matchAt(CLOCK, line, start);
  if (clock) return { text: clock, kind: 'clock' };
  if (start >= line.length || matchAt(data, line, start) !== undefined) return undefined;
  const brackets = matchAt(BRACKETS, line, start);
  if (brackets) {
    // The arguments of a call are none.
    const isAttached = /\w/.test(line.charAt(start - 1)) && !brackets.endsWith(':');
    return { text: brackets, kind: isAttached ? 'word' : 'tag' };
  }
  const word = matchAt(WORD, line, start) || line.charAt(start);
  return { text: word, kind: ENDS_TAG.test(word) ? 'tag' : 'word' };
}

interface Head {
  readonly fields: readonly PrefixField[];
  /** Where the reader's own text begins, or -1. */
  readonly dataAt: number;
}

/** Whether nearly all lines begin with such a time. Its first number never falls, and mostly stands still. */
function haveDoubtfulClocks(lines: readonly string[]): boolean {
  const filled = lines.slice(0, MOST_STUDIED).filter((line) => line.trim() !== '');
  const firsts = filled.flatMap((line) => DOUBTFUL_CLOCK.exec(line)?.[1] ?? []).map(Number);
  const steps = firsts.slice(1).map((first, index) => first - (firsts[index] ?? 0));
  const stills = steps.filter((step) => step === 0).length;
  return (
    firsts.length >= NEARLY_ALL * filled.length &&
    stills >= steps.length / 2 &&
    steps.filter((step) => step < 0).length <= 1
  );
}

function headOf(line: string, data: RegExp, hasDoubtfulClock: boolean): Head {
  const [clock] = (hasDoubtfulClock && DOUBTFUL_CLOCK.exec(line)) || [];
  const fields: PrefixField[] = clock ? [{ text: clock, kind: 'clock', end: clock.length }] : [];
  for (let at = clock?.length ?? 0; fields.length < MOST_FIELDS; ) {
    const start = at + (matchAt(SPACES, line, at)?.length ?? 0);
    const field = fieldAt(line, start, data);
    if (!field) return { fields, dataAt: start < line.length ? start : -1 };
    at = start + field.text.length;
    fields.push({ text: field.text, kind: field.kind, end: at });
  }
  return { fields, dataAt: -1 };
}

function shapeOf({ text, kind }: PrefixField): string {
  if (kind === 'clock') return kind;
  return /^[[(<]/.test(text) ? text.charAt(0) : text.replace(/[\da-f]*\d[\da-f]*/gi, '9');
}

/** A tree of the shapes that lines begin with. */
interface Branch {
  lines: number;
  readonly next: Map<string, Branch>;
}

const branch = (): Branch => ({ lines: 0, next: new Map() });

export interface Prefix {
  readonly length: number;
  /** Its words that say who is speaking, such as `inf cam`: not those of a time or a prompt. */
  readonly speaker: string;
  /** Where the reader's own text begins in the line, or -1. */
  readonly dataAt: number;
}

function speakerOf(fields: readonly PrefixField[]): string {
  const first = fields.findLastIndex(
    ({ text, kind }) => kind === 'clock' || (ENDS_PROMPT.test(text) && !text.startsWith('<')),
  );
  const tags = fields.slice(first + 1).filter(({ text }) => !/\d:\d\d/.test(text));
  return tags.flatMap(({ text }) => text.match(/(?<![\p{L}\d])\p{L}[\p{L}_]*/gu) ?? []).join(' ');
}

/**
 * Gives the prefix of any of these lines. `data` matches where the reader's own text begins. A shape is a prefix if
 * `least` lines have it. Without that, two will do, or one for a time.
 */
export function prefixesOf(lines: readonly string[], data: RegExp, least?: number): (line: string) => Prefix {
  const own = new RegExp(data.source, `${data.flags}y`);
  const [root, isTimed] = [branch(), haveDoubtfulClocks(lines)];
  const step = Math.ceil(lines.length / MOST_STUDIED);
  for (let index = 0; index < lines.length; index += step) {
    const line = lines[index]?.trimEnd() ?? '';
    let at = root;
    for (const field of headOf(line, own, isTimed).fields) {
      if (field.end === line.length || (field.kind === 'tag' && matchAt(AFTER_OPERAND, line, field.end)))
        break;
      const shape = shapeOf(field);
      const next = at.next.get(shape) ?? branch();
      at.next.set(shape, next);
      at = next;
      at.lines += step;
    }
  }
  return (line) => {
    const { fields, dataAt } = headOf(line, own, isTimed);
    let at: Branch | undefined = root;
    let count = 0;
    for (const [index, field] of fields.entries()) {
      at = at?.next.get(shapeOf(field));
      const isShared = (at?.lines ?? 0) >= (least ?? (field.kind === 'clock' ? 1 : 2));
      if (!isShared) break;
      if (field.kind !== 'word') count = index + 1;
    }
    const length = fields[count - 1]?.end ?? 0;
    return { length, speaker: count === 0 ? '' : speakerOf(fields.slice(0, count)), dataAt };
  };
}
