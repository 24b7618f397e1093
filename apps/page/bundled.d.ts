/** What the bundler puts in place of these imports. */
declare module '#c-grammar' {
  const bytes: Uint8Array;
  export default bytes;
}

declare module 'web-tree-sitter/web-tree-sitter.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}

declare module '#example/ra8-camera/camera.elf' {
  const bytes: Uint8Array;
  export default bytes;
}

/** The text of each text file in that folder of examples/, by its path. */
declare module '#example/*' {
  const files: Readonly<Record<string, string>>;
  export default files;
}
