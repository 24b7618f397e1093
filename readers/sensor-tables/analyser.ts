/** What a logic analyser decoded from the I²C bus: the exports of Saleae, Kingst, Total Phase, sigrok and DSView. */

import type { Place } from '../../base/place.js';
import type { LogLine } from '../lines.js';
import { isSensorAddress, registerBytesAt } from './rows.js';
import { type Addressing, badRow, type TableWrite } from './table.js';

interface Byte {
  /** As it was exported. */
  readonly text: string;
  readonly line: number;
  isRefused?: boolean;
}

interface Packet {
  readonly address: Byte;
  readonly isRead: boolean;
  readonly data: Byte[];
}

export interface AnalyserCapture {
  readonly packets: readonly Packet[];
  /** Its numbers are hex even without `0x`. */
  readonly isHex: boolean;
}

type AnalyserLine = Pick<LogLine, 'number' | 'text'>;

const BYTE = 0xff;
const MOST_TITLE_LINES = 32;
const REFUSED = /\bNAC?K\b|missing ack/i;
const COLUMNS = {
  packet: /^packet ?id$/i,
  type: /^type$/i,
  address: /^addr(?:ess)?$/i,
  data: /^data$/i,
  direction: /^(?:read\/write|r\/w|read|record)$/i,
  answer: /^ack(?:\/nac?k)?$/i,
} as const;

type AnalyserColumn = keyof typeof COLUMNS;

const cellsOf = (line: string, delimiter: string): string[] =>
  Array.from(
    line.matchAll(new RegExp(`(?:^|${delimiter}) *(?:"([^"]*)"|([^${delimiter}]*))`, 'g')),
    (match) => (match[1] ?? match[2] ?? '').trim(),
  );

/** A line's cell under each heading, if `heading` is that of an export. */
function columnsUnder(
  heading: string,
): ((line: string) => Record<AnalyserColumn, string | undefined>) | undefined {
  const delimiter = [',', ';', '\t'].find((mark) => heading.includes(mark));
  if (!delimiter) return undefined;
  const names = cellsOf(heading, delimiter);
  const places = Object.entries(COLUMNS).map(([column, name]) => ({
    column,
    at: names.findIndex((one) => name.test(one)),
  }));
  const has = (wanted: AnalyserColumn): boolean =>
    places.some(({ column, at }) => column === wanted && at >= 0);
  // A table of registers may have an address and data too.
  if (!has('address') || !has('data') || !(has('packet') || has('answer') || names.includes('Record')))
    return undefined;
  return (line) => {
    const cells = cellsOf(line, delimiter);
    return Object.fromEntries(places.map(({ column, at }) => [column, cells[at]])) as Record<
      AnalyserColumn,
      string | undefined
    >;
  };
}

/** A table whose rows are bytes with their packet's number, events such as `start` and `data`, or whole packets. */
function readColumns(lines: readonly AnalyserLine[]): AnalyserCapture | undefined {
  const headed = lines.slice(0, MOST_TITLE_LINES).findIndex(({ text }) => columnsUnder(text));
  const cellsIn = columnsUnder(lines[headed]?.text ?? '');
  if (!cellsIn) return undefined;
  const packets: Packet[] = [];
  let open: string | undefined;
  let isHex = false;
  for (const { number: line, text } of lines.slice(headed + 1)) {
    const { packet, type, address, data = '', direction = '', answer = '' } = cellsIn(text);
    const isRead = /read|^r$|^true$/i.test(direction);
    const isRefused = REFUSED.test(answer) || /^false$/i.test(answer);
    const isWhole = packet === undefined && type === undefined;
    const key = `${packet} ${address} ${isRead}`;
    if (
      address &&
      /\d/.test(text) &&
      !COLUMNS.address.test(address) &&
      (type !== undefined || isWhole || key !== open || !data)
    )
      packets.push({ address: { text: address, line, isRefused: isRefused && !data }, isRead, data: [] });
    open = data ? key : undefined;
    if (!data || COLUMNS.data.test(data) || !(address || type)) continue;
    isHex ||= isWhole;
    for (const byte of isWhole ? data.split(/[\s*]+/).filter(Boolean) : [data])
      packets.at(-1)?.data.push({ text: byte, line, isRefused });
  }
  return { packets, isHex };
}

const ADDRESS_EVENT =
  /\b(?:Address (?<long>read|write)|A(?<short>[RW])): ?(?<byte>\w+)|\bSetup (?<setup>Read|Write) to \[(?<value>[^\]]+)\]/i;
const DATA_EVENT =
  /\b(?:Data (?:read|write)|D[RW]): ?(\w+)|(?:^|[,;\t])"?([^,;\t"]+?) \+ (?:N?AC?K|Missing)/i;

/** A line for each event, in words. */
function readEvents(lines: readonly AnalyserLine[]): AnalyserCapture | undefined {
  const packets: Packet[] = [];
  let isHex = false;
  for (const { number: line, text } of lines) {
    const { long, short, setup, byte, value } = ADDRESS_EVENT.exec(text)?.groups ?? {};
    const [address, last] = [byte ?? value, packets.at(-1)];
    const [, bare, data = bare] = (last && DATA_EVENT.exec(text)) ?? [];
    isHex ||= byte !== undefined;
    if (address !== undefined)
      packets.push({
        address: { text: address, line },
        isRead: /^r/i.test(long ?? short ?? setup ?? ''),
        data: [],
      });
    else if (data !== undefined) last?.data.push({ text: data, line });
    const latest = packets.at(-1)?.data.at(-1) ?? packets.at(-1)?.address;
    if (latest && REFUSED.test(text)) latest.isRefused = true;
  }
  return packets.length > 0 ? { packets, isHex } : undefined;
}

/** Undefined for any other text. */
export function readCapture(log: readonly LogLine[]): AnalyserCapture | undefined {
  // The time that begins a row is a column of the export. Only a prefix that the heading has too is a logger's.
  const logger = log.slice(0, MOST_TITLE_LINES).find(({ text }) => columnsUnder(text))?.prefix.length ?? 0;
  const whole = log.map(({ number, prefix, text }) => ({ number, text: (prefix + text).slice(logger) }));
  return readColumns(whole) ?? readEvents(whole);
}

/** Saleae shows a byte as `0x42`, `66`, `0b 0100 0010` or `B (0x42)`, as the user has chosen. */
function numberOf({ text, line }: Byte, file: string, isHex: boolean): number {
  const plain = (/\((0x[0-9a-f]+)\)/i.exec(text)?.[1] ?? text).replace(/\s/g, '');
  const value = isHex && /^[0-9a-f]{1,2}$/i.test(plain) ? Number.parseInt(plain, 16) : Number(plain);
  if (plain !== '' && Number.isInteger(value) && value >= 0 && value <= BYTE) return value;
  throw badRow(
    { file, line },
    `"${text.slice(0, 20)}" is not a byte; export the capture with its numbers in hex`,
  );
}

export interface CapturedWrites {
  readonly writes: TableWrite[];
  /** The addresses of packets that were left out, as nothing answered them. */
  readonly unanswered: readonly Place[];
}

export function writesOfCapture(
  { packets, isHex }: AnalyserCapture,
  file: string,
  chip: Addressing | undefined,
): CapturedWrites {
  const written = packets.filter(({ isRead }) => !isRead);
  const texts = written.flatMap(({ address, data }) => [address, ...data].map(({ text }) => text));
  const isBareHex =
    isHex ||
    texts.some((text) => /^(?:0\w|\d[a-f]|[a-f][\da-f])$/i.test(text)) ||
    (!texts.some((text) => /^(?:\d|\d{3})$/.test(text)) &&
      !written.some(({ address }) => isSensorAddress(Number(address.text))));
  // SCCB lets a sensor leave the ninth bit alone, so a refusal counts only on a bus that shows answers.
  const hasAnswers = written.some(({ address }) => !address.isRefused);
  const isLost = ({ address, data }: Packet): boolean =>
    address.isRefused === true && (hasAnswers || data.length === 0);
  const writes = written
    .filter((packet) => !isLost(packet))
    .flatMap(({ address, data }) => {
      const device = numberOf(address, file, isBareHex);
      const width = registerBytesAt(device) ?? chip?.registerBytes ?? 1;
      const first = data
        .slice(0, width)
        .reduce((high, byte) => 256 * high + numberOf(byte, file, isBareHex), 0);
      return data.slice(width).map(
        (byte, index): TableWrite => ({
          register: first + index,
          value: numberOf(byte, file, isBareHex),
          device,
          file,
          line: byte.line,
        }),
      );
    });
  const lost = written.filter(isLost);
  const [silent] = lost;
  if (writes.length === 0 && silent)
    throw badRow(
      { file, line: silent.address.line },
      `nothing acknowledges the address ${silent.address.text}, so no write reaches the sensor; check its address, its XCLK, and its reset and power-down pins`,
    );
  return { writes, unanswered: lost.map(({ address }) => ({ file, line: address.line })) };
}
