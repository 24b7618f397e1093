/**
 * Loads the bundled command. Compiling it takes longer than most commands take to run, so the build keeps V8's bytecode
 * beside each chunk. Another version of Node declines that, and compiles the source as usual.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';

export const bytecodeFile = (chunk: string): string => chunk.replace(/\.cjs$/, '.bytecode');

export function compileChunk(path: string, cachedData?: Buffer): Script {
  const source = `(function (exports, require, __filename) {${readFileSync(path, 'utf8')}\n})`;
  return new Script(source, { filename: path, ...(cachedData && { cachedData }) });
}

const loaded = new Map<string, object>();

export function loadChunk(path: string): object {
  let exports = loaded.get(path);
  if (exports) return exports;
  exports = {};
  loaded.set(path, exports);
  const requireOther = createRequire(path);
  const require = (name: string): unknown =>
    name.startsWith('./chunk-') ? loadChunk(join(dirname(path), name)) : requireOther(name);
  compileChunk(path, readFileSync(bytecodeFile(path))).runInThisContext()(exports, require, path);
  return exports;
}
