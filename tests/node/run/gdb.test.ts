import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { framed, takeArrivals } from '../../../node/gdb/packets.js';
import { runImage } from '../../../node/run/image.js';
import { CODE, thumb, tinyImage } from '../../support/images.js';

const settingsFor = (code, debug = 0) => ({
  firmware: Buffer.from(tinyImage(code)),
  debug,
  sensor: 'ov5640',
  workers: 0,
});

async function attach(code) {
  let outcome: unknown;
  const port = await new Promise((onListening) => (outcome = runImage(settingsFor(code), { onListening })));
  // As an IDE does, to see whether the server is up.
  await once(connect(port, '127.0.0.1').end().resume(), 'close');
  const socket = connect(port, '127.0.0.1').setNoDelay().setEncoding('latin1');
  onTestFinished(() => socket.destroy());
  let unread = '';
  const replies = [];
  socket.on('data', (text) => {
    const { arrivals, rest } = takeArrivals(unread + text);
    unread = rest;
    replies.push(...arrivals.map(({ kind, payload = kind }) => payload));
  });
  async function next() {
    while (replies.length === 0) await once(socket, 'data');
    return replies.shift();
  }
  const ask = (packet) => socket.write(framed(packet), 'latin1') && next();
  return { socket, next, ask, outcome };
}

const pcAt = (address) => Buffer.from(Uint32Array.of(address).buffer).toString('hex');

test('a BKPT halts the core, which goes on past it, and Ctrl-C halts a loop', async () => {
  const { socket, next, ask, outcome } = await attach([thumb.bkpt(0), thumb.loop()]);
  expect(Buffer.from((await ask('c')).slice(1), 'hex').toString()).toMatch(/stopped at a BKPT/);
  expect([await next(), await ask('pf')]).toEqual(['T05thread:1;', pcAt(CODE)]);
  socket.write(framed('c'));
  setTimeout(() => socket.write('\x03'), 50);
  expect([await next(), await ask('pf')]).toEqual(['T02thread:1;', pcAt(CODE + 2)]);
  socket.destroy();
  expect((await outcome).result.findings).toMatchObject([{ rule: 'program-interrupted', pc: CODE + 2 }]);
});

test('binary data is written as it was meant, and what is not there is an error', async () => {
  const { socket, next, ask } = await attach([thumb.loop()]);
  expect(await ask('X22000000,4:}\x03a*\xff')).toBe('OK');
  expect([await ask('m22000000,4'), await ask('mcccc0000,4'), await ask('p99')]).toEqual([
    '23612aff',
    'E01',
    'E01',
  ]);
  socket.write('$g#00');
  expect(await next()).toBe('refusal');
});

test('any packet gets an answer', async () => {
  const { ask, socket, outcome } = await attach([thumb.loop()]);
  const number = fc.oneof(
    fc.constantFrom('', '0', '22000000', 'ffffffff', 'fffffffff', '40348000', 'e000ed00', '-1', 'x'),
    fc.nat(99).map(String),
  );
  const word = fc.constantFrom(
    'm',
    'M',
    'X',
    'p',
    'P',
    'G',
    'Z0,',
    'Z2,',
    'Z4,',
    'Z9,',
    'z2,',
    'qXfer:features:read:target.xml:',
    'q',
    'v',
  );
  await fc.assert(
    fc.asyncProperty(
      word,
      number,
      fc.constantFrom(',', '='),
      number,
      fc.constantFrom('', ':', ':00'),
      async (...parts) => {
        expect(await ask(parts.slice(0, 5).join(''))).toMatch(/^(|OK|E01|[0-9a-f]+|[lm].*)$/);
      },
    ),
  );
  expect(await ask('D')).toBe('OK');
  await once(socket, 'close');
  expect((await outcome).result.ended).toBe('interrupt');
});

test('a port that is in use is refused', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => other.close());
  await once(other, 'listening');
  await expect(runImage(settingsFor([thumb.loop()], other.address().port))).rejects.toThrow(
    /it is in use; choose another/,
  );
});
