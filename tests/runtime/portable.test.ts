import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { build, noiseFrame, PROGRAMS, runFirmware, withCompilers } from '../support/firmware.js';

withCompilers(['gcc', 'clang'], (compiler) => {
  test('without traps, both planes reach buffers on the host heap, and one that is too small is named', () => {
    const folder = scratchFolder();
    const program = build(compiler, ['-O1', '-std=c99', '-DCEU_PORTABLE', join(PROGRAMS, 'portable.c')]);
    const { path, bytes } = noiseFrame(folder, 64 * 48 * 2);
    const flags = ['--signal', '64x48:UYVY', '--image', path];
    const output = join(folder, 'planes.raw');

    const planes = Buffer.alloc(2 * 80 * 48);
    for (const [index, byte] of bytes.entries()) {
      const pixel = index >> 1;
      planes[(index % 2 === 1 ? 0 : 80 * 48) + Math.floor(pixel / 64) * 80 + (pixel % 64)] = byte;
    }
    expect(runFirmware(flags, program, '3840', output)).toMatchObject({ exit: 0, frames: 1, errors: [] });
    expect(readFileSync(output).equals(planes)).toBe(true);

    const { exit, messages } = runFirmware(flags, program, '3000', output);
    expect(exit).toBe(1);
    expect(messages).toMatch(/CDAYR.*writes 3824 bytes.*ceu_dma_address has room for 3000/);
    expect(readFileSync(output).equals(planes.fill(0, 3000, 3840))).toBe(true);
  });
});
