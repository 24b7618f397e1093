/** Takes apart one line of a table in text, or of a log. */

import type { Span } from '../../base/place.js';
import { blank, type SpanOf } from '../lines.js';

export const COMMENT =
  /\/\*[\s\S]*?\*\/|\/\/.*|(?<!\b\w+:\s\S+\s)#(?!\s*i2c(?:set|transfer)\b).*|^[ \t]*;.*|\s;.*|;(?![ \t]*"?(?:0x)?[\da-f]+h?"?[ \t]*(?:;|$)).*/gim;
export const SECTION = /^\s*(?:@@\s*(.+)|\[([a-z][^\]]*)\]\s*$)/i;
const DELAY = /^\s*(?:\S*[$>]\s*)?(m?delay|[mu]?sleep|sl|wait)\w*[\s(=,]+([\d.]+)\s*(ms|us|s)?/i;
/** The vendor's tool keeps its own settings under these addresses. */
const TOOL_SETTING = /^\s*10[0-3]\s+[\da-f]+\s/i;
const NUMBER = /(?<![\w.])(?:0x[\da-f]+u?|[\da-f]+h?)(?![\w.])/gi;
const READS = /\b(?:i2c(?:get|detect|dump|_read|_reply|_result)|read\w*|rd|i2c md|nac?k)\b|(?:^|\s)R[\s:]/i;
/** In a function's name too, such as `sccb_write` or `WrReg`. */
const READ_WORD =
  /(?<![a-z])(?:[Rr]ead(?!y)|[Rr]d|[Gg]et)(?![a-z]{4})|(?<![A-Z])(?:READ(?!Y)|RD|GET)(?![A-Z])|[a-z](?:Read(?!y)|Get)/;
export const WRITE_WORD = /writ|wrote|(?<![a-z])(?:wr?|set)(?![a-z])|(?:wr|set)_?reg/i;
const FAILURE = /fail|error|timed? ?out|\b(?:ret|err|rc|status)\s*[=:]\s*-/i;

const LONGEST_MESSAGE = 120;
const CELL = String.raw`(?:0x)?[\da-f]{1,4}h?\b`;
const labelled = (names: string): RegExp =>
  new RegExp(String.raw`(?<![a-z])(?:${names})\s*[=:[(]?\s*(${CELL})`, 'di');
const LABELS = {
  device: labelled('dev(?:ice)?(?:_?addr)?|slave(?:_?addr)?|slv'),
  register: labelled('reg(?:ister)?(?:_?addr)?'),
  address: labelled('addr(?:ess)?'),
  value: labelled('val(?:ue)?|data?'),
};
/** As a driver prints a write: `(ff, 0)`, `[3008] = 42`, `12 <- 80`. */
const PAIR = new RegExp(
  String.raw`^\W*(?:(?!0x)(?=\w*[g-z_])\w+\W+){0,4}(${CELL})[\])]?\s*(?:[,=:]|<[-=]|[-=]>|\s)\s*(${CELL})(?![\s,:=]*(?:0x|\d))`,
  'di',
);

/** The start of a row, a command, a driver's message about a register, or a comment. */
export const DATA = new RegExp(
  [
    String.raw`"?(?=[a-f]{0,3}\d|[a-f]{2}\b)(?:0x)?[\da-f]{1,8}[hu]?"?(?:[\s:=,;|]+"?(?:0x|[\da-f]+[hu]?\b(?![:>]\s*[^\s\d]))|\s*$)|0x[\da-f]{1,4}\b`,
    String.raw`[[({]\s*${CELL}\s*(?:,|[\])](?:[\s=<>-]*${CELL}(?!:|[\s,=]+[\da-f])|:\s*${CELL}\s*$))`,
    String.raw`[\w.-]{0,40}(?:writ|read(?!y)|delay|sleep|wait|i2c(?:set|get|transfer))|(?:\w{1,40}_)?(?:wr|rd|[sg]et)(?![a-z])`,
    String.raw`I2C\s+[WR]\b|[WR][\s:]+\[?${CELL}|(?:reg|addr|dev|val|dat)\w*\s*[=:]\s*${CELL}(?![\s,=]+${CELL})`,
    String.raw`[#;@]|/[/*]|\S{0,80}\*/`,
  ].join('|'),
  'i',
);

/** The part of a command or a log's line that has the device address and then the bytes. */
const TRANSFERS: readonly { readonly pattern: RegExp; readonly base: 'hex' | 'shell' }[] = [
  {
    pattern:
      /\bi2cset(?:\s+(?:-m\s+(?<mask>\w+)|-[a-z]+))*\s+\S+\s+(?<bytes>[^;&|]*?)(?:\s+(?<mode>[bwic])p?)?\s*(?:$|[;&|])/dg,
    base: 'shell',
  },
  { pattern: /\bw\d+@(?<bytes>\w+(?:\s+\d\w*)*)/dg, base: 'shell' },
  { pattern: /\bi2c_write:.*\ba=(?<bytes>\w+ f=\w+ l=\d+ \[[\w-]*\])/dg, base: 'hex' },
  { pattern: /\bi2c\s+(?:write(?:_byte)?\s+\S+|mw|w)\s+(?<bytes>.*)/dgi, base: 'hex' },
  { pattern: /\bwrite to (?<bytes>0x.*)/dgi, base: 'hex' },
];

export interface TableWord {
  readonly text: string;
  readonly at: Span;
}

export interface TableLine {
  readonly at: Span;
  readonly words: readonly TableWord[];
  /** The first word is surely the device's address. */
  readonly transfer?: {
    readonly base: 'hex' | 'shell';
    readonly mask: string | undefined;
    readonly mode: string | undefined;
  };
  readonly delay?: number;
  readonly trouble?: string;
  /** It cannot be read, but begins as a row does, or tells of a write. */
  readonly isLikeRow?: boolean;
  /** The words before its last number, which the rows of one table or log share. */
  readonly wording?: string;
}

function wordsIn(text: string, spanOf: SpanOf, offset = 0): TableWord[] {
  return Array.from(text.matchAll(NUMBER), ({ 0: word, index }) => ({
    text: word,
    at: spanOf(offset + index, offset + index + word.length),
  }));
}

/** The numbers of a write that a driver tells of, by their labels or as the pair after its verb. */
function toldWrite(text: string, spanOf: SpanOf): TableWord[] | undefined {
  const wordOf = (match: RegExpExecArray | null, group = 1, offset = 0): TableWord[] => {
    const [from, to] = match?.indices?.[group] ?? [];
    return from === undefined || to === undefined
      ? []
      : [{ text: match?.[group] ?? '', at: spanOf(offset + from, offset + to) }];
  };
  const find = (label: keyof typeof LABELS): TableWord[] => wordOf(LABELS[label].exec(text));
  const [register, address, value] = [find('register'), find('address'), find('value')];
  const isOneValue = new RegExp(`${LABELS.value.source}(?![\\s,]+${CELL}(?![=:]))`, 'i').test(text);
  if (isOneValue && register.length + address.length > 0) {
    const device = [...find('device'), ...(register.length > 0 ? address : [])].filter(
      ({ at }) => at.start !== register[0]?.at.start,
    );
    const [own] = [...register, ...address];
    return [
      ...device.slice(0, 1).filter(({ at }) => at.start !== own?.at.start),
      ...(own ? [own] : []),
      ...value,
    ];
  }
  const verb = WRITE_WORD.exec(text);
  if (!verb || wordsIn(text.slice(0, verb.index), spanOf).some((word) => /^0x/i.test(word.text)))
    return undefined;
  const start = verb.index + (/^\w*/.exec(text.slice(verb.index))?.[0].length ?? 0);
  const pair = PAIR.exec(text.slice(start, start + LONGEST_MESSAGE));
  return pair ? [...wordOf(pair, 1, start), ...wordOf(pair, 2, start)] : undefined;
}

const wordingOf = (text: string): string =>
  text
    .slice(0, [...text.matchAll(/\d[\da-fx]*/gi)].at(-1)?.index ?? 0)
    .replace(NUMBER, '')
    .replace(/[^a-z]+/gi, ' ')
    .trim();

/** What a line says: nothing, or for `i2ctransfer` perhaps several transfers. */
export function parseLine(text: string, spanOf: SpanOf): TableLine[] {
  const at = spanOf(text.search(/\S|$/), text.trimEnd().length);
  const [, verb = '', amount, stated] = DELAY.exec(text) ?? [];
  const usual = /^sleep$/i.test(verb) ? 's' : 'ms';
  const unit = stated ?? (/^u/i.test(verb) ? 'us' : usual);
  if (amount)
    return [{ at, words: [], delay: Number(amount) * ({ s: 1000, us: 0.001 }[unit.toLowerCase()] ?? 1) }];
  const opening = text.slice(0, text.search(/\b(?:0x|\d)|$/));
  // A write may be followed by what was read back.
  const isWrite = WRITE_WORD.test(opening) && !READ_WORD.test(opening) && !/nac?k/i.test(text);
  if (!isWrite && (READS.test(text) || (/[:(]/.test(opening) && READ_WORD.test(opening)))) return [];
  for (const { pattern, base } of TRANSFERS) {
    const lines = Array.from(text.matchAll(pattern), ({ groups = {}, indices }): TableLine => {
      const bytes = (groups.bytes ?? '').replace(/\b[fl]=\w+|\.[12]\b|\back\b|\bdata:/gi, blank);
      const stray = /[^\s,[\]-]+/.exec(bytes.replace(NUMBER, ''))?.[0];
      const words = wordsIn(bytes, spanOf, indices?.groups?.bytes?.[0]);
      return {
        at,
        words,
        transfer: { base, mask: groups.mask, mode: groups.mode },
        ...(stray && { trouble: `"${stray}" is not a number` }),
      };
    });
    if (lines.length > 0) return lines;
  }
  if (!/\w/.test(text) || TOOL_SETTING.test(text)) return [];
  if (isWrite && FAILURE.test(text.replace(/\berr(?:or)?\s*[=:]\s*0\b/i, ''))) return [];
  const told = toldWrite(text, spanOf);
  if (told) return [{ at, words: told, wording: wordingOf(text) }];
  const [all, rest] = [wordsIn(text, spanOf), text.replace(NUMBER, blank)];
  const prefixed = all.filter((word) => /^0x/i.test(word.text));
  const stray = /(?<![\w.])\d[\w.]*|(?<=^|\s)-(?= )/.exec(rest.slice(Math.max(0, text.search(/\b0x/i))))?.[0];
  const hasWords = /[a-z]/i.test(rest.replace(/^\s*w(?:r|rite)?\b/i, ''));
  const words = hasWords ? prefixed : all;
  if (words.length >= 2 && !(stray && /\d/.test(stray)) && !/\s-\w/.test(text))
    return [{ at, words, wording: wordingOf(text) }];
  const trouble = `"${text.trim().slice(0, 60)}" is not a register and a value, such as 0x3008 0x82`;
  const isLikeRow =
    /^\W*(?:0x|\d\w*\W*$|\d\w*\W+\w{1,4}\W*$|\d\w*\W+\d)/i.test(text) || (isWrite && prefixed.length > 0);
  return [{ at, words: isLikeRow ? all : prefixed, trouble, isLikeRow }];
}
