import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../support/cli.js';
import { build, EXAMPLE, noiseFrame, QVGA, runFirmware, withCompilers } from '../../support/firmware.js';

/** Builds the example, with one piece of text in one of its files replaced if a bug is given. */
function example(compiler, options, bug?) {
  const folder = scratchFolder();
  cpSync(EXAMPLE, folder, { recursive: true });
  if (bug) {
    const source = readFileSync(join(folder, bug.file), 'utf8');
    expect(source).toContain(bug.right);
    writeFileSync(join(folder, bug.file), source.replace(bug.right, bug.wrong));
  }
  const program = build(
    compiler,
    [...options, join(folder, 'camera.c'), join(folder, 'camera_test.c')],
    folder,
  );
  const { path } = noiseFrame(folder);
  // The frame goes on the bus byte for byte, so the program compares its buffer with the same file.
  return (mode, ...flags) => runFirmware([...QVGA, '--image', path, ...flags], program, mode, '3', path);
}

withCompilers(['gcc', 'clang'], (compiler) => {
  test.each(['-O0 -std=c99', '-O2 -std=c11'])('at %s both ways of capturing fill the buffer', (options) => {
    const run = example(compiler, options.split(' '));
    for (const mode of ['polled', 'interrupt']) {
      expect(run(mode, '--expect', 'RGB565')).toMatchObject({
        exit: 0,
        status: 0,
        frames: 3,
        errors: [],
        output: 'frames: 3, recoveries: 0\n',
      });
    }
  });

  test('both recover from VBP, and give up if it never stops', () => {
    const run = example(compiler, ['-O2']);
    for (const mode of ['polled', 'interrupt']) {
      expect(run(mode, '--fault', 'break-off,line=80')).toMatchObject({
        exit: 0,
        events: expect.arrayContaining(['VBP']),
        output: 'frames: 3, recoveries: 1\n',
      });
    }
    expect(run('interrupt', '--fault', 'break-off,line=80,frames=all')).toMatchObject({
      exit: 1,
      output: 'frame 0 was lost\n',
    });
  });

  test.each([
    {
      name: 'CFSZR left 0',
      bug: { file: 'camera.c', right: 'CEU->CFSZR = SIZE(width, height);', wrong: '' },
      finding: { register: 'CFSZR', fix: { CFSZR: '0x00f00140' } },
    },
    {
      name: 'a missing byte swap',
      bug: { file: 'camera.c', right: ' | CDOCR_COBS', wrong: '' },
      finding: { register: 'CDOCR', fix: { CDOCR: '0x00000017' } },
    },
    {
      name: 'a buffer that is too small',
      bug: { file: 'camera_test.c', right: 'uint16_t frame[', wrong: 'uint8_t frame[' },
      finding: {
        rule: 'dma-overrun',
        message: expect.stringMatching(/153600 bytes.*`frame` has room for 76800/),
      },
    },
  ])('$name is named first', ({ bug, finding }) => {
    const { exit, findings } = example(compiler, ['-O2'], bug)('interrupt', '--expect', 'RGB565');
    expect(exit).toBe(1);
    expect(findings[0]).toMatchObject({ severity: 'error', ...finding });
  });
});
