import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type CParser, createCParser } from '../readers/c/parser.js';

let parser: Promise<CParser> | undefined;

/** Loads the C parser, once. */
export function loadCParser(): Promise<CParser> {
  const bytesOf = (name: string): Uint8Array => readFileSync(createRequire(import.meta.url).resolve(name));
  parser ??= createCParser({
    runtime: bytesOf('web-tree-sitter/web-tree-sitter.wasm'),
    grammar: bytesOf('#c-grammar'),
  });
  return parser;
}
