/** Rows of a memory display: an address, then words, halfwords or bytes. gdb, U-Boot, OpenOCD, J-Link and Zephyr. */
import { NotUnderstood } from './recording.js';

const ROW_START =
  /(?<![\w.:])(?:0x)?([0-9a-f]{8}|0{8}[0-9a-f]{8}|(?<=0x)[0-9a-f]{1,4})\]?(?:\s{0,8}(?:<[^<>]{0,200}>|\(\w{1,40}\)))?(?:\s{0,40}[:=]|(?=\s))/gi;
const NUMBER = /^(0x)?([0-9a-f]+),?$/i;

export interface Row {
  readonly address: number;
  /** What follows the address. */
  readonly rest: string;
  /** A colon or an equals sign follows the address, so this is meant as a row whatever comes next. */
  readonly marked: boolean;
}

/** Every place in a line where a row could begin. */
export function* possibleRows(text: string): Generator<Row> {
  for (const match of text.matchAll(ROW_START)) {
    const rest = text.slice(match.index + match[0].length);
    yield { address: Number.parseInt(match[1] ?? '', 16), rest, marked: /[:=]$/.test(match[0]) };
  }
}

/** Whether text could be the column that shows these bytes as characters. */
function isTextColumn(text: string, bytes: readonly number[]): boolean {
  const plain = (characters: string): string => characters.replace(/\s/g, '').toLowerCase();
  const shown = bytes.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : '.'));
  return bytes.length > 0 && plain(text) === plain(shown.join(''));
}

/** The little-endian words of a row; none if no number follows the address. */
export function wordsOf({ rest }: Row): number[] {
  const tokens = rest
    .trim()
    .replace(/(?<=0x[0-9a-f]{4})_/gi, '')
    .split(/\s+/, 1025);
  const digitsOf = (index: number): number => NUMBER.exec(tokens[index] ?? '')?.[2]?.length ?? 0;
  const narrow =
    [2, 4].includes(digitsOf(0)) && [1, 8 / digitsOf(0) - 1].every((i) => digitsOf(i) === digitsOf(0));
  const digits = narrow || digitsOf(0) === 16 ? digitsOf(0) : 8;

  const bytes: number[] = [];
  for (const [index, token] of tokens.entries()) {
    if (bytes.length <= 64 && isTextColumn(tokens.slice(index, index + 64).join(''), bytes)) break;
    const [, prefix, number = ''] = NUMBER.exec(token) ?? [];
    if (number.length === digits || (prefix && digits === 8 && number.length < 8)) {
      bytes.push(
        ...(number.padStart(digits, '0').match(/../g) ?? [])
          .map((pair) => Number.parseInt(pair, 16))
          .reverse(),
      );
    } else if (/^\d/.test(token) || NUMBER.test(tokens[index + 1] ?? '')) {
      if (token.startsWith('|')) break;
      throw new NotUnderstood(`"${token.slice(0, 40)}" is not a hex value of ${digits} digits`);
    } else {
      break;
    }
  }
  if (bytes.length % 4 !== 0) throw new NotUnderstood('it ends in the middle of a register');
  const memory = new DataView(Uint8Array.from(bytes).buffer);
  return Array.from({ length: bytes.length / 4 }, (_, index) => memory.getUint32(4 * index, true));
}
