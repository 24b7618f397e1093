/** Finds the sensor's init tables among the files, and which sensor they are for. */

import { CeuError } from '../../../base/errors.js';
import { pickWrites, readTables, splitTableName } from '../../../readers/sensor-tables/read.js';
import {
  type Sequence,
  type Tables,
  type TableWrite,
  writesIfReadable,
} from '../../../readers/sensor-tables/table.js';
import { SENSOR_CHIPS } from '../../../sensors/chips/catalogue.js';
import { likelyChip } from '../../../sensors/chips/identify.js';
import type { SensorChip } from '../../../sensors/registers/chip.js';
import { boardMacros, type CodeOptions } from './code.js';
import type { Input } from './files.js';
import { baseName } from './files.js';
import { definesOf } from './options.js';
import type { Project } from './project.js';

/** Where tables are read from. Some forms read differently for each sensor. */
export interface TableSource {
  /** The files that may name the sensor. */
  readonly inputs: readonly Input[];
  tables(chip: SensorChip | undefined): Promise<Tables>;
}

export function fileSource(
  { inputs, tableFiles }: Project,
  file: Input,
  { defines, loadParser }: CodeOptions,
): TableSource {
  const options = {
    loadParser,
    defines: { ...boardMacros(inputs), ...definesOf(defines) },
    headers: [...inputs, ...tableFiles].filter((other) => other.kind === 'C' && other !== file),
  };
  return { inputs: [file], tables: (chip) => readTables(file, { ...options, chip }) };
}

function sequenceIfReadable(tables: Tables): Sequence {
  try {
    const sequence = tables.sequence();
    return sequence.failure ? { ...sequence, open: sequence.failure.message } : sequence;
  } catch (error) {
    if (error instanceof CeuError) return { writes: [], names: [], open: error.message };
    throw error;
  }
}

/** Those of the files that have a sensor's writes. */
export async function withWrites(
  project: Project,
  files: readonly Input[],
  options: CodeOptions,
): Promise<Input[]> {
  const found: Input[] = [];
  for (const file of files) {
    try {
      const tables = await fileSource(project, file, options).tables(undefined);
      const writes = [...tables.tables.flatMap(writesIfReadable), ...sequenceIfReadable(tables).writes];
      if (writes.length > 0) found.push(file);
    } catch (error) {
      if (!(error instanceof CeuError)) throw error;
    }
  }
  return found;
}

const SENSOR_NAME = /(?<![a-z])(ov\d{4}|mt9[a-z]\d{3}|gc\d{4}|hm0\w{3}|imx\d{3})/gi;

/** Sensors that are not modelled share registers with those that are, and their files say what they are. */
function isNamedForOther(file: string, chips: readonly SensorChip[]): boolean {
  const named = baseName(file).toLowerCase().match(SENSOR_NAME);
  return named !== null && !named.some((name) => chips.some((chip) => chip.name === name));
}

export interface Identified {
  readonly chip: SensorChip;
  readonly by: 'its registers' | 'its name' | 'its address';
  readonly file: string;
  readonly line: number;
}

/** The sensors that the tables write the registers of or, failing that, the only one that the files name. */
export async function identifySensors(
  source: TableSource,
  addresses: readonly number[] = [],
): Promise<Identified[]> {
  const read = await source.tables(undefined);
  const tables = read.tables.map((table) => ({ table, writes: writesIfReadable(table) }));
  const byFile = [...new Set(read.tables.map(({ file }) => file))].map((file) =>
    tables.filter(({ table }) => table.file === file),
  );
  const loose = tables.length === 0 ? sequenceIfReadable(read).writes : [];
  const groups = [
    ...byFile.map((group) => group.flatMap(({ writes }) => writes)),
    ...tables.map(({ writes }) => writes),
    loose,
  ];
  const found = groups.flatMap((writes): Identified[] => {
    const [chip, { file = '', line = 1 } = {}] = [likelyChip(writes), writes[0]];
    return chip && !isNamedForOther(file, SENSOR_CHIPS) ? [{ chip, by: 'its registers', file, line }] : [];
  });
  if (found.length > 0)
    return found.filter(({ chip }, index) => found.findIndex((other) => other.chip === chip) === index);

  const [{ file, line = 1, device } = { file: undefined }] = groups.flat();
  if (file === undefined) return [];
  const names = new Set(
    source.inputs
      .flatMap(({ name, text }) => `${name} ${text}`.match(SENSOR_NAME) ?? [])
      .map((name) => name.toLowerCase()),
  );
  const named = SENSOR_CHIPS.filter(({ name }) => names.has(name));
  const heard = [...addresses, ...(device === undefined ? [] : [device, device / 2])];
  const addressed = (names.size > 0 ? named : SENSOR_CHIPS).filter(({ address }) => heard.includes(address));
  if (names.size === 1) return named.map((chip) => ({ chip, by: 'its name', file, line }));
  return addressed.map((chip) => ({ chip, by: 'its address', file, line }));
}

/** The file and the tables that one `--sensor-init` names. */
export function namedTables(
  spec: string,
  files: readonly Input[],
): { file: Input; pick(tables: Tables): TableWrite[] } {
  const { file: name, table } = files.some((file) => file.name === spec)
    ? { file: spec, table: undefined }
    : splitTableName(spec);
  const file = files.find((one) => one.name === name);
  if (!file) throw new CeuError(`--sensor-init: ${name} is not among the files`);
  return { file, pick: (tables) => pickWrites(tables, name, table) };
}
