/** The tables in a sensor's driver, and the order in which its code writes them. */
import { formatPlace } from '../../base/place.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import { type Application, readApplication } from '../application/application.js';
import type { Entry } from '../application/entries.js';
import { historiesOf } from '../application/runner.js';
import type { KnownWrite, WriteHistory } from '../application/write-log.js';
import type { CFunction } from '../c/functions.js';
import { describeDoubt } from '../c/preprocess.js';
import type { CProgram } from '../c/program.js';
import { placeOf } from '../c/source.js';
import { ArrayTables } from './c-arrays.js';
import { forTheSensor } from './rows.js';
import { badRow, type Sequence, sequenceOfOnly, type Table, type Tables, type TableWrite } from './table.js';

const MOST_NAMED = 4;

/** Without what only the run had a use for. */
export const asRows = (writes: readonly KnownWrite[]): TableWrite[] =>
  writes.map(({ origin, address, cause, ...row }) => row);

/** The `#if`s around some writes that were decided by taking names as not defined. */
export function assumedAbout({ doubts }: CProgram, writes: readonly TableWrite[]): string[] {
  const lines = new Map<string | undefined, { first: number; last: number }>();
  for (const { file, line = 0 } of writes) {
    const { first = line, last = line } = lines.get(file) ?? {};
    lines.set(file, { first: Math.min(line, first), last: Math.max(line, last) });
  }
  const near = [...doubts].filter(({ at, endLine }) => {
    const range = lines.get(at.file);
    return range && at.line <= range.last + 1 && endLine >= range.first - 1;
  });
  return [...new Set(near.map((doubt) => `${placeOf(doubt.at)}: ${describeDoubt(doubt)}`))];
}

/** A choice at run time that changes the writes is for the user to make, with `-D`. */
function historyOf({ outcomes, sensor }: Application): WriteHistory {
  const histories = outcomes.flatMap((outcome) => historiesOf(outcome, sensor));
  const [history = { writes: [], doubt: undefined }] = histories;
  // Writes to another address than the sensor's are for its rules to judge.
  const isEmpty = history.writes.length === 0 && !history.doubt;
  return (isEmpty && outcomes[0] && historiesOf(outcomes[0], undefined)[0]) || history;
}

export class CTables implements Tables {
  readonly tables: readonly Table[];
  private readonly arrays: ArrayTables;
  private whole: Application | undefined;

  constructor(
    private readonly program: CProgram,
    private readonly chip: SensorChip | undefined,
  ) {
    this.arrays = new ArrayTables(program, chip, true);
    this.tables = this.arrays.listed();
  }

  /** The tables, and then the functions that write without being told what. */
  get choices(): readonly Table[] {
    const { plan } = this.follow();
    const writing = new Set([...plan.entries.map(({ name }) => name), ...plan.adjusters]);
    const functions = this.program.functions.filter(({ name }) => writing.has(name));
    return [...this.tables, ...functions.map((one) => this.tableOfFunction(one))];
  }

  unlisted(name: string): Table | undefined {
    const variable = this.program.variables.find(
      (found) => found.name === name && found.type.kind === 'array',
    );
    const entry = this.program.functionNamed(name.replace(/^\w+::/, ''));
    return variable ? this.arrays.tableFor(variable) : entry && this.tableOfFunction(entry);
  }

  sequence(): Sequence {
    const application = this.follow();
    const { entries, rivals, adjusters } = application.plan;
    const some = (names: readonly string[]): string => names.slice(0, MOST_NAMED).join(' or ');
    if (rivals.length > 0)
      return { writes: [], names: [], open: `nothing calls ${some(rivals)}, so their order is not known` };
    const { writes, doubt } = historyOf(application);
    const [only, another] = this.tables;
    if (writes.length === 0 && !doubt)
      return adjusters.length > 0 && (!only || another)
        ? { writes: [], names: [], open: 'what its functions write depends on their arguments' }
        : sequenceOfOnly(this.tables);

    const names = [...new Set(writes.map(({ origin }) => origin.name))];
    const rows = forTheSensor(asRows(writes));
    const unused = this.tables.filter(({ name }) => !names.includes(name));
    const isUsed = (entry: Entry): boolean =>
      this.program.functionNamed(entry.name)?.mentions.has(only?.name ?? '') === true;
    // A loop over a table whose type is not declared, or rows that cannot be read: the table itself says more.
    if (doubt && only && !another && unused.length > 0 && entries.some(isUsed))
      return { writes: [...rows, ...only.read()], names: [...names, only.name], open: undefined };
    if (doubt) {
      const open = `at ${formatPlace(doubt)}, ${doubt.why}`;
      return { writes: rows, names, open, ...(!another && { failure: badRow(doubt, doubt.why) }) };
    }
    const isOpen = adjusters.length > 0 && unused.length > 0;
    return {
      writes: rows,
      names,
      open: isOpen ? `nothing says what ${some(adjusters)} is called with` : undefined,
    };
  }

  assumptions(writes: readonly TableWrite[]): string[] {
    return assumedAbout(this.program, writes);
  }

  private follow(entries?: readonly Entry[]): Application {
    const { program, chip } = this;
    const read = (): Application =>
      readApplication({ program, isNew: undefined }, { chip, entries, isDriver: true });
    if (entries) return read();
    this.whole ??= read();
    return this.whole;
  }

  private tableOfFunction({ name, definition, at }: CFunction): Table {
    const read = (): TableWrite[] => {
      const { writes, doubt } = historyOf(this.follow([{ name, definition }]));
      if (doubt) throw badRow(doubt, doubt.why);
      return forTheSensor(asRows(writes));
    };
    return { name, file: at.file, line: at.line, read };
  }
}
