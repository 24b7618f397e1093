/** The arrays in C that are a sensor's tables, and their rows. */
import type { Place } from '../../base/place.js';
import { identifySensor } from '../../sensors/chips/identify.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import type { CProgram } from '../c/program.js';
import type { CodeSpan } from '../c/source.js';
import type { CVariable, Value } from '../c/values.js';
import { type Cell, flatRows, type Row, writesOf } from './rows.js';
import { type Addressing, type RowSource, type Table, writesIfReadable } from './table.js';

const MOST_ENTRIES = 65_536;
/** A longer flat list is a picture, a font or firmware. */
const MOST_FLAT_TOKENS = 4096;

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

function rowsOf(variable: CVariable, chip: Addressing | undefined): Row[] {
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

/** Whether an array has the shape of a table: rows of a few numbers, or a flat list of them. */
function shapeOf({
  type,
  value,
  initialiserTokens,
}: Pick<CVariable, 'type' | 'value' | 'initialiserTokens'>): 'rows' | 'flat' | undefined {
  const entries = entriesOf(value);
  const isFlat = entries.every(({ kind }) => kind !== 'aggregate');
  const rows = entries.map((entry) => (entry.kind === 'aggregate' ? [...entry.members.values()] : [entry]));
  const cells = rows.flat();
  const isPlain = (cell: Value): boolean =>
    cell.kind === 'unknown' || (cell.kind === 'integer' && cell.value >= 0 && cell.value <= 0xffff);
  if (
    type.kind !== 'array' ||
    initialiserTokens === 0 ||
    cells.length < 2 ||
    cells.filter(isPlain).length < 0.9 * cells.length
  )
    return undefined;
  if (!isFlat && !rows.some(({ length }) => length >= 2 && length <= 5)) return undefined;
  const values = isFlat
    ? cells.filter((_, index) => index % 2 === 1)
    : rows.flatMap((row) => (row.length === 2 ? row.slice(1) : []));
  if (values.filter((cell) => cell.kind === 'integer' && cell.value > 0xff).length > values.length / 2)
    return undefined;
  return isFlat ? 'flat' : 'rows';
}

function isWorthReading({ type, initialiserTokens }: CVariable): boolean {
  if (type.kind !== 'array' || initialiserTokens === 0) return false;
  return initialiserTokens <= (type.of.kind === 'integer' ? MOST_FLAT_TOKENS : 8 * MOST_ENTRIES);
}

export class ArrayTables {
  private readonly tables = new Map<CVariable, Table>();
  private readonly sources = new Map<CVariable, ReadonlyMap<number | undefined, RowSource | undefined>>();
  private readonly familiar = new Map<CVariable, boolean>();
  private last: CVariable | undefined;

  /** `isDriver`: the files were given as a sensor's, so whatever has rows is likely its table. */
  constructor(
    private readonly program: CProgram,
    private readonly chip: SensorChip | undefined,
    private readonly isDriver: boolean,
  ) {}

  /** Those with rows and the flat lists that a sensor shows in or, failing those, any flat list. */
  listed(): Table[] {
    const { variables, functions } = this.program;
    const local = functions
      .filter(({ hasInitialisers }) => hasInitialisers)
      .flatMap((one) => one.variables.filter(({ type }) => type.kind === 'array' && (type.length ?? 0) > 1));
    const likely = [...variables, ...local].filter((variable) => this.isLikely(variable));
    const listed =
      likely.length > 0 ? likely : variables.filter((one) => isWorthReading(one) && shapeOf(one));
    return listed.map((variable) => this.tableFor(variable));
  }

  tableFor(variable: CVariable): Table {
    const { name, at } = variable;
    const table = this.tables.get(variable) ?? {
      name,
      file: at?.file ?? '',
      line: at?.line ?? 0,
      read: () => writesOf(rowsOf(variable, this.chip), this.chip),
    };
    this.tables.set(variable, table);
    return table;
  }

  /** The table that a function is taken to write. One with a body is followed, if the type of a row is declared. */
  handedOver(variable: CVariable, hasBody: boolean): Table | undefined {
    const { type, storage } = variable;
    if (type.kind !== 'array' || storage !== 'static' || (hasBody && type.of.kind !== 'opaque'))
      return undefined;
    return this.isLikely(variable) ? this.tableFor(variable) : undefined;
  }

  /** The table that has a value written here, and the source of that row. `register` must be from it too. */
  rowAt(
    at: CodeSpan | undefined,
    register: CodeSpan | undefined,
  ): { readonly table: Table; readonly source: RowSource | undefined } | undefined {
    const holds = ({ type, initialiser }: CVariable, span = at): boolean =>
      type.kind === 'array' &&
      span !== undefined &&
      initialiser?.file === span.file &&
      initialiser.start <= span.start &&
      span.end <= initialiser.end;
    const variable =
      this.last && holds(this.last) ? this.last : this.program.variables.find((one) => holds(one));
    if (!variable) return undefined;
    this.last = variable;
    const table = this.tableFor(variable);
    const rows = this.sources.has(variable) || !isWorthReading(variable) ? [] : writesIfReadable(table);
    const sources =
      this.sources.get(variable) ?? new Map(rows.map(({ source }) => [source?.value.start, source]));
    this.sources.set(variable, sources);
    // One that is worked out, as from two bytes, is no plain name or number.
    const isOwn = !register || !/^\w+$/.test(register.text) || holds(variable, register);
    return isOwn ? { table, source: sources.get(at?.start) } : undefined;
  }

  private isLikely(variable: CVariable): boolean {
    const judge = (): boolean => {
      const shape = isWorthReading(variable) && shapeOf(variable);
      if (!shape || (shape === 'rows' && this.isDriver)) return Boolean(shape);
      const writes = writesIfReadable(this.tableFor(variable));
      const isWide =
        writes.length > 0 && writes.every(({ register }) => register >= 0x3000 && register < 0x7000);
      return (
        identifySensor(writes) !== undefined ||
        (isWide && (shape === 'rows' || variable.typeName.includes('16') || this.isDriver))
      );
    };
    const isLikely = this.familiar.get(variable) ?? judge();
    this.familiar.set(variable, isLikely);
    return isLikely;
  }
}
