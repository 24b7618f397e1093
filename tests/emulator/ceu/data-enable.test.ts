import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Board } from '../../../index.js';

const BUFFER = 0x68000000;

/** Memory with a rate is planned line by line, and memory without one as a block where it can be. */
function watch({ width, height, swaps, firewall, bundle, looks }, memoryRate) {
  const raw = Uint8Array.from({ length: 2 * width * height }, (_, index) => 1 + ((index * 7) % 251));
  const board = new Board({ chip: 'ra8d1', signal: `${width}x${height}:UYVY`, footage: { raw }, memoryRate });
  const registers = {
    CAMCR: 0x20,
    CDOCR: swaps | (bundle ? 1 << 16 : 0),
    CBDSR: bundle,
    CDAYR: BUFFER,
    CDAYR2: BUFFER + 4096,
    CFWCR: firewall ? (BUFFER + 32 * firewall) | 1 : 0,
    CAPSR: 1,
  };
  for (const [name, value] of Object.entries(registers)) board.write(name, value);
  const seen = () => [
    board.now,
    board.events,
    board.read('CDSSR'),
    Buffer.from(board.readMemory(BUFFER, 8192)).toString('hex'),
  ];
  board.waitUntil(() => board.read('CSTSR') % 2 === 1, 'the capture');
  const history = looks.map((nanoseconds) => {
    board.advance(nanoseconds);
    return seen();
  });
  board.waitFor('CPE');
  history.push(seen());
  board.close();
  return history;
}

test('a frame that is stored as a block looks at every moment like one stored line by line', () => {
  const sometimes = (arbitrary) => fc.oneof(fc.constant(0), arbitrary);
  const cases = fc.record({
    width: fc.constantFrom(32, 34, 40, 64),
    height: fc.integer({ min: 8, max: 24 }),
    swaps: fc.nat(7),
    firewall: sometimes(fc.nat(60)),
    bundle: sometimes(fc.constantFrom(512, 1024)),
    looks: fc.array(fc.nat(9e6), { maxLength: 3 }),
  });
  fc.assert(
    fc.property(cases, (settings) => {
      const history = watch(settings, undefined);
      expect(history).toEqual(watch(settings, 1e12));
      expect(history.at(-1).at(-1)).not.toMatch(/^0{16}/);
    }),
  );
});
