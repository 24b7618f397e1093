/** A small camera whose every byte is known, for tests that use only the bus. */
import { onTestFinished } from 'vitest';
import { Board } from '../../emulator/board.js';

export const WIDTH = 128;
export const HEIGHT = 96;
export const LINE_BYTES = 2 * WIDTH;
/** At 10 MHz a clock is 100 ns. A line is 256 clocks of data and 64 of blanking; 4 blank lines open each frame. */
export const CLOCK = 100;
export const LINE = 320 * CLOCK;
export const FIRST_VD = 4 * LINE;
export const FRAME = 100 * LINE;
export const FIELD = 52 * LINE;

export const Y = 0x0c000000;
export const C = 0x0c100000;

export const IMAGE = { CAPWR: 0x00600100, CFSZR: 0x00600080, CDWDR: 0x80, CDAYR: Y, CDACR: C, CDOCR: 0x17 };
export const FETCH = {
  CAMCR: 0x10,
  CAPWR: 0x00600100,
  CFSZR: 0x00600080,
  CDWDR: 0x100,
  CDAYR: Y,
  CDOCR: 0x17,
};
export const ENABLE_FETCH = { CAMCR: 0x20, CDAYR: Y, CDOCR: 0x17 };

/** The byte that the camera sends; never 0, so that an unwritten byte shows. */
export const sent = (line, byte, frame = 0) => 1 + ((frame * 89 + line * 31 + byte * 7) % 251);
export const sentLine = (line, frame = 0) => list(LINE_BYTES, (byte) => sent(line, byte, frame));
export const list = (length, item) => Array.from({ length }, (_, index) => item(index));

const FRAMES = 8;
const raw = Uint8Array.from(list(FRAMES, (frame) => list(HEIGHT, (line) => sentLine(line, frame))).flat(2));

export function program(board, values) {
  for (const [name, value] of Object.entries(values)) board.write(name, value);
}

/** `keys` are added to the signal, and `options` to the board's. */
export function rig(registers = {}, keys = '', options = {}) {
  const signal = [`${WIDTH}x${HEIGHT}:UYVY,pclk=10MHz,vblank=4`, keys].filter(Boolean).join(',');
  const board = new Board({ signal, footage: { raw }, workers: 0, ...options });
  onTestFinished(() => board.close());
  program(board, registers);
  return board;
}

export const bytesAt = (board, address, length) => [...board.readMemory(address, length)];
export const advanceTo = (board, time) => board.advance(time - board.now);

export function captureFrame(board) {
  program(board, { CETCR: 0, CAPSR: 1 });
  board.waitFor('CPE');
  return board;
}

/** Waits for a flag, clears it, and gives the time at which it rose. */
export function timeOf(board, flag, limit) {
  board.waitFor(flag, limit);
  const { now } = board;
  board.write('CETCR', 0);
  return now;
}

/** Which frame's first line lies at an address after a fetch, or -1. */
export const frameAt = (board, address, line = 0) =>
  list(FRAMES, (frame) => sent(line, 0, frame)).indexOf(board.readMemory(address, 1)[0]);

export const status = (board) => ({ CE: board.read('CAPSR') & 1, CPTON: board.read('CSTSR') & 1 });
