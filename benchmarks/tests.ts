/** The tests of `npm test`, without its build. */
import { fileURLToPath } from 'node:url';
import { type Measurement, runNode } from './measurement.js';

const VITEST = fileURLToPath(new URL('../../node_modules/vitest/vitest.mjs', import.meta.url));

export async function measure(): Promise<Measurement[]> {
  const { ms } = runNode(VITEST, 'run', '--project', 'quick', '--project', 'portable');
  return [{ name: 'npm test: time', value: ms / 1000, unit: 's', target: { atMost: 300 } }];
}
