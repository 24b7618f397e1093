// Programs the CEU by hand, as firmware does, and looks at memory and the flags. Run it with vitest.
import { Board } from 'ceu-emulator';
import { expect, onTestFinished, test } from 'vitest';

const [WIDTH, HEIGHT] = [320, 240];
const LUMA = 0x0c00_0000;
const CHROMA = LUMA + WIDTH * HEIGHT;

/** A board with a QVGA camera whose every pixel pair is the same, set up to capture NV16. */
function programmedBoard() {
  const raw = Buffer.alloc(2 * WIDTH * HEIGHT, Uint8Array.of(0x40, 0x11, 0xc0, 0x22));
  const board = new Board({ signal: `${WIDTH}x${HEIGHT}:UYVY`, footage: { raw } });
  onTestFinished(() => board.close());

  board.write('CAMCR', 0); // image capture, Cb Y Cr Y, syncs active high
  board.write('CAPWR', (HEIGHT << 16) | (2 * WIDTH)); // lines, and clocks a line
  board.write('CFSZR', (HEIGHT << 16) | WIDTH);
  board.write('CDWDR', WIDTH);
  board.write('CDAYR', LUMA);
  board.write('CDACR', CHROMA);
  board.write('CDOCR', 0x17); // 4:2:2, and all three swaps for a little-endian CPU
  board.write('CEIER', 1); // CPEIE
  return board;
}

test('a capture separates luma from chroma and raises the interrupt', () => {
  const board = programmedBoard();
  board.write('CAPSR', 1);
  board.waitFor('CPE');

  expect(board.irq).toBe(true);
  expect([...board.readMemory(LUMA, 4)]).toEqual([0x11, 0x22, 0x11, 0x22]);
  expect([...board.readMemory(CHROMA, 4)]).toEqual([0x40, 0xc0, 0x40, 0xc0]);
});

test('a frame that breaks off raises VBP and never ends', () => {
  const board = programmedBoard();
  board.inject('break-off,line=100');
  board.write('CAPSR', 1);
  board.waitFor('VBP');

  expect(board.events).not.toContain('CPE');
});
