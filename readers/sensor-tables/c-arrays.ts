/** The rows of an array in C. */
import type { CVariable, Value } from '../c/values.js';
import type { Place } from '../source-file.js';
import { type Cell, flatRows, type Row } from './rows.js';
import type { Addressing } from './table.js';

const MOST_ENTRIES = 65_536;
const TABLE_NAME = /reg|init|cfg|conf|setting|setup|tbl|table|seq|ov\d|cam|sensor/i;

export function cellOf(value: Value, member?: string): Cell {
  const why =
    value.kind === 'unknown'
      ? value.why + (value.needs.length > 0 ? `; give the header, or -D ${value.needs[0]}=VALUE` : '')
      : 'it is not a number';
  const isNumber = value.kind === 'integer';
  return {
    number: isNumber ? Number(value.value) : undefined,
    why: isNumber ? undefined : why,
    text: value.at?.text ?? '',
    at: value.at?.editable ? value.at : undefined,
    member,
  };
}

const entriesOf = (value: Value): Value[] =>
  value.kind === 'aggregate'
    ? [...value.members].sort(([a], [b]) => Number(a) - Number(b)).map(([, entry]) => entry)
    : [];

export function rowsOf(variable: CVariable, chip: Addressing | undefined): Row[] {
  const place: Place = variable.at ?? { file: '', line: 0 };
  const entries = entriesOf(variable.value);
  if (!entries.some(({ kind }) => kind === 'aggregate'))
    return flatRows(
      entries.map((entry) => cellOf(entry)),
      place,
      chip,
    );
  return entries.map((entry) => {
    const { file, line } = entry.at ?? place;
    const members = entry.kind === 'aggregate' ? [...entry.members] : [[0, entry] as const];
    const cells = members.map(([key, value]) => cellOf(value, typeof key === 'string' ? key : undefined));
    return {
      file,
      line,
      cells,
      whole: entry.at?.editable && entry.at.text.startsWith('{') ? entry.at : undefined,
    };
  });
}

/** Whether an array could be a table at all, and whether anything says that it is one. */
export function likelihoodOf(variable: CVariable): 'no' | 'possible' | 'likely' {
  const { type, name, typeName } = variable;
  if (
    type.kind !== 'array' ||
    variable.initialiserTokens === 0 ||
    variable.initialiserTokens > 8 * MOST_ENTRIES
  )
    return 'no';
  const isFlat = type.of.kind === 'integer';
  if (isFlat && !TABLE_NAME.test(name) && variable.initialiserTokens > MOST_ENTRIES / 16) return 'no';
  const entries = entriesOf(variable.value);
  const rows = entries.map((entry) => (entry.kind === 'aggregate' ? [...entry.members.values()] : [entry]));
  const cells = rows.flat();
  const isPlain = (cell: Value): boolean =>
    cell.kind === 'unknown' || (cell.kind === 'integer' && cell.value >= 0 && cell.value <= 0xffff);
  if (cells.length < 2 || cells.filter(isPlain).length < 0.9 * cells.length) return 'no';
  const isFlatList = entries.every(({ kind }) => kind !== 'aggregate');
  if (!isFlatList && !rows.some(({ length }) => length >= 2 && length <= 5)) return 'no';
  const values = isFlatList
    ? cells.filter((_, index) => index % 2 === 1)
    : rows.flatMap((row) => (row.length === 2 ? row.slice(1) : []));
  if (values.filter((cell) => cell.kind === 'integer' && cell.value > 0xff).length > values.length / 2)
    return 'no';
  if (/gamma|matrix|lut|font|palette|firmware|_fw|coef|resolution/i.test(name) && !/reg/i.test(typeName))
    return 'possible';
  return !isFlatList || TABLE_NAME.test(name) ? 'likely' : 'possible';
}
