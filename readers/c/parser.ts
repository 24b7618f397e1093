/** Tree-sitter's C grammar. It is given one statement at a time, reduced to its shape, and each shape only once. */
import type { Parser, TreeCursor } from 'web-tree-sitter';

/** The two WebAssembly files, which Node reads from disk and the page has embedded. */
export interface ParserFiles {
  /** web-tree-sitter.wasm */
  readonly runtime: Uint8Array;
  /** tree-sitter-c.wasm */
  readonly grammar: Uint8Array;
}

/** A node of the grammar, over the words `from` up to `to`. */
export interface Shape {
  readonly type: string;
  readonly field: string | null;
  readonly named: boolean;
  readonly from: number;
  readonly to: number;
  readonly children: readonly Shape[];
}

/** What a stretch of words is meant to be: the text around it, and the way down to it among the named nodes. */
const CONTEXTS = {
  statement: { before: 'void f(){', after: '}', path: [0, 2] },
  expression: { before: 'void f(){return', after: ';}', path: [0, 2, 0] },
  member: { before: 'struct{', after: '};', path: [0, 0] },
} as const;

export type Context = keyof typeof CONTEXTS;

const MOST_SHAPES = 20_000;
const DEEPEST = 400;

export class CParser {
  private readonly shapes = new Map<string, Shape | undefined>();

  /** @internal */
  constructor(private readonly parser: Parser) {}

  /** Undefined if the words are not exactly one of what is asked for. */
  parse(words: readonly string[], context: Context): Shape | undefined {
    const { before, after, path } = CONTEXTS[context];
    const text = `${before} ${words.join(' ')} ${after}`;
    if (this.shapes.has(text)) return this.shapes.get(text);
    if (this.shapes.size > MOST_SHAPES) this.shapes.clear();

    const wordAt = new Int32Array(text.length + 1);
    let offset = before.length + 1;
    for (const [index, { length }] of words.entries()) {
      wordAt.fill(index, offset, offset + length).fill(index + 1, offset + length);
      offset += length + 1;
    }
    const tree = this.parser.parse(text);
    let holder = tree?.rootNode.hasError === false ? tree.rootNode : null;
    for (const index of path) holder = holder?.namedChild(index) ?? null;
    const cursor = holder?.namedChildCount === 1 ? holder.firstNamedChild?.walk() : undefined;
    const shape = cursor && shapeAt(cursor, wordAt, 0);
    cursor?.delete();
    tree?.delete();
    this.shapes.set(text, shape);
    return shape;
  }
}

function shapeAt(cursor: TreeCursor, wordAt: Int32Array, depth: number): Shape | undefined {
  if (depth > DEEPEST) return undefined;
  const children: Shape[] = [];
  if (cursor.gotoFirstChild()) {
    do {
      const child = shapeAt(cursor, wordAt, depth + 1);
      if (!child) return undefined;
      children.push(child);
    } while (cursor.gotoNextSibling());
    cursor.gotoParent();
  }
  const [from, to] = [wordAt[cursor.startIndex] ?? 0, wordAt[cursor.endIndex] ?? 0];
  return {
    type: cursor.nodeType,
    field: cursor.currentFieldName,
    named: cursor.nodeIsNamed,
    from,
    to,
    children,
  };
}

export async function createCParser({ runtime, grammar }: ParserFiles): Promise<CParser> {
  const { Language, Parser } = await import('web-tree-sitter');
  // With a name for its file, the runtime does not look for it beside a module, which a bundle does not have.
  await Parser.init({ wasmBinary: runtime, locateFile: (name: string) => name });
  return new CParser(new Parser().setLanguage(await Language.load(grammar)));
}

/** Readers call this only once they have met C. */
export type ParserLoader = () => Promise<CParser>;
