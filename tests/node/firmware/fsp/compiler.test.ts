import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Compiler } from '../../../../node/firmware/fsp/compiler.js';
import { isWindows, lacksProgram } from '../../../support/cli.js';
import { folderWith } from '../../../support/files.js';

afterEach(() => vi.unstubAllEnvs());

async function compiled(command, folder) {
  vi.stubEnv('XDG_CACHE_HOME', join(folder, 'cache'));
  const compiler = new Compiler([command], folder);
  try {
    return readFileSync((await compiler.compile('a.c', ['-idirafter', 'inc'])).file, 'latin1');
  } finally {
    compiler.close();
  }
}

test.skipIf(lacksProgram('gcc'))('a change to a header that -idirafter finds is compiled', async () => {
  const folder = folderWith({
    'a.c': '#include <word.h>\nchar word[] = WORD;',
    'inc/word.h': '#define WORD "before"',
  });
  expect(await compiled('gcc', folder)).toContain('before');
  writeFileSync(join(folder, 'inc/word.h'), '#define WORD "afterwards"');
  expect(await compiled('gcc', folder)).toContain('afterwards');
});

test.skipIf(isWindows)('a full disk is blamed on the cache, and not on the source (POSIX only)', async () => {
  const folder = folderWith({
    cc: '#!/bin/sh\necho "Fatal error: cannot write: No space left on device" >&2; exit 1',
  });
  chmodSync(join(folder, 'cc'), 0o755);
  await expect(compiled(join(folder, 'cc'), folder)).rejects.toThrow(
    /cache.*the disk is full.*XDG_CACHE_HOME/,
  );
});
