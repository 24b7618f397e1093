// Builds dist/, first installing the dependencies if this is a fresh clone.
import { execFileSync, execSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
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
for (const target of ['plain', 'relaxed']) {
  const transform = './pipeline/assembly/inline-vectors.mjs';
  node(ASC, '--config', 'pipeline/assembly/asconfig.json', '--transform', transform, '--target', target);
}
chmodSync('dist/workbench/cli/main.js', 0o755);
