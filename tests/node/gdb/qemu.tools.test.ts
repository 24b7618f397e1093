/** `check --gdb` against a real GDB server. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { capture } from '../../../node/capture.js';
import { loadPicture } from '../../../node/pictures.js';
import { ceu, lacksProgram, scratchFolder } from '../../support/cli.js';
import { CEU_BASE, FRAME_BASE, registerBytes, SOUND } from '../../support/gdb-server.js';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Its monitor speaks once the machine and its GDB server are up. */
async function haltedBoard(cwd, frame) {
  writeFileSync(join(cwd, 'registers.bin'), registerBytes(SOUND));
  writeFileSync(join(cwd, 'frame.bin'), frame);
  const address = `127.0.0.1:${await freePort()}`;
  const load = (file, at) => `-device loader,file=${file},addr=${at},force-raw=on`;
  const flags = `-M virt -m 1G -S -nodefaults -display none -qmp stdio -gdb tcp:${address} ${load('registers.bin', CEU_BASE)} ${load('frame.bin', FRAME_BASE)}`;
  const qemu = spawn('qemu-system-arm', flags.split(' '), { cwd, stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => qemu.kill());
  const ask = async (execute) => {
    qemu.stdin.write(JSON.stringify({ execute }));
    // Events, such as STOP and RESUME, come in between.
    for (;;) {
      const lines = `${(await once(qemu.stdout, 'data'))[0]}`.trim().split('\n');
      const answer = lines.map((line) => JSON.parse(line)).find((message) => 'return' in message);
      if (answer) return answer.return;
    }
  };
  await once(qemu.stdout, 'data');
  await ask('qmp_capabilities');
  return { address, ask };
}

test.skipIf(lacksProgram('qemu-system-arm')).each([
  [[], 0, []],
  [['bus-reversed'], 1, ['bus-reversed']],
])('with the faults %j, it saves what QEMU holds and leaves it halted', async (faults, exit, rules) => {
  const cwd = scratchFolder();
  const { raw, picture } = await capture({ signal: '160x120:RGB565_LE', format: 'RGB565', faults });
  const { address, ask } = await haltedBoard(cwd, raw);
  const flags = `--gdb ${address} --chip ra8d1 --expect RGB565 --board-raw b.bin --board-picture b.png --report b.html --json`;
  const { status, stdout } = ceu(['check', ...flags.split(' ')], { cwd });
  const { registers, findings } = JSON.parse(stdout);

  expect([status, registers.CAPWR]).toEqual([exit, '0x00780140']);
  expect(findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule)).toEqual(rules);
  expect(readFileSync(join(cwd, 'b.bin')).equals(raw)).toBe(true);
  expect(Buffer.from((await loadPicture(join(cwd, 'b.png'))).data).equals(picture.data)).toBe(true);
  expect(readFileSync(join(cwd, 'b.html'), 'utf8')).toContain('Board and emulator');
  expect((await ask('query-status')).running).toBe(false);
});

test.skipIf(lacksProgram('qemu-system-arm'))(
  'a running QEMU is left running, or the output says that it may not be',
  async () => {
    const cwd = scratchFolder();
    const { raw } = await capture({ signal: '160x120:RGB565_LE', format: 'RGB565' });
    const { address, ask } = await haltedBoard(cwd, raw);
    await ask('cont');
    const { target } = JSON.parse(
      ceu(['check', '--gdb', address, '--chip', 'ra8d1', '--json'], { cwd }).stdout,
    );
    // From version 8.1, QEMU does not say that it has halted the machine.
    expect(target).toMatch(
      (await ask('query-status')).running ? /was running; .*resume/ : /has probably halted it/,
    );
  },
);
