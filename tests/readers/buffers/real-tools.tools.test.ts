/** Each text form, as the tool itself writes it. */
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readBuffer } from '../../../readers/buffers/buffer.js';
import { lacksProgram, scratchFolder } from '../../support/cli.js';
import { randomFrom } from '../../support/damaged-frames.js';

const random = randomFrom(5);
/** With stretches of one value, which some tools shorten, and long enough for a second segment of Intel HEX. */
const BYTES = Buffer.from(Array.from({ length: 70000 }, () => random.below(256)))
  .fill(0, 1000, 2000)
  .fill(0x7f, 69000);
const objcopy = (format) =>
  `objcopy -I binary -O ${format} --change-addresses 0x22008000 frame.bin out && cat out`;
const gdb = (command) =>
  `objcopy -I binary -O elf32-little --change-addresses 0x22000000 frame.bin out && gdb-multiarch -nx -batch -ex 'set architecture arm' -ex 'file out' -ex '${command}' 2>&1`;

for (const [program, command, form] of [
  ['xxd', 'xxd frame.bin', /^xxd$/],
  ['xxd', 'xxd -a -u -c 32 frame.bin', /^xxd$/],
  ['xxd', 'xxd -g1 frame.bin', /bytes/],
  ['xxd', 'xxd -g4 frame.bin', /^xxd$/],
  ['xxd', 'xxd -e frame.bin', /32-bit words, little/],
  ['xxd', 'xxd -p frame.bin', /unbroken/],
  ['xxd', 'xxd -i frame.bin', /array of bytes/],
  ['xxd', 'xxd -i < frame.bin', /hex bytes/],
  ['hexdump', 'hexdump -C frame.bin', /^hexdump -C$/],
  ['hexdump', 'hexdump frame.bin', /hexdump.*16-bit words, little/],
  ['hexdump', 'hexdump -x frame.bin', /hexdump.*16-bit words, little/],
  ['od', 'od -A x -t x1z frame.bin', /od in bytes/],
  ['od', 'od -t x4 frame.bin', /od in 32-bit/],
  ['od', 'od -A d -t x1 frame.bin', /od in bytes/],
  ['od', 'od -v -A n -t u1 frame.bin', /decimal bytes/],
  ['base64', 'base64 frame.bin', /base64/],
  ['objcopy', objcopy('ihex'), /Intel HEX/],
  ['objcopy', objcopy('srec'), /S-records/],
  ['gdb-multiarch', gdb('x/70000xb 0x22000000'), /gdb's x\/ in bytes/],
  ['gdb-multiarch', gdb('x/35000xh 0x22000000'), /gdb's x\/ in 16-bit/],
  ['gdb-multiarch', gdb('x/17500xw 0x22000000'), /gdb's x\/ in 32-bit/],
  ['gdb-multiarch', gdb('x/17500dw 0x22000000'), /gdb's x\/ in decimal 32-bit/],
  ['gdb-multiarch', gdb('x/70000ub 0x22000000'), /gdb's x\/ in decimal bytes/],
]) {
  test.skipIf(lacksProgram(program))(command.replace(/.* && gdb.*-ex/, 'gdb'), () => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'frame.bin'), BYTES);
    const dump = readBuffer(execSync(command, { cwd, maxBuffer: 2 ** 24 }), 'dump.txt');
    expect({ ...dump, bytes: dump.bytes.length }).toMatchObject({
      form: expect.stringMatching(form),
      bytes: BYTES.length,
      losses: [],
      remarks: [],
    });
    expect(BYTES.equals(dump.bytes)).toBe(true);
  });
}

test.skipIf(lacksProgram('objcopy'))('a record with a bad checksum is a gap', () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'frame.bin'), BYTES);
  for (const format of ['ihex', 'srec']) {
    const lines = execSync(objcopy(format), { cwd }).toString().split('\n');
    lines[5] = lines[5].replace(/^(.{20})(.)/, (_, head, digit) => head + (digit === '0' ? '1' : '0'));
    expect(readBuffer(Buffer.from(lines.join('\n')), 'dump').losses).toEqual([
      { line: 6, offset: 64, length: 16, why: 'damaged' },
    ]);
  }
});
