/** Tables as text: a write a line, the vendor's settings files, and logs of I²C commands and traffic. */
import { placeOf } from '../c/source.js';
import { ESCAPES } from '../lines.js';
import { linesOf, type SourceFile } from '../source-file.js';
import { addDelay, forTheSensor, isSensorAddress, registerBytesAt } from './rows.js';
import {
  type Addressing,
  badRow,
  sequenceOfOnly,
  type Table,
  type Tables,
  type TableWrite,
} from './table.js';
import { blank, COMMENT, type Line, parseLine, SECTION, type Word } from './text-lines.js';

const BYTE = 0xff;
const LONGEST_LINE = 32_768;
const DELAY_MARK = 0xffff;

/** Digits without 0x are hex, as the vendor has them, unless the file shows otherwise. */
function baseOfBare(lines: readonly Line[]): 10 | 16 | undefined {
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

function numbersOf({ at, words, transfer }: Line, bare: 10 | 16 | undefined): number[] {
  return words.map(({ text }) => {
    if (/^0x|h$/i.test(text) || /^\d$/.test(text) || transfer?.base === 'hex')
      return Number.parseInt(text, 16);
    if (transfer && /[a-f]/i.test(text)) throw badRow(at, `"${text}" is not a number; hex needs 0x`);
    const base = transfer ? (text.startsWith('0') ? 8 : 10) : bare;
    if (!base)
      throw badRow(at, `${text} may be decimal or hex; write 0x${text} or 0x${Number(text).toString(16)}`);
    return Number.parseInt(text, base);
  });
}

function writesOf(line: Line, bare: 10 | 16 | undefined, chip: Addressing | undefined): TableWrite[] {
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
    const word = words[start + width + index] as Word;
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
      source: {
        value: word.at,
        bare: !/^0x/i.test(word.text) && (transfer ? transfer.base === 'hex' : bare === 16),
        ...(values.length === 1 && { row }),
      },
    };
  });
}

/** SMBus sends the low byte of a word first. */
function splitWord({ words }: Line, numbers: readonly number[]): Word[] {
  const [last, word] = [words.at(-1) as Word, numbers.at(-1) ?? 0];
  return [
    ...words.slice(0, -1),
    ...[word % 256, Math.floor(word / 256)].map((byte) => ({ ...last, text: `0x${byte.toString(16)}` })),
  ];
}

function readLines(lines: readonly Line[], chip: Addressing | undefined): TableWrite[] {
  const [bare, isLog] = [
    baseOfBare(lines),
    lines.some(({ transfer, words }) => transfer && words.length > 0),
  ];
  const writes: TableWrite[] = [];
  for (const line of lines) {
    // A log has answers and other talk between its commands, and a table may have a title and a heading.
    if (isLog && !line.transfer && line.delay === undefined) continue;
    if (line.trouble && line.words.length === 0 && writes.length === 0) continue;
    if (line.trouble) throw badRow(line.at, line.trouble);
    if (line.delay !== undefined) addDelay(writes, line.delay);
    for (const write of line.words.length > 0 ? writesOf(line, bare, chip) : []) {
      if (write.register === DELAY_MARK) addDelay(writes, line === lines.at(-1) ? 0 : write.value);
      else writes.push(write);
    }
  }
  return isLog ? forTheSensor(writes) : writes;
}

export function readTextTables(file: SourceFile, chip: Addressing | undefined): Tables {
  const sections: { name: string; line: number; lines: Line[] }[] = [
    { name: 'the start', line: 1, lines: [] },
  ];
  const text = file.text.replace(ESCAPES, blank).replace(COMMENT, blank);
  for (const { text: written, ...span } of linesOf({ name: file.name, text })) {
    if (written.length > LONGEST_LINE) throw badRow(span, 'the line is too long for a row of a table');
    const [, vendors, name = vendors] = SECTION.exec(written) ?? [];
    if (name) sections.push({ name: name.trim(), line: span.line, lines: [] });
    else sections.at(-1)?.lines.push(...parseLine(written, span));
  }
  const tables = sections
    .filter(({ lines }) => lines.some(({ words }) => words.length > 0))
    .map(
      ({ name, line, lines }): Table => ({ name, file: file.name, line, read: () => readLines(lines, chip) }),
    );
  const assumptions = (writes: readonly TableWrite[]): string[] => {
    const used = new Set(writes.map(({ line }) => line));
    const other = sections
      .flatMap(({ lines }) => (lines.some(({ at }) => used.has(at.line)) ? lines : []))
      .find(
        ({ transfer, words, at }) =>
          transfer &&
          words.length > 2 &&
          !used.has(at.line) &&
          !isSensorAddress(Number.parseInt(words[0]?.text ?? '', 16)),
      );
    return other
      ? [
          `${placeOf(other.at)}: writes to ${other.words[0]?.text} are left out, as no sensor that is modelled has that address.`,
        ]
      : [];
  };
  return { tables, sequence: () => sequenceOfOnly(tables), assumptions };
}
