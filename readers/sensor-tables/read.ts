/** Reads a sensor's init tables, whatever their form, and picks from them. */
import { CeuError } from '../../base/errors.js';
import type { SensorChip } from '../../sensors/registers/chip.js';
import type { ParserLoader } from '../c/parser.js';
import type { Defines } from '../c/preprocess.js';
import type { CProgram } from '../c/program.js';
import { looksBinary, withoutLogging } from '../lines.js';
import type { SourceFile } from '../source-file.js';
import { isHdl, readHdl } from './hdl.js';
import type { Table, Tables, TableWrite } from './table.js';
import { readTextTables } from './text.js';

const MOST_CHARACTERS = 16 * 2 ** 20;
const MOST_LISTED = 24;

export interface TableOptions {
  readonly chip?: SensorChip | undefined;
  readonly defines?: Defines | undefined;
  readonly loadParser: ParserLoader;
  /** Files that C may include. */
  readonly headers?: readonly SourceFile[] | undefined;
}

/** `isLog` says that a logger's prefix was taken off its lines. */
function formOf({ name, text }: SourceFile, isLog: boolean): 'python' | 'c' | 'hdl' | 'rows' | 'text' {
  if (/\.py$/i.test(name)) return 'python';
  if (isHdl({ name, text })) return 'hdl';
  // The vendor's comments begin with a semicolon.
  const code = text
    .replace(/^[ \t]*(?:[\d;@]|#(?!\s*(?:define|if))).*/gm, '')
    .replace(/\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/g, '');
  if (/=\s*\{/.test(code) ? /\}\s*;|\]\s*\w*\s*=/.test(code) : /\w\s*\(.*\)\s*;/.test(code)) return 'c';
  if (isLog && !/^[ \t]*\{/m.test(code)) return 'text';
  if (/^[ \t]*(?:def \w+\(|import \w|\w+ *= *(?:\w+\()?(?:[[({]|b["']))/m.test(code)) return 'python';
  if (
    /^[ \t]*[[({][\s[({]*[\w".]+[ \t]*[,=:]/m.test(code) &&
    !/^[ \t]*[[(][\d .:,]+[\])][ \t]*[\w<[]/m.test(code)
  )
    return 'rows';
  return /\.(?:c|h|cpp|ino)$/i.test(name) && /[;{]/.test(code) ? 'c' : 'text';
}

/** The tables of a whole program. */
export async function tablesOfProgram(program: CProgram, chip?: SensorChip): Promise<Tables> {
  const { CTables } = await import('./c.js');
  return new CTables(program, chip);
}

export async function readTables(
  given: SourceFile,
  { chip, defines, loadParser, headers = [] }: TableOptions,
): Promise<Tables> {
  if (given.text.length > MOST_CHARACTERS)
    throw new CeuError(
      `${given.name} is larger than ${MOST_CHARACTERS / 2 ** 20} MiB, so it is no init table`,
    );
  if (looksBinary(given.text.slice(0, 65_536)))
    throw new CeuError(`${given.name} is not text, so it is no init table`);
  const { text, isLogged } = withoutLogging(given.text);
  const file = { ...given, text };
  const form = formOf(file, isLogged);
  if (form === 'text') return readTextTables(given, chip);
  if (form === 'hdl') return readHdl(file, chip, defines);
  if (form === 'python') return (await import('./python.js')).readPython(file, chip, defines);
  if (form === 'rows') return (await import('./lists.js')).readPastedRows(file, chip, defines);
  const { readC } = await import('../c/program.js');
  const { fspNames } = await import('../fsp/names.js');
  const names = fspNames(undefined);
  const program = readC(await loadParser(), [file, ...headers], { units: [file], defines, names });
  const tables = await tablesOfProgram(program, chip);
  const isEmpty =
    tables.tables.length === 0 && program.functions.length === 0 && !program.compileAll()[0]?.isFragment;
  const switched = isEmpty ? program.withSwitchesOn() : undefined;
  if (!switched) return tables;
  const inner = await tablesOfProgram(switched.program, chip);
  const assumed = `${file.name} writes nothing unless ${switched.names.join(' and ')} is defined, so that is taken as 1.`;
  return Object.assign(inner, { assumptions: () => [assumed] });
}

/** Such as `vga (line 40), qvga (line 90)`. */
function listTables(tables: readonly Table[]): string {
  const listed = tables.slice(0, MOST_LISTED).map(({ name, line }) => `${name} (line ${line})`);
  return listed.join(', ') + (tables.length > MOST_LISTED ? `, and ${tables.length - MOST_LISTED} more` : '');
}

/** The writes of the tables that `names` lists with commas or, without it, those that the file evidently makes. */
export function pickWrites(tables: Tables, file: string, names?: string): TableWrite[] {
  const choices = (): readonly Table[] => tables.choices ?? tables.tables;
  const find = (name: string): Table | undefined =>
    tables.tables.find((table) => table.name === name) ??
    tables.unlisted?.(name) ??
    choices().find((table) => table.name.toLowerCase() === name.toLowerCase() || `${table.line}` === name);
  if (names !== undefined) {
    const writes = (find(names) ? [names] : names.split(/[,+]/)).flatMap((name) => {
      const table = find(name.trim());
      if (!table)
        throw new CeuError(
          `${file} has no table "${name}"${choices().length > 0 ? `; it has ${listTables(choices())}` : ''}`,
        );
      return table.read();
    });
    if (writes.length === 0) throw new CeuError(`${file}: ${names} writes no register`);
    return writes;
  }
  const { writes, open, failure } = tables.sequence();
  if (failure) throw failure;
  if (open) {
    const example = choices()
      .slice(0, 2)
      .map(({ name, line }) => (/^\w+$/.test(name) ? name : line));
    throw new CeuError(
      `${file}${tables.tables.length > 1 ? ' has several tables, and' : ':'} ${open}. Name the tables that are written, in order, like ${file}:${example.join(',')}. It has ${listTables(choices())}`,
    );
  }
  if (writes.length === 0)
    throw new CeuError(
      `no register write found in ${file}; give lines such as 0x3008 0x82, a table in C, Python, Verilog or VHDL, a driver's log, or a logic analyser's export`,
    );
  return [...writes];
}

/** Splits `FILE[:TABLE]`. The colon of a Windows drive is no part of that. */
export function splitTableName(spec: string): { file: string; table: string | undefined } {
  const [, file = spec, table] = /^(.{2,}?|-):([^:\\/]+)$/.exec(spec) ?? [];
  return { file, table };
}
