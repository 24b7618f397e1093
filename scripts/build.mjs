// Builds dist/, first installing the dependencies if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Standard output stays clean, since `npm pack --json` runs this script.
const options = { stdio: ['ignore', process.stderr, process.stderr] };
const node = (...args) => execFileSync(process.execPath, args, options);

const TSC = 'node_modules/typescript/bin/tsc';
const ASC = 'node_modules/assemblyscript/bin/asc.js';

if (!existsSync(TSC) || !existsSync(ASC)) {
  // The flags undo what an enclosing `npm install --global` or `--omit=dev` passes down.
  execSync('npm ci --global=false --prefix . --include=dev --ignore-scripts --no-audit --no-fund', options);
}

rmSync('dist', { recursive: true, force: true });
node(TSC);

// The kernels take most of the build's time and seldom change, so they are kept under a hash of all that makes them.
const ASSEMBLY = 'pipeline/assembly';
const hash = createHash('sha256').update(readFileSync('node_modules/assemblyscript/package.json'));
for (const name of readdirSync(ASSEMBLY).sort())
  hash.update(name).update(readFileSync(`${ASSEMBLY}/${name}`));
const cache = `node_modules/.cache/ceu-kernels/${hash.digest('hex')}`;
for (const target of ['plain', 'relaxed']) {
  const [built, kept] = [`dist/pipeline/kernels-${target}.wasm`, `${cache}/${target}.wasm`];
  if (existsSync(kept)) {
    cpSync(kept, built);
    continue;
  }
  node(
    ASC,
    '--config',
    `${ASSEMBLY}/asconfig.json`,
    '--transform',
    `./${ASSEMBLY}/inline-vectors.mjs`,
    '--target',
    target,
  );
  cpSync(built, kept);
}

// Only its WebAssembly is wanted: installing the grammar's package would compile a native module.
cpSync('node_modules/tree-sitter-c/tree-sitter-c.wasm', 'dist/readers/c/tree-sitter-c.wasm');
cpSync('node_modules/tree-sitter-c/LICENSE', 'dist/readers/c/tree-sitter-c.LICENSE');

const { bundleForBrowser } = await import('./bundle.mjs');
const REPORT = 'workbench/report';
const script = await bundleForBrowser(`dist/${REPORT}/browser/main.js`);
const assets = {
  SCRIPT: script,
  SCRIPT_HASH: createHash('sha256').update(script).digest('base64'),
  STYLE: readdirSync(`${REPORT}/browser`)
    .filter((name) => name.endsWith('.css'))
    .sort()
    .map((name) => readFileSync(`${REPORT}/browser/${name}`, 'utf8'))
    .join(''),
};
writeFileSync(
  `dist/${REPORT}/assets.js`,
  Object.entries(assets)
    .map(([name, text]) => `export const ${name} = ${JSON.stringify(text)};\n`)
    .join(''),
);

await (await import('./build-page.mjs')).buildPage();
await (await import('./build-command.mjs')).buildCommand();
