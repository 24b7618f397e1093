import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { scratchFolder } from './cli.js';

/** Quick to draw and to compare. */
export const SMALL = { image: 'pattern:bars', signal: '64x48:UYVY' };

/** Writes suite.yaml in a new folder, from its bytes or from a list of small scenarios. */
export function suiteFile(content) {
  const folder = scratchFolder();
  const path = join(folder, 'suite.yaml');
  const write = (what) =>
    writeFileSync(path, Array.isArray(what) ? stringify({ defaults: SMALL, scenarios: what }) : what);
  write(content);
  return { folder, path, write };
}
