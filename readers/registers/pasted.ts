/** C as people paste it: out of a diff, a mail or a listing, and among lines of a log. Every character keeps its place. */
import { blank, withoutLogging } from '../lines.js';
import { firstNamed } from './addresses.js';

const LINE = /[^\r\n]+/g;

const DIFF_HEADER = /^(?:diff |index |--- |\+\+\+ |@@|\\ No newline)/;

export function isDiff(text: string): boolean {
  if (/^@@ -\d/m.test(text)) return true;
  const added = text.match(/^\+[^+\r\n].*/gm) ?? [];
  return added.some((line) => firstNamed(line.split('=')[0] ?? '') !== undefined && /=|\w\(.*;/.test(line));
}

/** What the file would be after the change. */
export const withoutRemoved = (diff: string): string =>
  diff.replace(LINE, (line) =>
    DIFF_HEADER.test(line) || line.startsWith('-') ? blank(line) : line.replace(/^\+/, ' '),
  );

/** Quotation marks of a mail, a timestamp, or the line numbers of a listing or of grep. */
const MARGIN =
  /^(?:> ?)+(?!>?=)|^\s*(?:\[[\d .:,]+\]|\d\d:\d\d:[\d.]+)\s(?=\s*[A-Za-z*/#{}])|^\s*(?:[\w./-]+\.[ch][:-])?\d+(?:[:-]|\s*\||\t| {1,8})(?=\s*(?:[A-Za-z_#{}]|\*\s*\(|\/[/*]|$))/;

export const withoutMargins = (text: string): string =>
  withoutLogging(text).text.replace(LINE, (line) => line.replace(MARGIN, blank));

export const withoutComments = (text: string): string =>
  text.replace(/"(?:[^"\\\r\n]|\\.)*"|\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g, (found) =>
    found.startsWith('"') ? `"${blank(found.slice(2))}"` : blank(found),
  );

const DIRECTIVE = /^\s*#\s*(?:define|undef|include|if|ifn?def|elif|else|endif|pragma|error|warning)\b/;
/** A member or a pointer that is assigned to, a call, or a declaration. */
const STATEMENT =
  /(?:->|\w\.[A-Z]|^\s*\*|\w\s*\(|\b(?:u?int\d*(?:_t)?|u32|unsigned|const|enum|struct)\b)[^;]{0,400};|^\s*\}.{0,80};|^\s*#\s*if(?:n?def)? /m;

/** A list may have semicolons too, but it has no more of C than that. */
export function isCode(text: string): boolean {
  const code = withoutComments(withoutMargins(text));
  return (
    /;[ \t}]*$/m.test(code) && (STATEMENT.test(code) || /^[^;\r\n]*(?:->|CEU\.)\w+[^;]{0,400};/m.test(code))
  );
}

/** Parts the code from lines that give registers in another form, and from `#` comments. */
export function parted(text: string): { code: string; rest: string } {
  const lines = text.split(/(?<=\n|\r(?!\r?\n))/);
  const bare = withoutComments(text)
    .split(/(?<=\n|\r(?!\r?\n))/)
    .map((line) => line.trim());
  let isOpen = false;
  const isOther = bare.map((line, index) => {
    if (line === '') return false;
    const next = bare.slice(index + 1, index + 4).find(Boolean) ?? '';
    const standsAlone =
      !/[;{}]|(?:[,(|&+\\?:=]|<<)$|^(?:if|else|for|while|do|switch|case|return)\b/.test(line) &&
      !/^(?:[{;|&+)?:,=]|<<)(?!>)/.test(next);
    const givesValue = firstNamed(line) !== undefined || /^\W*(?:[WR]\s+)?(?:0x)?[0-9a-f]{8}\b/i.test(line);
    const other = !DIRECTIVE.test(line) && !isOpen && (line.startsWith('#') || (standsAlone && givesValue));
    if (!other)
      isOpen = DIRECTIVE.test(line)
        ? line.endsWith('\\')
        : /(?:[,(|&+\\?=]|<<)$/.test(line) || /=\s*\{$/.test(line);
    return other;
  });
  const only = (wanted: boolean): string =>
    lines.map((line, index) => (isOther[index] === wanted ? line : blank(line))).join('');
  return { code: only(false), rest: only(true) };
}
