/** A buffer as it was read from a file, and the means to put one together from rows. */
import { concatBytes } from '../../base/bytes.js';

/** Bytes that the text should have held. They read as 0. */
export interface Loss {
  /** Of the damaged row, or of the one after the gap. */
  readonly line: number;
  readonly offset: number;
  readonly length: number;
  readonly why: 'missing' | 'damaged';
}

export interface Dump {
  /** In words, such as "xxd". */
  readonly form: string;
  readonly bytes: Uint8Array;
  /** Of the first byte on the board, where the text gives it. */
  readonly address?: number | undefined;
  /** The bytes in each row of the text, which may be a line of the picture. */
  readonly rowBytes?: number | undefined;
  /** The text does not say which byte of each pair lies first in memory. They are kept as printed. */
  readonly pairsOpen?: boolean | undefined;
  /** The lines of the text that the bytes come from, in order. Absent where that is all of them. */
  readonly lines?: readonly number[] | undefined;
  /** What a logger added, in words. */
  readonly leftOut?: string | undefined;
  readonly losses: readonly Loss[];
  readonly remarks: readonly string[];
}

/** A line of the file, without what a logger put before it. */
export interface TextLine {
  readonly number: number;
  readonly text: string;
  /** It is some other message of the firmware's, whatever numbers it has. */
  readonly isMessage?: boolean;
}

/** The bytes of one row. Their address is an offset in a text that has none. */
export interface Piece {
  readonly line: number;
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** The value that weighs most. */
export function commonest<Value>(
  values: Iterable<Value>,
  weight = (_: Value): number => 1,
): Value | undefined {
  const totals = new Map<Value, number>();
  for (const value of values) totals.set(value, (totals.get(value) ?? 0) + weight(value));
  let best: Value | undefined;
  let most = 0;
  for (const [value, total] of totals) if (total > most) [best, most] = [value, total];
  return best;
}

const LEAST_JUMP = 4096;
const endOf = ({ address, bytes }: Piece): number => address + bytes.length;

/** A log may hold several dumps. One ends where addresses go back, or leap further than it is long. */
function dumpsIn(pieces: readonly Piece[]): Piece[][] {
  const dumps: Piece[][] = [];
  let current: Piece[] = [];
  let held = 0;
  for (const [index, piece] of pieces.entries()) {
    const [last, next] = [current.at(-1), pieces[index + 1]];
    const continues = (other: Piece): boolean =>
      last !== undefined &&
      other.address >= last.address &&
      other.address - endOf(last) <= Math.max(LEAST_JUMP, held);
    const isInTurn = continues(piece) && !(next && next.address < piece.address && continues(next));
    // One row with a damaged address is left out, and shows as a gap.
    if (!isInTurn && next && continues(next) && next.address !== endOf(piece)) continue;
    if (!isInTurn) {
      [current, held] = [[], 0];
      dumps.push(current);
    }
    current.push(piece);
    held += piece.bytes.length;
  }
  return dumps;
}

const bytesIn = (pieces: readonly Piece[]): number =>
  pieces.reduce((sum, { bytes }) => sum + bytes.length, 0);

/** Puts rows at their addresses. `damaged` are the lines that could not be read, in order. */
export function assemble(
  form: string,
  pieces: readonly Piece[],
  damaged: readonly number[],
): Dump | undefined {
  const dumps = dumpsIn(pieces);
  const most = dumps.reduce((largest, dump) => Math.max(largest, bytesIn(dump)), 0);
  const rows = dumps.findLast((dump) => bytesIn(dump) === most) ?? [];
  const [first] = rows;
  if (!first || most === 0) return undefined;

  const parts: Uint8Array[] = [];
  const losses: Loss[] = [];
  let [end, lastLine, nextDamaged] = [first.address, first.line, 0];
  for (const piece of rows) {
    while ((damaged[nextDamaged] ?? piece.line) < lastLine) nextDamaged++;
    const line = Math.min(damaged[nextDamaged] ?? piece.line, piece.line);
    const length = piece.address - end;
    if (length > 0) {
      losses.push({
        line,
        offset: end - first.address,
        length,
        why: line < piece.line ? 'damaged' : 'missing',
      });
      parts.push(new Uint8Array(length));
    }
    parts.push(piece.bytes.subarray(Math.max(0, -length)));
    [end, lastLine] = [Math.max(end, endOf(piece)), piece.line];
  }
  const rowBytes = commonest(rows.map(({ bytes }) => bytes.length));
  const before = damaged.filter((line) => line === first.line - 1 || line === lastLine + 1);
  return {
    form,
    bytes: concatBytes(parts),
    address: first.address,
    rowBytes,
    lines: rows.map(({ line }) => line),
    losses,
    remarks: [
      ...(dumps.length > 1
        ? [
            `the text holds ${dumps.length} dumps; the last of the longest was read, lines ${first.line} to ${lastLine}`,
          ]
        : []),
      ...before.map((line) => `line ${line} looks like a damaged row of the dump, and was left out`),
    ],
  };
}
