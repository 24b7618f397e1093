/** The tables in C, and the order in which its code writes them. */
import { CeuError } from '../../base/errors.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import { CFunction } from '../c/functions.js';
import { describeDoubt } from '../c/preprocess.js';
import type { CProgram, Entry } from '../c/program.js';
import { placeOf } from '../c/source.js';
import type { CVariable, Value } from '../c/values.js';
import { likelihoodOf, rowsOf } from './c-arrays.js';
import { type Surroundings, WriteFollower } from './c-writes.js';
import { verbOf } from './calls.js';
import { forTheSensor, writesOf } from './rows.js';
import { badRow, type Sequence, sequenceOfOnly, type Table, type Tables, type TableWrite } from './table.js';

const MAIN = /^(?:main|hal_entry|app_main|setup)$/;
const CAPTURE_START = /^(?:R_CEU_C|c)aptureStart$/;
const SETS_UP = /init|setup|set_up|open|conf|begin|start|reset|probe|entry/i;
/** A function of more tokens is no helper that works out a value. */
const LONGEST_HELPER = 300;

const isWriter = (name: string): boolean =>
  ['write', 'modify', 'set bits', 'clear bits'].includes(verbOf(name) ?? '');

export class CTables implements Tables, Surroundings {
  readonly tables: readonly Table[];
  private readonly arrays = new Map<CVariable, Table>();
  private readonly functions: ReadonlyMap<string, CFunction>;
  /** The functions that can come to write a register. */
  private readonly writers: ReadonlySet<CFunction>;
  private readonly starters: ReadonlySet<CFunction>;
  private rows: Map<string, { table: Table; write: TableWrite }> | undefined;

  constructor(
    private readonly program: CProgram,
    readonly chip: SensorChip | undefined,
  ) {
    this.functions = new Map(program.functions.map((found) => [found.name, found]));
    const global = program.variables.filter((variable) => likelihoodOf(variable) === 'likely');
    const names = new Set(global.map(({ name }) => name));
    this.writers = program.leadingTo((name) => isWriter(name) || names.has(name));
    this.starters = program.leadingTo((name) => CAPTURE_START.test(name));
    const withArrays = program.functions.filter(
      (found) => found.hasInitialisers && (this.writers.has(found) || program.functions.length === 1),
    );
    const local = withArrays.flatMap(({ variables }) =>
      variables.filter(
        (variable) =>
          likelihoodOf(variable) === 'likely' &&
          variable.type.kind === 'array' &&
          (variable.type.length ?? 0) > 1 &&
          !/buf/i.test(variable.name),
      ),
    );
    const likely = [...global, ...local];
    const listed =
      likely.length > 0
        ? likely
        : program.variables.filter(
            (variable) => likelihoodOf(variable) === 'possible' && this.writers.size === 0,
          );
    // One in a header is there once for each file that includes it.
    this.tables = [...new Map(listed.map((variable) => [keyOf(variable), this.tableFor(variable)])).values()];
  }

  /** The tables, and then the functions that write without being told what. */
  get choices(): readonly Table[] {
    const entries = [...this.writers].filter(({ name }) => !verbOf(name) && !MAIN.test(name));
    return [
      ...this.tables,
      ...entries
        .filter(({ callees }) =>
          [...callees].some(
            (name) => isWriter(name) || this.writers.has(this.functions.get(name) as CFunction),
          ),
        )
        .map((entry) => this.tableOfFunction(entry)),
    ];
  }

  unlisted(name: string): Table | undefined {
    const variable = this.program.variables.find(
      (found) => found.name === name && found.type.kind === 'array',
    );
    const entry = this.functions.get(name);
    return variable ? this.tableFor(variable) : entry && this.tableOfFunction(entry);
  }

  sequence(): Sequence {
    const { program } = this;
    const roots: Entry[] = [
      ...program.fragments,
      ...program.roots(this.writers).filter(({ name }) => !verbOf(name) || SETS_UP.test(name)),
    ];
    const main = roots.filter(({ name }) => MAIN.test(name));
    const runs = (main.length > 0 ? main : roots)
      .map((entry) => ({ entry, follower: this.follow(entry) }))
      .filter(({ follower }) => follower.seen > 0);
    const needsNothing = ({ entry, follower }: (typeof runs)[number]): boolean =>
      !(entry instanceof CFunction) || !follower.stop || SETS_UP.test(entry.name);
    const setUps = runs.filter(needsNothing);
    const [run] = setUps;
    if (!run)
      return runs.length > 0 && this.tables.length !== 1
        ? { writes: [], names: [], open: 'what its functions write depends on their arguments' }
        : sequenceOfOnly(this.tables);
    if (setUps.length > 1)
      return {
        writes: [],
        names: [],
        open: `nothing calls ${setUps
          .slice(0, 4)
          .map(({ entry }) => entry.name)
          .join(' or ')}, so their order is not known`,
      };

    const { stop, failure, writes, tables } = run.follower;
    if (failure) throw failure;
    // A loop over a table whose type is not declared, or rows that cannot be read: the table itself says more.
    if (
      stop &&
      tables.size === 0 &&
      this.tables.length === 1 &&
      run.entry instanceof CFunction &&
      run.entry.mentions.has(this.tables[0]?.name ?? '')
    )
      return {
        writes: [...writes, ...sequenceOfOnly(this.tables).writes],
        names: [run.entry.name],
        open: undefined,
      };
    const unused = runs.length > 1 && this.tables.some((table) => !tables.has(table));
    const others = runs.filter((other) => other !== run).map(({ entry }) => entry.name);
    const open = stop
      ? `at ${placeOf(stop)}, ${stop.why}`
      : unused
        ? `nothing says what ${others.slice(0, 4).join(' or ')} is called with`
        : undefined;
    const names = tables.size > 0 ? [...tables].map(({ name }) => name) : [run.entry.name];
    if (stop && this.tables.length === 0 && runs.length === 1)
      return { writes: forTheSensor(writes), names, open, failure: badRow(stop, stop.why) };
    const entry = run.entry instanceof CFunction ? { ...run.entry.at, name: run.entry.name } : undefined;
    return { writes: forTheSensor(writes), names, entry, open };
  }

  assumptions(writes: readonly TableWrite[]): string[] {
    const lines = new Map<string | undefined, number[]>();
    for (const { file, line = 0 } of writes)
      lines.set(file, [
        Math.min(line, lines.get(file)?.[0] ?? line),
        Math.max(line, lines.get(file)?.[1] ?? line),
      ]);
    const near = this.program.doubts.filter(
      ({ at, endLine }) =>
        at.line <= (lines.get(at.file)?.[1] ?? -1) + 1 && endLine >= (lines.get(at.file)?.[0] ?? 0) - 1,
    );
    return [...new Set(near.map((doubt) => `${placeOf(doubt.at)}: ${describeDoubt(doubt)}`))];
  }

  tableOf(variable: CVariable): Table | undefined {
    return (
      this.tables.find((table) => keyOf(variable) === `${table.file}:${table.line}:${table.name}`) ??
      (variable.storage === 'static' &&
      variable.qualifier === 'const' &&
      likelihoodOf(variable) === 'possible' &&
      !/fw|firmware/i.test(variable.name)
        ? this.tableFor(variable)
        : undefined)
    );
  }

  rowAt({ at }: Value): { table: Table; write: TableWrite } | undefined {
    this.rows ??= new Map(
      this.tables.flatMap((table) =>
        readIfPossible(table).map(
          (write) => [`${write.file}:${write.source?.value.start}`, { table, write }] as const,
        ),
      ),
    );
    return at && this.rows.get(`${at.file}:${at.start}`);
  }

  parametersOf(name: string): readonly string[] {
    return this.functions.get(name)?.parameters ?? [];
  }

  startsCapture(name: string): boolean {
    const found = this.functions.get(name);
    return found ? this.starters.has(found) && !this.writers.has(found) : CAPTURE_START.test(name);
  }

  isIdle(name: string): boolean {
    const found = this.functions.get(name);
    if (!found || [...this.writers].some((writer) => writer.name === name)) return false;
    const { body } = found.definition;
    return body.to - body.from > LONGEST_HELPER;
  }

  private follow(entry: Entry): WriteFollower {
    const follower = new WriteFollower(this);
    this.program.run(entry, follower);
    return follower;
  }

  private tableFor(variable: CVariable): Table {
    const { name, at } = variable;
    const table = this.arrays.get(variable) ?? {
      name,
      file: at?.file ?? '',
      line: at?.line ?? 0,
      read: () => writesOf(rowsOf(variable, this.chip), this.chip),
    };
    this.arrays.set(variable, table);
    return table;
  }

  private tableOfFunction(entry: CFunction): Table {
    const read = (): TableWrite[] => {
      const { stop, failure, writes } = this.follow(entry);
      if (stop) throw failure ?? badRow(stop, stop.why);
      return forTheSensor(writes);
    };
    return { name: entry.name, file: entry.at.file, line: entry.at.line, read };
  }
}

const keyOf = ({ at, name }: CVariable): string => `${at?.file}:${at?.line}:${name}`;

function readIfPossible(table: Table): TableWrite[] {
  try {
    return table.read();
  } catch (error) {
    if (error instanceof CeuError) return [];
    throw error;
  }
}
