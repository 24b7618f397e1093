/** `check --gdb` against the emulator's own server, `ceu run IMAGE --debug`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkOverGdb } from '../../../node/gdb/check.js';
import { CEU, ceu, ROOT, scratchFolder } from '../../support/cli.js';
import { CEU_BASE, packet } from '../../support/gdb-server.js';
import { faultsOf } from '../../support/set-ups.js';

const IMAGE = join(ROOT, 'examples/ra8-camera/camera.elf');
const SETTINGS = { chip: 'ra8d1', expect: 'RGB565', workers: 0 };

async function until(stream, pattern) {
  for (let text = ''; ; ) {
    text += (await once(stream, 'data'))[0];
    if (pattern.test(text)) return pattern.exec(text);
  }
}

async function debugged() {
  const flags = ['run', IMAGE, '--sensor', 'ov5640', '--debug', '0'];
  const child = spawn(process.execPath, [CEU, ...flags], { stdio: ['ignore', 'ignore', 'pipe'] });
  onTestFinished(() => child.kill());
  return Number((await until(child.stderr, /127\.0\.0\.1:(\d+)\s/))[1]);
}

/** The server takes one debugger. So the test runs the firmware to its second start, and then lends its connection. */
async function haltedAfterAFrame() {
  const socket = connect({ host: '127.0.0.1', port: await debugged(), noDelay: true });
  socket.on('error', () => undefined);
  const CAPSR = CEU_BASE.toString(16);
  for (const request of [`Z2,${CAPSR},4`, 'c', 'c']) {
    socket.write(packet(request));
    await until(socket, /\$(OK|T05)[^#]*#../);
  }
  const relay = createServer({ noDelay: true }, (client) =>
    client
      .on('error', () => undefined)
      .pipe(socket)
      .pipe(client),
  );
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => relay.close());
  return `127.0.0.1:${relay.address().port}`;
}

test('it reads the frame that the firmware captured', async () => {
  const result = await checkOverGdb(await haltedAfterAFrame(), SETTINGS);
  const raw = join(scratchFolder(), 'frame.raw');
  ceu(['run', IMAGE, '--sensor', 'ov5640', '--frames', '1', '--raw', raw]);
  expect([faultsOf(result), readFileSync(raw).equals(result.buffer.view.bytes)]).toEqual([[], true]);
});

test('at reset it finds the module stopped', async () => {
  await expect(checkOverGdb(`127.0.0.1:${await debugged()}`, SETTINGS)).rejects.toThrow(/module.s? ?clock/);
});
