/** The names of an image's functions and variables, by address. */
import { firstIndex } from '../../base/search.js';
import { Cursor, unlessMalformed } from './cursor.js';
import type { ElfSection } from './elf.js';

export interface ImageSymbol {
  readonly name: string;
  readonly address: number;
  readonly length: number;
}

const ENTRY_LENGTH = 16;
const TYPE = { variable: 1, function: 2 };
const WEAK = 2;
const UNDEFINED_SECTION = 0;

interface SymbolEntry extends ImageSymbol {
  readonly type: number;
  readonly isWeak: boolean;
}

/** A C++ name without its types: `_ZN6Camera5startEv` is `Camera::start`. Anything less simple stays as it is. */
export function plainName(symbol: string): string {
  const [prefix, nested] = /^_Z(NK?)?L?(?=\d)/.exec(symbol) ?? [];
  // GCC numbers a function's static variables and its copies of a function, as in `line.0` and `send.isra.0`.
  if (!prefix) return symbol.replace(/(?<=\w)(\.(\d+|isra|part|constprop|cold|lto_priv|llvm))+$/, '');
  const parts: string[] = [];
  let rest = symbol.slice(prefix.length);
  for (let count = /^L?(\d+)/.exec(rest); count; count = nested ? /^L?(\d+)/.exec(rest) : null) {
    const end = count[0].length + Number(count[1]);
    parts.push(rest.slice(count[0].length, end));
    rest = rest.slice(end);
  }
  return nested && !rest.startsWith('E') ? symbol : parts.join('::');
}

function readEntry(table: Cursor, names: Uint8Array): SymbolEntry | undefined {
  const [nameAt, value, length, info] = [table.u32(), table.u32(), table.u32(), table.u16() % 256];
  const [type, isWeak] = [info % 16, info >> 4 === WEAK];
  if (table.u16() === UNDEFINED_SECTION || (type !== TYPE.function && type !== TYPE.variable))
    return undefined;
  const name = unlessMalformed(() => new Cursor(names, nameAt).text());
  // Bit 0 of a function's value marks Thumb code.
  const address = type === TYPE.function ? value - (value % 2) : value;
  // LLVM's label for several variables that it has put together would hide the first of them.
  return name && !name.startsWith('.L')
    ? { name: plainName(name), address, length, type, isWeak }
    : undefined;
}

/** One name for each address. Unused interrupt handlers are weak aliases of the one that is really there. */
function distinct(entries: readonly SymbolEntry[]): ImageSymbol[] {
  return entries
    .toSorted((a, b) => a.address - b.address || Number(a.isWeak) - Number(b.isWeak) || b.length - a.length)
    .filter((entry, index, sorted) => entry.address !== sorted[index - 1]?.address)
    .map(({ name, address, length }) => ({ name, address, length }));
}

/** How far a function without a size, as assemblers leave them, is taken to reach if no other follows sooner. */
const UNSIZED_REACH = 1024;

export class Symbols {
  private readonly functions: readonly ImageSymbol[];
  private readonly variables: readonly ImageSymbol[];

  constructor(sections: readonly ElfSection[]) {
    const { bytes = new Uint8Array(), link = 0 } = sections.find(({ isSymbolTable }) => isSymbolTable) ?? {};
    const [table, names] = [new Cursor(bytes), sections[link]?.bytes ?? new Uint8Array()];
    const entries = Array.from(
      { length: bytes.length / ENTRY_LENGTH },
      () => readEntry(table, names) ?? [],
    ).flat();
    this.functions = distinct(entries.filter(({ type }) => type === TYPE.function));
    this.variables = distinct(entries.filter(({ type, length }) => type === TYPE.variable && length > 0));
  }

  functionAt(address: number): ImageSymbol | undefined {
    const found = this.functions[firstIndex(this.functions, (symbol) => symbol.address > address) - 1];
    return found && address < found.address + (found.length || UNSIZED_REACH) ? found : undefined;
  }

  variableAt(address: number): ImageSymbol | undefined {
    return this.variablesIn(address, 1)[0];
  }

  /** Those that have a byte in this stretch, lowest first. */
  variablesIn(address: number, length: number): ImageSymbol[] {
    const firstFrom = (at: number): number => firstIndex(this.variables, (symbol) => symbol.address >= at);
    return this.variables
      .slice(Math.max(0, firstFrom(address) - 1), firstFrom(address + length))
      .filter((symbol) => symbol.address + symbol.length > address);
  }
}
