import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ceu, expectRefusal, scratchFolder } from '../support/cli.js';

function batch(scenario, encoding) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'a.jsonl'), JSON.stringify({ sensor: 'ov2640', steps: [], ...scenario }), encoding);
  return ceu(['plan', '--batch', 'a.jsonl'], { cwd });
}

test('an id comes back as it was, or is refused if it is in a legacy code page', () => {
  expect(JSON.parse(batch({ id: 'café' }, 'utf8').stdout).id).toBe('café');
  expectRefusal(batch({ id: 'café' }, 'latin1'), /a.jsonl:1: this is not UTF-8; save the file as UTF-8/);
});

test('a missing id, and one of the wrong kind, are named', () => {
  expectRefusal(batch({}), /a.jsonl:1: id: this member is required/);
  expectRefusal(batch({ id: [] }), /a.jsonl:1: id: expected a name or a number/);
});
