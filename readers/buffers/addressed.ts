/** Rows that begin with an address, an offset or their own number. */
import { BadRow } from '../rows/row.js';
import { type Cells, RowReader } from '../rows/row-reader.js';
import { assemble, commonest, type Dump, type Piece, type TextLine } from './dump.js';
import { describeNotation, isNumber, notationOf, rowBytes, wordsIn } from './numbers.js';

const HEAD =
  /^(0x)?([0-9a-f]{1,16})h?(?:\s*<[^<>]{0,200}>)?(\s*[:=]|\s\|?)(?!\w\w:)\s*(-?(?:0x)?[0-9a-f].*)$/i;
/** Such as `buf[12] = 0x9c4f`, whose index is its head. */
const ELEMENT = /^\w{1,40}\[\s*(\d+)\]/;
const ROW_NAME = /^(?:row|line)\s?/i;
const LEAST_UNMARKED_DIGITS = 4;
const TRIAL_ROWS = 64;

interface HeadedLine extends TextLine {
  readonly head: string;
  readonly prefixed: boolean;
  /** `:`, `=`, or nothing. */
  readonly mark: string;
  readonly rest: string;
}

function headed(line: TextLine): HeadedLine[] {
  if (line.isMessage) return [];
  const [, prefix, head, mark = '', rest = ''] =
    HEAD.exec(line.text.replace(ELEMENT, '$1').replace(ROW_NAME, '')) ?? [];
  if (head === undefined) return [];
  const row = { ...line, head, prefixed: prefix !== undefined, mark: mark.replace(/[\s|]/g, ''), rest };
  return row.mark || head.length >= LEAST_UNMARKED_DIGITS ? [row] : [];
}

/** How the heads count: their radix, and the usual step from one row to the next. */
function numbering(rows: readonly HeadedLine[]): { radix: number; step: number; share: number } {
  const trial = rows.slice(0, 16 * TRIAL_ROWS);
  const digits = trial.map(({ head }) => head).join('');
  const withoutLetters = /[89]/.test(digits) ? [16, 10] : [16, 10, 8];
  const radixes = /[a-f]/i.test(digits) || trial[0]?.prefixed ? [16] : withoutLetters;
  const ways = radixes.map((radix) => {
    const steps = trial.flatMap(({ head, number }, index) => {
      const previous = trial[index - 1];
      return previous?.number === number - 1
        ? [Number.parseInt(head, radix) - Number.parseInt(previous.head, radix)]
        : [];
    });
    const step = commonest(steps) ?? 0;
    return { radix, step, share: steps.filter((one) => one === step).length / Math.max(steps.length, 1) };
  });
  // od, the one tool that counts in octal, prints seven digits and no colon.
  const isOd = trial[0]?.head.length === 7 && !trial[0].mark;
  const best = ways.reduce((a, b) => (b.share > a.share ? b : a));
  return (isOd && ways.find(({ radix, step }) => radix === 8 && step === 16)) || best;
}

function toolOf({ head, prefixed, mark }: HeadedLine, cells: Cells, reader: RowReader): string {
  const unit = reader.unitOf(cells);
  const order = reader.orderOf(cells) === 'little' ? 'little-endian' : 'as printed';
  const width = unit === 1 ? 'bytes' : `${8 * unit}-bit words, ${order}`;
  if (reader.isDecimal(cells)) return `gdb's x/ in decimal ${width}`;
  if (prefixed && mark === ':') return `${cells.prefixed ? "gdb's x/" : "OpenOCD's md"} in ${width}`;
  if (mark === '=') return `J-Link's mem in ${width}`;
  if (mark && cells.hasColumn && unit > 1)
    return order === 'as printed' ? 'xxd' : `U-Boot's md or xxd -e in ${width}`;
  if (!mark && head.length === 8 && cells.hasColumn && unit === 1) return 'hexdump -C';
  return `${!mark && head.length <= 7 ? 'hexdump or od' : 'rows with addresses'} in ${width}`;
}

function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof BadRow) return undefined;
    throw error;
  }
}

interface Contents {
  readonly form: string;
  /** For each row. Undefined for a damaged one. */
  readonly bytes: readonly (Uint8Array | undefined)[];
  readonly pairsOpen: boolean;
}

/** As a debugger or a dump tool prints them. */
function displayed(
  lines: readonly TextLine[],
  rows: readonly HeadedLine[],
  radix: number,
): Contents | undefined {
  const reader = new RowReader();
  const taken: (Cells | undefined)[] = [];
  for (const { number, text } of lines) {
    const row = rows[taken.length];
    if (row?.number === number) {
      const { head, rest, mark, prefixed } = row;
      taken.push(
        attempt(() =>
          reader.take({
            address: Number.parseInt(head, radix),
            rest,
            marked: mark !== '',
            hasColon: mark === ':',
            prefixed,
          }),
        ),
      );
      if (taken.length === TRIAL_ROWS && taken.filter(Boolean).length < 0.8 * TRIAL_ROWS) return undefined;
    } else if (/^[0-9a-f]{6,16}$/i.test(text)) reader.endAt(Number.parseInt(text, radix));
    else reader.noteLine(text);
  }
  const sound = taken.findIndex(Boolean);
  const [row, cells] = [rows[sound], taken[sound]];
  if (!row || !cells || taken.filter(Boolean).length < 0.8 * taken.length) return undefined;
  return {
    form: toolOf(row, cells, reader),
    bytes: taken.map((one) => one && attempt(() => reader.bytesOf(one))),
    pairsOpen: reader.provenOrderOf(cells) === undefined,
  };
}

/** As somebody's own loop prints them. */
function printed(rows: readonly HeadedLine[]): Contents {
  const words = rows.map(({ rest }) => wordsIn(rest));
  const notation = notationOf(words.filter((row) => row.every(isNumber)));
  return {
    form: `numbered rows of ${describeNotation(notation)}`,
    bytes: words.map((row) => rowBytes(row, notation)),
    pairsOpen: notation.kind === 'unbroken',
  };
}

export function readAddressed(lines: readonly TextLine[]): Dump | undefined {
  const candidates = lines.flatMap(headed);
  const mark = commonest(candidates.map((row) => row.mark));
  const rows = candidates.filter((row) => row.mark === mark);
  const [first] = rows;
  const numeric = lines.filter(({ text }) => /^(?:0x)?[0-9a-f]{2}.{6}/i.test(text));
  if (!first || rows.length < numeric.length / 2) return undefined;
  const { radix, step, share } = numbering(rows);
  // Without a colon, the first cell of a row of words looks like an address until it fails to count.
  const standsOut =
    first.head.length >= 6 && first.head.length > (/^(?:0x)?(\w*)/.exec(first.rest)?.[1]?.length ?? 0);
  if (!mark && !standsOut && !(step > 0 && share > 0.9)) return undefined;
  if (/^[0-7]{6} [0-7]{6}\b/.test(first.rest))
    throw new BadRow("it is od's output in octal; run od -A x -t x1, or xxd");

  const shown = ELEMENT.test(first.text) ? undefined : displayed(lines, rows, radix);
  const { form, bytes, pairsOpen } = shown ?? printed(rows);
  const length = commonest(bytes.map((row) => row?.length ?? 0)) ?? 0;
  // Heads may count words or rows.
  const scale = step > 0 && length > step && length % step === 0 ? length / step : 1;
  if (!mark && !standsOut && step * scale !== length) return undefined;
  const pieces = rows.flatMap(({ number: line, head }, index): Piece[] => {
    const row = bytes[index];
    return row ? [{ line, address: scale * Number.parseInt(head, radix), bytes: row }] : [];
  });
  const dump = assemble(
    form,
    pieces,
    rows.filter((_, index) => !bytes[index]).map(({ number }) => number),
  );
  return dump && { ...dump, pairsOpen };
}
