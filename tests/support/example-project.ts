import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT, scratchFolder } from './cli.js';

export const OPTIONS = { expect: 'RGB565', image: 'pattern:bars', workers: 0 };

/** The example, with each named file passed through its function. */
export function example(changes = {}) {
  const folder = join(scratchFolder(), 'my project');
  cpSync(join(ROOT, 'examples/fsp-project'), folder, { recursive: true });
  for (const [name, change] of Object.entries(changes)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof change === 'string' ? change : change(readFileSync(path, 'utf8')));
  }
  return folder;
}
export const findingOf = ({ findings }, id) => findings.find(({ rule }) => rule === id);
export const taken = ({ sources }) => Object.fromEntries(sources.map(({ what, value }) => [what, value]));
