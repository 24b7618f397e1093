/** Takes apart one line of a table in text, or of a log. */
import type { Span } from '../source-file.js';

export const COMMENT =
  /\/\*[\s\S]*?\*\/|\/\/.*|(?<!\b\w+:\s\S+\s)#(?!\s*i2c(?:set|transfer)\b).*|^[ \t]*;.*|\s;.*|;(?![ \t]*"?(?:0x)?[\da-f]+h?"?[ \t]*(?:;|$)).*/gim;
const TIMESTAMP = /^\s*(?:\[[\d\s.:,]+\]|\d+[.:]\d[\d.:]*s?\b|[A-Z] \(\d+\))/;
export const SECTION = /^\s*(?:@@\s*(.+)|\[([a-z][^\]]*)\]\s*$)/i;
const DELAY = /^\s*(?:\S*[$>]\s*)?(m?delay|[mu]?sleep|sl|wait)\w*[\s(=,]+([\d.]+)\s*(ms|us|s)?/i;
/** The vendor's tool keeps its own settings under these addresses. */
const TOOL_SETTING = /^\s*10[0-3]\s+[\da-f]+\s/i;
const NUMBER = /(?<![\w.])(?:0x[\da-f]+u?|[\da-f]+h?)(?![\w.])/gi;
const READS = /\b(?:i2c(?:get|detect|dump|_read|_reply|_result)|read\w*|rd|i2c md|nac?k)\b|(?:^|\s)R[\s:]/i;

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

export interface Word {
  readonly text: string;
  readonly at: Span;
}

export interface Line {
  readonly at: Span;
  readonly words: readonly Word[];
  /** The first word is surely the device's address. */
  readonly transfer?: {
    readonly base: 'hex' | 'shell';
    readonly mask: string | undefined;
    readonly mode: string | undefined;
  };
  readonly delay?: number;
  readonly trouble?: string;
}

function wordsIn(text: string, at: Span, offset = 0): Word[] {
  return Array.from(text.matchAll(NUMBER), ({ 0: word, index }) => ({
    text: word,
    at: { ...at, start: at.start + offset + index, end: at.start + offset + index + word.length },
  }));
}

export const blank = (text: string): string => text.replace(/[^\r\n]/g, ' ');

/** What a line says: nothing, or for `i2ctransfer` perhaps several transfers. */
export function parseLine(written: string, span: Span): Line[] {
  const text = written.replace(TIMESTAMP, blank);
  const at = {
    ...span,
    start: span.start + written.search(/\S|$/),
    end: span.start + written.trimEnd().length,
  };
  const [, verb = '', amount, unit = /^u/i.test(verb) ? 'us' : /^sleep$/i.test(verb) ? 's' : 'ms'] =
    DELAY.exec(text) ?? [];
  if (amount)
    return [{ at, words: [], delay: Number(amount) * ({ s: 1000, us: 0.001 }[unit.toLowerCase()] ?? 1) }];
  if (READS.test(text)) return [];
  for (const { pattern, base } of TRANSFERS) {
    const lines = Array.from(text.matchAll(pattern), ({ groups = {}, indices }): Line => {
      const bytes = (groups.bytes ?? '').replace(/\b[fl]=\w+|\.[12]\b|\back\b|\bdata:/gi, blank);
      const stray = /[^\s,[\]-]+/.exec(bytes.replace(NUMBER, ''))?.[0];
      const words = wordsIn(bytes, span, indices?.groups?.bytes?.[0]);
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
  const [all, rest] = [wordsIn(text, span), text.replace(NUMBER, blank)];
  const prefixed = all.filter((word) => /^0x/i.test(word.text));
  const stray = /(?<![\w.])\d[\w.]*|(?<=^|\s)-(?= )/.exec(
    rest.slice((prefixed[0]?.at.start ?? span.start) - span.start),
  )?.[0];
  const hasWords = /[a-z]/i.test(rest.replace(/^\s*w(?:r|rite)?\b/i, ''));
  const words = hasWords ? prefixed : all;
  if (words.length >= 2 && !(stray && /\d/.test(stray)) && !/\s-\w/.test(text)) return [{ at, words }];
  const trouble = `"${written.trim().slice(0, 60)}" is not a register and a value, such as 0x3008 0x82`;
  return [{ at, words: /^\W*\d/.test(text) ? all : prefixed, trouble }];
}
