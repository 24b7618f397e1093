import { arena } from '../../../pipeline/arena.js';
import { TYPE_CODES } from './function-writer.js';
import { unsignedLeb } from './opcodes.js';

export type CompiledFunction = (argument: number) => number;

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const KIND = { function: 0, table: 1, memory: 2 };
const [FUNCTION_TYPE, FUNCTION_REFERENCE, SHARED_WITH_MAXIMUM] = [0x60, 0x70, 3];
const MOST_PAGES = 65536;

const sized = (bytes: readonly number[]): number[] => unsignedLeb(bytes.length).concat(bytes);
const name = (text: string): number[] => sized([...text].map((letter) => letter.charCodeAt(0)));
const section = (id: number, ...items: number[][]): number[] =>
  [id].concat(sized([items.length].concat(...items)));

const MEMORY_IMPORT = [
  ...name('env'),
  ...name('memory'),
  KIND.memory,
  SHARED_WITH_MAXIMUM,
  0,
  ...unsignedLeb(MOST_PAGES),
];
const TABLE_IMPORT = [...name('env'), ...name('table'), KIND.table, FUNCTION_REFERENCE, 0, 0];

/** Makes a module of one function, on the arena's memory. It may call the functions of `table`. */
export function instantiate(body: readonly number[], table?: WebAssembly.Table): CompiledFunction {
  const bytes = HEADER.concat(
    section(SECTION.type, [FUNCTION_TYPE, 1, TYPE_CODES.i32, 1, TYPE_CODES.i32]),
    section(SECTION.import, MEMORY_IMPORT, ...(table ? [TABLE_IMPORT] : [])),
    section(SECTION.function, [0]),
    section(SECTION.export, [...name('run'), KIND.function, 0]),
    section(SECTION.code, sized(body)),
  );
  const module = new WebAssembly.Module(new Uint8Array(bytes));
  const env = { memory: arena.memory, ...(table && { table }) };
  return new WebAssembly.Instance(module, { env }).exports.run as CompiledFunction;
}
