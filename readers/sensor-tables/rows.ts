/** From rows of numbers to writes: which column is what, and which rows are ends and delays. */
import { hex } from '../../base/notation.js';
import type { Place, Span } from '../../base/place.js';
import { SENSOR_CHIPS } from '../../sensors/chips/catalogue.js';
import { type Addressing, badRow, type TableWrite } from './table.js';

export interface Cell {
  /** Undefined if it cannot be worked out, and then there is a `why`. */
  readonly number: number | undefined;
  readonly why?: string | undefined;
  /** As written. */
  readonly text: string;
  readonly at?: Span | undefined;
  /** Where it has no span of its own. */
  readonly line?: number | undefined;
  /** The member of a structure that it is. */
  readonly member?: string | undefined;
}

export interface Row extends Place {
  readonly cells: readonly Cell[];
  readonly whole?: Span | undefined;
}

type Column = 'device' | 'high' | 'register' | 'value' | 'mask' | 'delay' | 'other';

const BYTE = 0xff;
const WORD = 0xffff;
/** No sensor has registers from here up, so tables use them as marks. Autofocus firmware lies below. */
const FIRST_MARK = 0xa000;
const DELAY_NAME = /delay|dly|wait|sleep|pause/i;
const END_NAME = /(?:^|_)(?:end|tail|term|eof|eot|null|last)|end(?:marker|_?of)/i;

const COLUMN_NAMES: readonly (readonly [name: RegExp, column: Column])[] = [
  [/mask|msk/i, 'mask'],
  [/delay|wait|sleep|(?:^|_)ms$/i, 'delay'],
  [/slave|dev|i2c|chip/i, 'device'],
  [/len|size|width|type|flag|cmd|^op/i, 'other'],
  [/val|dat/i, 'value'],
  [/(?:_h|hi|high|msb)$/i, 'high'],
  [/reg|addr|adr|offset|index|(?:lo|low|lsb)$/i, 'register'],
];

/** The width of the registers' numbers in the sensors at an address of seven bits, or of eight. */
export const registerBytesAt = (device: number | undefined): 1 | 2 | undefined =>
  SENSOR_CHIPS.find(({ address }) => device === address || device === 2 * address)?.registerBytes;

export const isSensorAddress = (device: number | undefined): boolean => registerBytesAt(device) !== undefined;

function columnsByName(rows: readonly Row[]): Column[][] | undefined {
  const named = rows.map(({ cells }) =>
    cells.map(
      ({ member }) => member && (COLUMN_NAMES.find(([pattern]) => pattern.test(member))?.[1] ?? 'other'),
    ),
  );
  const counts = (column: Column): number[] =>
    named.map((row) => row.filter((found) => found === column).length);
  const isClear = (['register', 'value'] as const).every((column) => Math.max(...counts(column)) === 1);
  return isClear && !named.flat().includes(undefined) ? (named as Column[][]) : undefined;
}

function columnsByNumber(rows: readonly Row[], chip: Addressing | undefined): Column[] {
  const widest = rows.reduce((a, b) => (b.cells.length > a.cells.length ? b : a));
  const count = widest.cells.length;
  if (count <= 2) return ['register', 'value'];
  const body = rows.length > 1 ? rows.slice(0, -1) : rows;
  const column = (index: number): number[] => body.flatMap(({ cells }) => cells[index]?.number ?? []);
  const areBytes = (index: number): boolean => column(index).every((number) => number <= BYTE);
  const [first] = column(0);
  const isDevice = isSensorAddress(first) && column(0).every((number) => number === first);
  if (count === 3 && isDevice && (!areBytes(1) || chip?.registerBytes !== 2))
    return ['device', 'register', 'value'];
  if (
    count === 3 &&
    areBytes(0) &&
    areBytes(1) &&
    (chip?.registerBytes === 2 ||
      (!chip && column(0).every((number) => number >= 0x30)) ||
      column(0).every((number) => number >= 0x30 && number < 0x70))
  )
    return ['high', 'register', 'value'];
  if (count === 3 && column(2).every((number) => number === 0 || number === BYTE))
    return ['register', 'value', 'other'];
  if (count === 4)
    return isDevice && areBytes(1) && chip?.registerBytes === 2 && first !== chip.address
      ? ['device', 'high', 'register', 'value']
      : ['register', 'value', 'mask', 'delay'];
  throw badRow(
    widest,
    `it is not clear what the ${count} numbers of a row are; give the declaration of its structure too`,
  );
}

interface Parts extends Partial<Record<Column, Cell>> {
  readonly row: Row;
}

function registerOf({ high, register }: Parts): number | undefined {
  const low = register ? register.number : 0;
  if (!high) return low;
  return high.number === undefined || low === undefined ? undefined : high.number * 256 + low;
}

/** 0xff is a register only on a sensor with banks, and 0 only on one with addresses of a byte. */
function markOf(parts: Parts, isWide: boolean, hasBanks: boolean): 'end' | 'delay' | 'either' | undefined {
  const [register, value] = [registerOf(parts), parts.value ? parts.value.number : 0];
  const name = (parts.high ?? parts.register)?.text ?? '';
  const isUnused =
    register === undefined ||
    register >= FIRST_MARK ||
    (isWide ? register === 0 || register === BYTE : register >= 0xf0);
  if (isUnused && DELAY_NAME.test(name)) return 'delay';
  if (isUnused && END_NAME.test(name)) return 'end';
  if (register === undefined) return undefined;
  if (register === BYTE && value === BYTE) return 'end';
  if (
    register >= FIRST_MARK ||
    (isWide && register === 0) ||
    (register === BYTE && !hasBanks && (isWide || (value ?? 0) > 1))
  )
    return 'either';
  return undefined;
}

function numberIn(cell: Cell | undefined, most: number, what: string, row: Row): number | undefined {
  if (!cell) return undefined;
  if (cell.number === undefined) throw badRow(cell.at ?? row, `the ${what} cannot be read, as ${cell.why}`);
  if (cell.number < 0 || cell.number > most)
    throw badRow(cell.at ?? row, `the ${what} ${cell.text} does not fit ${most === BYTE ? 8 : 16} bits`);
  return cell.number;
}

export function writeOf(parts: Parts): TableWrite {
  const { row, high, register, value, mask, delay, device } = parts;
  if (!value && !register?.member) throw badRow(row, 'a row needs a register and a value');
  const spans = [high, register].flatMap((cell) => (cell ? [cell.at] : []));
  const copyable =
    row.whole && !mask?.number && spans.every((span) => span !== undefined)
      ? { whole: row.whole, register: spans, separator: ',' }
      : undefined;
  return {
    register:
      256 * (numberIn(high, BYTE, 'register', row) ?? 0) +
      (numberIn(register, high ? BYTE : WORD, 'register', row) ?? 0),
    value: numberIn(value, BYTE, 'value', row) ?? 0,
    ...(mask && mask.number !== 0 && { mask: numberIn(mask, BYTE, 'mask', row) }),
    ...(delay?.number && { delay: delay.number }),
    ...(device && { device: numberIn(device, BYTE, 'device address', row) }),
    file: row.file,
    line: value?.at?.file === row.file ? value.at.line : row.line,
    source: value?.at && { value: value.at, ...(copyable && { row: copyable }) },
  };
}

/** Other devices share the bus. If none is a sensor, the address is wrong, and that is for the sensor's rules to say. */
export function forTheSensor(writes: readonly TableWrite[]): TableWrite[] {
  const toSensor = writes.filter(({ device }) => device === undefined || isSensorAddress(device));
  return toSensor.length > 0 ? toSensor : [...writes];
}

export function addDelay(writes: TableWrite[], milliseconds: number): void {
  const last = writes.pop();
  if (last) writes.push({ ...last, delay: (last.delay ?? 0) + milliseconds });
}

export function writesOf(rows: readonly Row[], chip: Addressing | undefined): TableWrite[] {
  if (rows.length === 0) return [];
  const named = columnsByName(rows);
  const numbered = named ? [] : columnsByNumber(rows, chip);
  const table = rows.map(
    (row, index): Parts => ({
      ...Object.fromEntries(row.cells.map((cell, place) => [(named?.[index] ?? numbered)[place], cell])),
      row,
    }),
  );
  const isWide = table.some(
    (parts) => (registerOf(parts) ?? 0) > BYTE && (registerOf(parts) ?? 0) < FIRST_MARK,
  );
  const isZero = (parts: Parts | undefined): boolean =>
    parts !== undefined && registerOf(parts) === 0 && !parts.value?.number && !parts.value?.why;
  while (isZero(table.at(-1))) table.pop();

  const writes: TableWrite[] = [];
  for (const [index, parts] of table.entries()) {
    const mark = markOf(parts, isWide, chip?.bankSelect !== undefined);
    if (mark === 'end' || (mark === 'either' && index === table.length - 1)) break;
    if (mark) addDelay(writes, parts.value?.number ?? 0);
    else writes.push(writeOf(parts));
  }
  return writes;
}

/** `register, value, register, value`, or threes where a sensor's 16-bit addresses are split into bytes. */
export function flatRows(cells: readonly Cell[], table: Place, chip: Addressing | undefined): Row[] {
  const looksSplit =
    cells.length % 3 === 0 &&
    cells.every(
      ({ number = 0 }, index) => number <= BYTE && (index % 3 > 0 || number >= 0x30 || number === 0),
    );
  const width = looksSplit && (chip?.registerBytes === 2 || (!chip && cells.length % 2 === 1)) ? 3 : 2;
  const rows: Row[] = [];
  for (let index = 0; index < cells.length; index += width) {
    const row = cells.slice(index, index + width);
    const [first, last] = [row[0]?.at, row.at(-1)?.at];
    rows.push({
      file: first?.file ?? table.file,
      line: first?.line ?? row[0]?.line ?? table.line,
      cells: row,
      whole: first && last && { ...first, end: last.end },
    });
  }
  const odd = rows.at(-1);
  // A single number may close the list.
  if (odd?.cells.length !== 1) return rows;
  const { number, text } = odd.cells[0] as Cell;
  if (number === 0 || number === BYTE || number === WORD || END_NAME.test(text)) return rows.slice(0, -1);
  throw badRow(
    odd,
    `the list has an odd number of entries, so ${number === undefined ? text : hex(number, 2)} has no value`,
  );
}
