/** `.debug_info`: of all that it says about a compilation unit, only where its functions are, and what was inlined in them. */
import { Cursor, MalformedBytes } from '../cursor.js';
import {
  type Contribution,
  type DebugSections,
  FORM_IMPLICIT_CONST,
  type FormContext,
  type FormValue,
  readForm,
} from './forms.js';
import { type CodeRange, listedRanges, pairedRanges } from './ranges.js';

const TAG = { inlinedCall: 0x1d, function: 0x2e };
const ATTRIBUTE = {
  name: 0x03,
  lineTable: 0x10,
  lowPc: 0x11,
  highPc: 0x12,
  folder: 0x1b,
  origin: 0x31,
  specification: 0x47,
  ranges: 0x55,
  callFile: 0x58,
  callLine: 0x59,
  textsBase: 0x72,
  addressesBase: 0x73,
  rangesBase: 0x74,
};

interface Abbreviation {
  readonly tag: number;
  readonly attributes: readonly { readonly name: number; readonly form: number; readonly constant: number }[];
}

interface DebugEntry {
  readonly tag: number;
  readonly attributes: ReadonlyMap<number, FormValue>;
}

/** A function, or a copy of one that was inlined. */
export interface CodeScope {
  /** Of its entry in the section. */
  readonly offset: number;
  readonly ranges: readonly CodeRange[];
  /** Where it was inlined. The file is an index into the unit's line table. */
  readonly call: { readonly file: number; readonly line: number } | undefined;
}

function readAbbreviations(cursor: Cursor): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = cursor.uleb(); code !== 0; code = cursor.isAtEnd ? 0 : cursor.uleb()) {
    const tag = cursor.uleb();
    // Whether it has children.
    cursor.skip(1);
    const attributes = [];
    for (
      let [name, form] = [cursor.uleb(), cursor.uleb()];
      name !== 0;
      [name, form] = [cursor.uleb(), cursor.uleb()]
    )
      attributes.push({ name, form, constant: form === FORM_IMPLICIT_CONST ? cursor.sleb() : 0 });
    table.set(code, { tag, attributes });
  }
  return table;
}

export class CompilationUnit implements FormContext {
  private readonly version: number;
  readonly unitOffset: number;
  private readonly abbreviations: Map<number, Abbreviation>;
  private readonly root: DebugEntry;
  private readonly children: Cursor;
  private scopes: CodeScope[] | undefined;

  constructor(
    { offset, body }: Contribution,
    readonly sections: DebugSections,
  ) {
    this.unitOffset = offset;
    this.version = body.u16();
    // The unit's type and the size of an address, which before DWARF 5 comes last.
    if (this.version >= 5) body.skip(2);
    this.abbreviations = readAbbreviations(new Cursor(sections('abbrev'), body.u32()));
    if (this.version < 5) body.skip(1);
    this.root = this.readEntry(body);
    this.children = body;
  }

  /** The offset of its table in `.debug_line`. */
  get lineTable(): number | undefined {
    return this.root.attributes.get(ATTRIBUTE.lineTable)?.number;
  }

  /** Where the compiler ran. */
  get folder(): string {
    return this.textOf(this.root.attributes.get(ATTRIBUTE.folder)) ?? '';
  }

  /** The function that holds an instruction, and then each call that was inlined on the way to it. */
  scopesAt(address: number): CodeScope[] {
    this.scopes ??= this.readScopes();
    const around = this.scopes.filter(({ ranges }) =>
      ranges.some(({ start, end }) => address >= start && address < end),
    );
    return around.slice(
      Math.max(
        0,
        around.findLastIndex(({ call }) => !call),
      ),
    );
  }

  /** An entry's name, or else the offset of the entry that it takes its name from. */
  nameAt(offset: number): string | number | undefined {
    const { attributes } = this.readEntry(new Cursor(this.sections('info'), offset));
    const source = attributes.get(ATTRIBUTE.origin) ?? attributes.get(ATTRIBUTE.specification);
    return this.textOf(attributes.get(ATTRIBUTE.name)) ?? source?.number;
  }

  private readEntry(cursor: Cursor): DebugEntry {
    const code = cursor.uleb();
    // Code 0 closes a list of children.
    const abbreviation = code === 0 ? { tag: 0, attributes: [] } : this.abbreviations.get(code);
    if (!abbreviation) throw new MalformedBytes(`abbreviation ${code} is unknown`);
    const attributes = new Map<number, FormValue>();
    for (const { name, form, constant } of abbreviation.attributes)
      attributes.set(
        name,
        form === FORM_IMPLICIT_CONST ? { kind: 'number', number: constant } : readForm(cursor, form, this),
      );
    return { tag: abbreviation.tag, attributes };
  }

  private readScopes(): CodeScope[] {
    const scopes: CodeScope[] = [];
    for (const cursor = this.children.fork(); !cursor.isAtEnd; ) {
      const offset = cursor.at;
      const entry = this.readEntry(cursor);
      if (entry.tag !== TAG.function && entry.tag !== TAG.inlinedCall) continue;
      const numberIn = (name: number): number => entry.attributes.get(name)?.number ?? 0;
      const call = { file: numberIn(ATTRIBUTE.callFile), line: numberIn(ATTRIBUTE.callLine) };
      scopes.push({
        offset,
        ranges: this.rangesOf(entry),
        call: entry.tag === TAG.inlinedCall ? call : undefined,
      });
    }
    return scopes;
  }

  private rangesOf({ attributes }: DebugEntry): CodeRange[] {
    const [low, high, list] = [ATTRIBUTE.lowPc, ATTRIBUTE.highPc, ATTRIBUTE.ranges].map((name) =>
      attributes.get(name),
    );
    if (low && high) {
      const start = this.addressOf(low);
      return [{ start, end: high.kind === 'number' ? start + high.number : this.addressOf(high) }];
    }
    if (!list) return [];
    const base = this.addressOf(this.root.attributes.get(ATTRIBUTE.lowPc));
    if (this.version < 5) return pairedRanges(new Cursor(this.sections('ranges'), list.number), base);
    const offset =
      list.kind === 'indexed ranges'
        ? this.baseOf(ATTRIBUTE.rangesBase) + this.lookUp('rnglists', ATTRIBUTE.rangesBase, list.number)
        : list.number;
    return listedRanges(new Cursor(this.sections('rnglists'), offset), base, (index) =>
      this.lookUp('addr', ATTRIBUTE.addressesBase, index),
    );
  }

  private baseOf(attribute: number): number {
    return this.root.attributes.get(attribute)?.number ?? 0;
  }

  /** A word of one of the unit's tables. */
  private lookUp(section: string, base: number, index: number): number {
    return new Cursor(this.sections(section), this.baseOf(base) + 4 * index).u32();
  }

  private addressOf(value: FormValue | undefined): number {
    if (value?.kind === 'indexed address') return this.lookUp('addr', ATTRIBUTE.addressesBase, value.number);
    return value?.number ?? 0;
  }

  private textOf(value: FormValue | undefined): string | undefined {
    if (value?.kind !== 'indexed text') return value?.text?.();
    return new Cursor(
      this.sections('str'),
      this.lookUp('str_offsets', ATTRIBUTE.textsBase, value.number),
    ).text();
  }
}
