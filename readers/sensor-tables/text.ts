/** Tables as text: a write a line, the vendor's settings files, and logs of I²C commands and traffic. */

import { hex } from '../../base/notation.js';
import { formatPlace, type Place } from '../../base/place.js';
import { commonest } from '../buffers/dump.js';
import { blank, describeLeftOut, type LogLine, readLog, spansOfLog } from '../lines.js';
import type { SourceFile } from '../source-file.js';
import { type AnalyserCapture, readCapture, writesOfCapture } from './analyser.js';
import { addDelay, forTheSensor, isSensorAddress, registerBytesAt } from './rows.js';
import {
  type Addressing,
  badRow,
  sequenceOfOnly,
  type Table,
  type Tables,
  type TableWrite,
} from './table.js';
import {
  COMMENT,
  DATA,
  parseLine,
  SECTION,
  type TableLine,
  type TableWord,
  WRITE_WORD,
} from './text-lines.js';

const BYTE = 0xff;
const LONGEST_LINE = 32_768;
const DELAY_MARK = 0xffff;

/** Digits without 0x are hex, as the vendor has them, unless the file shows otherwise. */
function baseOfBare(lines: readonly TableLine[]): 10 | 16 | undefined {
  const rows = lines
    .filter(({ transfer, trouble }) => !transfer && !trouble)
    .map(({ words }) => words.map(({ text }) => text));
  const bare = rows.flat().filter((text) => !/^0x|h$/i.test(text));
  if (bare.some((text) => /[a-f]|^0./i.test(text))) return 16;
  if (
    rows.some(
      (row) =>
        /^\d{3}$/.test(row.at(-1) ?? '') || /^\d{5}$/.test(row[0] ?? '') || /^0x/i.test(row.at(-1) ?? ''),
    )
  )
    return 10;
  return rows.some((row) => /^0x/i.test(row[0] ?? '')) ? undefined : 16;
}

function numbersOf({ at, words, transfer }: TableLine, bare: 10 | 16 | undefined): number[] {
  return words.map(({ text }) => {
    if (/^0x|h$/i.test(text) || /^\d$/.test(text) || transfer?.base === 'hex')
      return Number.parseInt(text, 16);
    if (transfer && /[a-f]/i.test(text)) throw badRow(at, `"${text}" is not a number; hex needs 0x`);
    const asInC = text.startsWith('0') ? 8 : 10;
    const base = transfer ? asInC : bare;
    if (!base)
      throw badRow(at, `${text} may be decimal or hex; write 0x${text} or 0x${Number(text).toString(16)}`);
    return Number.parseInt(text, base);
  });
}

function writesOf(line: TableLine, bare: 10 | 16 | undefined, chip: Addressing | undefined): TableWrite[] {
  const { at, words, transfer } = line;
  const numbers = numbersOf(line, bare);
  const [first = 0, second = 0] = numbers;
  // 0x30 and 0x3c are the high bytes of registers as well as addresses.
  const isSplit =
    chip?.registerBytes === 2 &&
    numbers.length === 3 &&
    second <= BYTE &&
    (!isSensorAddress(first) || first === 0x30 || first === 0x3c);
  const start = transfer || (numbers.length > 2 && first <= BYTE && !isSplit) ? 1 : 0;
  const addressed = registerBytesAt(first) ?? chip?.registerBytes;
  const width =
    (numbers[start] ?? 0) <= BYTE && (isSplit && !transfer ? true : start === 1 && addressed === 2) ? 2 : 1;
  const register = numbers.slice(start, start + width).reduce((high, low) => 256 * high + low, 0);
  const values = numbers.slice(start + width);
  if (transfer?.mode === 'w')
    return writesOf(
      { ...line, words: splitWord(line, numbers), transfer: { ...transfer, mode: 'i' } },
      bare,
      chip,
    ).map(({ source: _, ...write }) => write);
  if (register > DELAY_MARK) throw badRow(at, `the register ${words[start]?.text} does not fit 16 bits`);
  if (start === 0 && width === 1 && values.length > 1)
    throw badRow(
      at,
      `it is not clear what its ${numbers.length} numbers are; a row is a register and a value`,
    );
  return values.map((value, index) => {
    const word = words[start + width + index] as TableWord;
    if (value > BYTE && register !== DELAY_MARK)
      throw badRow(at, `the value ${word.text} does not fit 8 bits`);
    const row = {
      whole: at,
      register: words.slice(start, start + width).map((part) => part.at),
      separator: '',
    };
    return {
      register: register + index,
      value,
      ...(transfer?.mask && { mask: Number(transfer.mask) }),
      ...(start === 1 && { device: first }),
      file: at.file,
      line: at.line,
      // A colour in the middle of a number would be overwritten with it.
      source:
        word.at.end - word.at.start !== word.text.length
          ? undefined
          : {
              value: word.at,
              bare: !/^0x/i.test(word.text) && (transfer ? transfer.base === 'hex' : bare === 16),
              ...(values.length === 1 && { row }),
            },
    };
  });
}

/** SMBus sends the low byte of a word first. */
function splitWord({ words }: TableLine, numbers: readonly number[]): TableWord[] {
  const [last, word] = [words.at(-1) as TableWord, numbers.at(-1) ?? 0];
  return [
    ...words.slice(0, -1),
    ...[word % 256, Math.floor(word / 256)].map((byte) => ({ ...last, text: `0x${byte.toString(16)}` })),
  ];
}

/** A log has answers and other talk between its writes, and a table may have a title and a heading. */
function withoutTalk(lines: readonly TableLine[], isLogged: boolean): TableLine[] {
  if (lines.some(({ transfer, words }) => transfer && words.length > 0))
    return lines.filter(({ transfer, delay }) => transfer || delay !== undefined);
  const wordings = lines.flatMap(({ wording }) => wording ?? []);
  const usual = commonest(wordings) ?? '';
  const isUniform = wordings.filter((wording) => wording === usual).length > wordings.length / 2;
  const first = lines.findIndex(({ trouble, words }) => !trouble || words.length > 0);
  return lines.filter(({ trouble, words, wording, isLikeRow }, index) => {
    if (wording !== undefined)
      return (
        !isUniform ||
        wording === usual ||
        wording === '' ||
        WRITE_WORD.test(wording) ||
        (!isLogged && /^reg\w*$|^[A-Z]+$/.test(wording))
      );
    if (!trouble || isLikeRow) return true;
    return index >= first && first >= 0 && !isLogged && words.length > 0;
  });
}

function readLines(lines: readonly TableLine[], chip: Addressing | undefined): TableWrite[] {
  const bare = baseOfBare(lines);
  const writes: TableWrite[] = [];
  for (const line of lines) {
    if (line.trouble) throw badRow(line.at, line.trouble);
    if (line.delay !== undefined) addDelay(writes, line.delay);
    for (const write of line.words.length > 0 ? writesOf(line, bare, chip) : []) {
      if (write.register === DELAY_MARK) addDelay(writes, line === lines.at(-1) ? 0 : write.value);
      else writes.push(write);
    }
  }
  return lines.some(({ transfer, wording }) => transfer || wording) ? forTheSensor(writes) : writes;
}

const BARE_ROW = /^(?:(?:0x)?[\da-f]{2,4}(?:[\s,=:]+|$)){2,3}(?:$|[;#/])/i;
const COUNTER = /^\s*(\d{1,13})(?::\s*|[\s,;]+)(?=\S+[\s,;=:]+\S)/;

/** After the high byte of a register come two more bytes, so bare bytes count only after a colon or a tab. */
const COUNTED_ROW =
  /^\s*\d+(?:(?::\s*|[\s,;]+)(?:0x\w+[\s,;=:]+\w|(?:\w\w\s+)?[\da-f]{4}[\s,;=:]+\w|[g-z]\w*\W.*\d)|(?::\s|\t)\s*\w\w[ ,=]+\w\w\s*$)/i;

/** Words that nearly every row has before bare numbers, and that say nothing of a write: a level, or a time with its unit. */
function withoutLabel(log: readonly LogLine[]): readonly LogLine[] {
  const labelOf = ({ text, dataAt }: LogLine): string =>
    text.slice(0, Math.max(0, dataAt)).replace(/\d+/g, '9').trim();
  const rows = log.filter(({ text, dataAt }) => dataAt >= 0 && BARE_ROW.test(text.slice(dataAt)));
  const usual = commonest(rows.map(labelOf));
  const labelled = new Set(rows.filter((line) => labelOf(line) === usual));
  if (
    !usual ||
    /i9c|sccb/i.test(usual) ||
    labelled.size <= log.filter(({ text }) => text.trim() !== '').length / 2
  )
    return log;
  return log.map((line) => {
    const { prefix, text, dataAt } = line;
    return labelled.has(line)
      ? { ...line, prefix: prefix + text.slice(0, dataAt), text: text.slice(dataAt), dataAt: 0 }
      : line;
  });
}

/** A count of ticks or lines before each row. It never falls, and no row could begin with it. */
function withoutCounter(log: readonly LogLine[]): readonly LogLine[] {
  const rows = log.filter(({ text }) => /^\s*\d/.test(text));
  const counts = rows.map(({ text }) =>
    Number(COUNTER.exec(text)?.[1] ?? /^\s*(\d+):?\s*(?:$|\D)/.exec(text)?.[1]),
  );
  const rises =
    counts.every((count, index) => count >= (counts[index - 1] ?? 0)) && counts[0] !== counts.at(-1);
  const beginsRow = ({ text }: LogLine): boolean => COUNTED_ROW.test(text);
  if (!rises || rows.filter(beginsRow).length <= rows.length / 2) return log;
  return log.map((line) => {
    const [counter = ''] = /^\s*\d+\b[:,;]?/.exec(line.text) ?? [];
    return { ...line, prefix: line.prefix + counter, text: line.text.slice(counter.length) };
  });
}

const sentence = (file: string, said: string | undefined): string[] => (said ? [`${file}: ${said}.`] : []);

function tablesOfCapture(
  capture: AnalyserCapture,
  { name }: SourceFile,
  chip: Addressing | undefined,
): Tables {
  const { writes, unanswered } = writesOfCapture(capture, name, chip);
  const own = forTheSensor(writes);
  const [kept, [lost]] = [new Set(own), unanswered];
  const other = writes.find((write) => !kept.has(write));
  const tables: Table[] =
    own.length > 0 ? [{ name: 'the capture', file: name, line: 1, read: () => own }] : [];
  const notes = [
    ...(other ? [otherDevice({ file: name, line: other.line ?? 1 }, hex(other.device ?? 0, 2))] : []),
    ...(lost
      ? [
          `${formatPlace(lost)}: packets whose address nothing acknowledged are left out, ${unanswered.length} in all.`,
        ]
      : []),
  ];
  return { tables, sequence: () => sequenceOfOnly(tables), assumptions: () => notes };
}

const otherDevice = (at: Place, address: string): string =>
  `${formatPlace(at)}: writes to ${address} are left out, as no sensor that is modelled has that address.`;

export function readTextTables(file: SourceFile, chip: Addressing | undefined): Tables {
  const logged = readLog(file.text, DATA);
  const tooLong = logged.find(({ text }) => text.length > LONGEST_LINE);
  if (tooLong)
    throw badRow({ file: file.name, line: tooLong.number }, 'the line is too long for a row of a table');
  const capture = readCapture(logged);
  if (capture) return tablesOfCapture(capture, file, chip);

  const log = withoutCounter(withoutLabel(logged));
  const bare = log
    .map(({ text }) => text)
    .join('\n')
    .replace(COMMENT, blank)
    .split('\n');
  const [spansOf, isLogged] = [spansOfLog(file), log.some(({ prefix }) => prefix !== '')];
  const sections: { name: string; line: number; lines: TableLine[] }[] = [
    { name: 'the start', line: 1, lines: [] },
  ];
  for (const line of log) {
    const text = bare[line.number - 1] ?? '';
    const [, vendors, name = vendors] = SECTION.exec(text) ?? [];
    if (name) sections.push({ name: name.trim(), line: line.number, lines: [] });
    else sections.at(-1)?.lines.push(...parseLine(text, spansOf(line)));
  }
  const parts = sections
    .map((section) => ({ ...section, rows: withoutTalk(section.lines, isLogged) }))
    .filter(({ rows }) => rows.some(({ words }) => words.length > 0));
  const tables = parts.map(
    ({ name, line, rows }): Table => ({ name, file: file.name, line, read: () => readLines(rows, chip) }),
  );

  const assumptions = (writes: readonly TableWrite[]): string[] => {
    const used = new Set(writes.map(({ line }) => line));
    const read = parts.filter(({ rows }) => rows.some(({ at }) => used.has(at.line)));
    const rows = new Set(read.flatMap((part) => part.rows));
    const other = [...rows].find(
      ({ words, at }) =>
        words.length > 2 && !used.has(at.line) && !isSensorAddress(Number.parseInt(words[0]?.text ?? '', 16)),
    );
    const firstRow = writes[0]?.line ?? 0;
    const talk = read
      .flatMap(({ lines }) => lines)
      .filter((line) => !rows.has(line) && (isLogged || line.at.line > firstRow))
      .flatMap(({ at }) => log[at.line - 1] ?? []);
    return [
      ...(other ? [otherDevice(other.at, other.words[0]?.text ?? '')] : []),
      ...sentence(
        file.name,
        describeLeftOut(
          log.filter(({ number }) => used.has(number)),
          talk,
        ),
      ),
    ];
  };
  return { tables, sequence: () => sequenceOfOnly(tables), assumptions };
}
