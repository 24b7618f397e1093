/** web-tree-sitter's types name this without declaring it. These are the members that we use. */
interface EmscriptenModule {
  wasmBinary: Uint8Array;
  locateFile(name: string): string;
}
