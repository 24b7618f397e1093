/** The bundler puts the file's bytes in place of the import. */
declare module '#kernels/*' {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
