// Builds dist/, first installing the dependencies if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output stays clean, since `npm pack --json` runs this script.
const options = { stdio: ['ignore', process.stderr, process.stderr] };
const node = (...args) => execFileSync(process.execPath, args, options);

const CLI = 'dist/apps/cli';
const TSC = 'node_modules/typescript/bin/tsc';
const ASC = 'node_modules/assemblyscript/bin/asc.js';

if (!existsSync(TSC) || !existsSync(ASC)) {
  // The flags undo what an enclosing `npm install --global` or `--omit=dev` passes down.
  execSync('npm ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund', options);
}

rmSync('dist', { recursive: true, force: true });
node(TSC);
for (const target of ['plain', 'relaxed']) {
  const transform = './pipeline/assembly/inline-vectors.mjs';
  node(ASC, '--config', 'pipeline/assembly/asconfig.json', '--transform', transform, '--target', target);
}

// Node takes longer to load a hundred modules than most commands take to run, so the command is bundled. The chunks
// lie beside it, where paths that are relative to a module still hold. The library stays as tsc wrote it.
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const { build } = await import('rolldown');
await build({
  input: `${CLI}/main.js`,
  platform: 'node',
  external: Object.keys(dependencies),
  output: { dir: CLI, chunkFileNames: 'chunk-[name]-[hash].js' },
});
chmodSync(`${CLI}/main.js`, 0o755);
