// Node takes longer to load a hundred modules than most commands take to run, so the command is bundled, as CommonJS,
// which it loads sooner. The chunks lie where paths that are relative to a module still hold. The library stays as tsc wrote it.
import { chmodSync, cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { build } from 'rolldown';
import { bytecodeFile, compileChunk } from '../dist/apps/cli/chunks.js';

const CLI = 'dist/apps/cli';
const ALWAYS_LOADED = ['commander', 'fastest-levenshtein'];

function bundle(input) {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  return build({
    input,
    platform: 'node',
    external: Object.keys(dependencies).filter((name) => !ALWAYS_LOADED.includes(name)),
    output: {
      dir: CLI,
      format: 'cjs',
      strict: true,
      dynamicImportInCjs: false,
      entryFileNames: '[name].cjs',
      chunkFileNames: 'chunk-[name]-[hash].cjs',
    },
  });
}

/** V8 compiles a function only when it is first called, unless it is told otherwise. */
function saveBytecode(chunk) {
  setFlagsFromString('--no-lazy');
  const script = compileChunk(chunk);
  setFlagsFromString('--lazy');
  writeFileSync(bytecodeFile(chunk), script.createCachedData());
}

export async function buildCommand() {
  const { output } = await bundle({ 'chunk-main': `${CLI}/main.js` });
  for (const { fileName } of output) saveBytecode(`${CLI}/${fileName}`);
  await bundle({ ceu: `${CLI}/launch.js` });
  chmodSync(`${CLI}/ceu.cjs`, 0o755);
  for (const name of ALWAYS_LOADED) {
    const licence = readdirSync(`node_modules/${name}`).find((file) => file.startsWith('LICENSE'));
    cpSync(`node_modules/${name}/${licence}`, `${CLI}/${name}.LICENSE`);
  }
}
