/** The rows of a dump among the other lines of a log. They are the lines whose words before the numbers agree. */
import type { LogLine } from '../lines.js';
import { commonest, type TextLine } from './dump.js';

const NUMBER = '-?(?:0x)?[0-9a-f]{1,16}[ulh]{0,3}';
const BETWEEN = String.raw`[\s,;]{1,40}`;
/** A module may be called `adc`, and a level `D`. */
const ADDRESS = String.raw`(?:0x)?(?=[a-f]{0,3}\d|[a-f]{4})[0-9a-f]{1,16}h?(?:\s{0,8}<[^<>]{0,200}>)?\s{0,40}[:=]`;

/** The start of a row in any form. */
export const DATA = new RegExp(
  [
    String.raw`(?:${ADDRESS}|(?:row|line)\s?\d+\s?[:=]|\w{1,40}\[\s*\d+\]\s*=)\s*${NUMBER}(?![g-z_]|\.\d|\w*:\s)`,
    String.raw`[[({"\s]{0,4}${NUMBER}(?:(?:${BETWEEN}${NUMBER}){2}(?![\w:.>])|(?:${BETWEEN}${NUMBER})?[\s,;"})\]]*(?:\|.*)?$)`,
    String.raw`(?:0x)?[0-9a-f]{6,16}\s+\|?\s*${NUMBER}\s|(?:[0-9a-f]{2}:){3}|(?:0x[0-9a-f]{2}){2}|[0-9a-f]{17}`,
    String.raw`:[0-9a-f]{10}|S\d[0-9a-f]{8}|[a-z0-9+/]{40}|data:\w+/|(?:bytearray\()?b['"]|\\x|\*\s*$|/[/*]`,
  ].join('|'),
  'i',
);

export interface LoggedRow extends TextLine {
  /** All that was taken off its start. */
  readonly prefix: string;
}

const WORD = /^\s*(?=[a-f]*[g-z])[a-z_]{3}/i;

const wordsOf = (text: string): string[] => text.match(/(?<![\p{L}\d])\p{L}[\p{L}_]*/gu) ?? [];

const LONGEST_CELL = 20;
const GLUED_CELL = /(?<=[^\w\s])((?:0x)?[0-9a-f]+)(,\s*|\s+)$/i;

/** The first cell may be joined to its label, as in `data=2F 9C`. It is one if it is written like the next. */
function withFirstCell(line: LogLine): LogLine {
  const { text, dataAt } = line;
  const [glued = '', cell = '', between = ''] = (dataAt > 0 && GLUED_CELL.exec(text.slice(0, dataAt))) || [];
  const [, next = '', after = ''] = /^(\w+)(,?)/.exec(text.slice(dataAt, dataAt + LONGEST_CELL)) ?? [];
  const isAlike = after === ',' ? between.startsWith(',') : cell.length === next.length;
  return glued !== '' && isAlike ? { ...line, dataAt: dataAt - glued.length } : line;
}

/** Such as `inf cam DATA`. Undefined for a line without numbers. */
function labelOf({ text, speaker, dataAt }: LogLine): string | undefined {
  if (dataAt < 0) return undefined;
  const before = text.slice(0, dataAt).trim();
  return before === '' ? speaker : [speaker, ...wordsOf(before)].join(' ').trim();
}

/** Shorter numbers than this could be anything that a message tells. */
const LEAST_TELLING_LENGTH = 20;
/** Numbers without leading zeros make rows differ in length. */
const LENGTH_TOLERANCE = 0.15;

/** Empty lines are left out. */
export function rowsOfLog(log: readonly LogLine[]): LoggedRow[] {
  const written = log.filter(({ text }) => text.trim() !== '');
  const unglued = written.map(withFirstCell);
  const isGlued = unglued.filter((line, index) => line !== written[index]).length > written.length / 2;
  const filled = isGlued ? unglued : written;
  const labelled = filled.map((line) => ({
    line,
    label: labelOf(line),
    data: line.text.slice(Math.max(line.dataAt, 0)).trim(),
  }));
  const weights = new Map<string, number>();
  for (const { label, data } of labelled)
    if (label !== undefined) weights.set(label, (weights.get(label) ?? 0) + data.length);
  const usual = commonest(weights.keys(), (label) => weights.get(label) ?? 0) ?? '';
  const own = labelled.filter(({ label }) => label === usual);
  const typical = commonest(own.map(({ data }) => data.length)) ?? 0;
  const holds = (whole: string, part: string): boolean => wordsOf(part).every((word) => whole.includes(word));
  /** The first row may have a title, a logger may begin half way, and a message may lack its line end. */
  const belongs = (label: string, data: string): boolean =>
    label === usual ||
    (typical >= LEAST_TELLING_LENGTH &&
      Math.abs(data.length - typical) <= LENGTH_TOLERANCE * typical &&
      (holds(label, usual) || holds(usual, label)));

  const rows = labelled.map(({ line: { number, text, prefix, speaker, dataAt }, label, data }): LoggedRow => {
    if (label !== undefined && belongs(label, data))
      return { number, text: data, prefix: prefix + text.slice(0, dataAt) };
    // A row that is damaged or short has no label of its own, and is for the reader of its form to judge.
    const isOthers = speaker !== '' && !holds(usual, speaker);
    const isMessage =
      isOthers || (typical < LEAST_TELLING_LENGTH && !holds(usual, label ?? '') && WORD.test(text));
    return { number, text: text.trim(), prefix, isMessage };
  });
  return withoutCounter(rows);
}

const COUNTER = /^(\d{1,13})(\s*[:,;]\s*|\s+)((?:0x)?[0-9a-f]+)/i;
/** Of the rows, and of the steps between them: damage may spoil a few. */
const NEARLY_ALL = 0.9;
/** Of the steps between addresses, those that are the usual one, though rows were lost. */
const EVEN_STEPS = 0.8;
const LEAST_COUNTED = 8;
const SAMPLED_ROWS = 1024;

/** Whether rows begin with a count of ticks or lines. It never falls, and does not keep step with the bytes as an address does. */
function beginWithCounter(rows: readonly TextLine[]): boolean {
  const sample = rows
    .filter(({ text, isMessage }) => !isMessage && /^[0-9a-f]{1,16}\b/i.test(text))
    .slice(0, SAMPLED_ROWS);
  const heads = sample.flatMap(({ text }) => {
    const [, digits, mark = '', cell = ''] = COUNTER.exec(text) ?? [];
    return digits === undefined ? [] : [{ digits, mark, cell, text }];
  });
  if (heads.length < Math.max(LEAST_COUNTED, NEARLY_ALL * sample.length)) return false;
  const mostly = <Item>(items: readonly Item[], holds: (item: Item) => boolean): boolean =>
    items.filter(holds).length >= NEARLY_ALL * items.length;
  const stepsIn = (radix: number): number[] =>
    heads
      .slice(1)
      .map(
        ({ digits }, at) => Number.parseInt(digits, radix) - Number.parseInt(heads[at]?.digits ?? '', radix),
      );
  const steps = stepsIn(10);
  if (!mostly(steps, (step) => step >= 0)) return false;
  const widest = heads.reduce((most, { cell }) => Math.max(most, cell.length), 0);
  const isMarked = mostly(heads, ({ mark }) => mark.includes(':'));
  const rises = steps.filter((step) => step > 0).length;
  // The first cell of a flat picture, or of a ramp, never falls either.
  const standsOut =
    isMarked ||
    heads.some(({ digits }) => digits.length > widest) ||
    (rises === steps.length && rises > 2 ** 8);
  const cellCount =
    commonest(heads.map(({ text }) => text.replace(COUNTER, '$3').split(/[\s,;]+/).length)) ?? 0;
  const isAddress = [8, 10, 16].some((radix) => {
    const all = stepsIn(radix);
    const step = commonest(all) ?? 0;
    const isEven = all.filter((one) => one === step).length > EVEN_STEPS * all.length;
    // A row's own number can show that one is missing, if it is marked as such.
    return (
      isEven &&
      (step === 1 ? isMarked : step > 1 && (Number.isInteger(Math.log2(step)) || step % cellCount === 0))
    );
  });
  return standsOut && !isAddress && !/^\d+:\S+:/.test(heads[0]?.text ?? '');
}

function withoutCounter(rows: LoggedRow[]): LoggedRow[] {
  if (!beginWithCounter(rows)) return rows;
  return rows.map((row) => {
    const text = row.text.replace(/^\d{1,13}\b\s*[:,;]?\s*/, '');
    return { ...row, text, prefix: row.prefix + row.text.slice(0, row.text.length - text.length) };
  });
}
