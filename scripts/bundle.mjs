// Bundles for a browser: the script of the report, the page, and the test of the portable core.
import { readFileSync } from 'node:fs';
import { build } from 'rolldown';

/** An import of a WebAssembly file gives its bytes. */
const wasmBytes = {
  name: 'wasm-bytes',
  load: {
    filter: { id: /\.wasm$/ },
    handler: (id) => ({
      moduleType: 'js',
      code: `const text = atob('${readFileSync(id, 'base64')}'), bytes = new Uint8Array(text.length);
        for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
        export default bytes;`,
    }),
  },
};

/** The text of one script. It rejects if anything asks for a module of Node. */
export async function bundleForBrowser(input, { name, minify = true, plugins = [] } = {}) {
  const { output } = await build({
    input,
    platform: 'browser',
    plugins: [...plugins, wasmBytes],
    write: false,
    onLog(level, log, pass) {
      // The C parser's runtime has ways to load itself that the page never takes.
      if (/^(EVAL|EMPTY_IMPORT_META)$/.test(log.code) && log.id?.includes('web-tree-sitter')) return;
      pass(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log);
    },
    output: { format: 'iife', name, minify, codeSplitting: false },
  });
  return output[0].code;
}
