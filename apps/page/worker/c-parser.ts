import { type CParser, createCParser } from '../../../readers/c/parser.js';

async function load(): Promise<CParser> {
  const [runtime, grammar] = await Promise.all([
    import('web-tree-sitter/web-tree-sitter.wasm'),
    import('#c-grammar'),
  ]);
  return createCParser({ runtime: runtime.default, grammar: grammar.default });
}

let parser: Promise<CParser> | undefined;

/** Its WebAssembly is unpacked only when there is C to read. */
export function loadParser(): Promise<CParser> {
  parser ??= load();
  return parser;
}
