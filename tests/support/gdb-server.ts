/** A GDB server on loopback that serves given memory, and misbehaves on request. */
import { once } from 'node:events';
import { createServer } from 'node:net';
import { onTestFinished } from 'vitest';
import { REGISTER } from '../../emulator/ceu/registers/fields.js';

export const [CEU_BASE, FRAME_BASE] = [0x40348000, 0x68000000];
/** 160x120 RGB565. */
export const SOUND = {
  CAPCR: 0x00300000,
  CAMCR: 0x10,
  CAPWR: 0x00780140,
  CFSZR: 0x007800a0,
  CDWDR: 0x140,
  CDAYR: FRAME_BASE,
  CDOCR: 0x17,
  CEIER: 0x00100001,
};

export function registerBytes(registers) {
  const bytes = Buffer.alloc(0x100);
  for (const [name, value] of Object.entries(registers)) bytes.writeUInt32LE(value, REGISTER[name].offset);
  return bytes;
}

export const packet = (payload) =>
  `$${payload}#${Buffer.from([Buffer.from(payload).reduce((sum, byte) => sum + byte, 0)]).toString('hex')}`;

/** `send` gets each right answer, its socket and the request. `requests` is all that was asked. */
export async function gdbServer(
  { registers = SOUND, frame = Buffer.alloc(0), packetSize = 0x1000, features = '' },
  send = (answer, socket) => socket.write(`+${packet(answer)}`),
) {
  const regions = [
    [CEU_BASE, registerBytes(registers)],
    [FRAME_BASE, Buffer.from(frame)],
  ];
  const answerTo = (request) => {
    if (request.startsWith('qSupported')) return `${features}PacketSize=${packetSize.toString(16)}`;
    if (!request.startsWith('m')) return 'OK';
    const [address, length] = request
      .slice(1)
      .split(',')
      .map((digits) => Number.parseInt(digits, 16));
    const [start, bytes] =
      regions.find(([from, held]) => address >= from && address + length <= from + held.length) ?? [];
    return bytes?.toString('hex', address - start, address - start + length) ?? 'E14';
  };
  const requests = [];
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => undefined);
    socket.on('data', (data) => {
      for (const [, request = requests.at(-1)] of `${data}`.matchAll(/\$([^#]*)#..|-/g)) {
        requests.push(request);
        send(answerTo(request), socket, request);
      }
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close());
  return { address: `127.0.0.1:${server.address().port}`, requests, server };
}
