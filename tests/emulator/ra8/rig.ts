/** An RA8 whose core makes one access at a time for a test, and otherwise idles. */
import { onTestFinished } from 'vitest';
import { Board } from '../../../emulator/board.js';
import { parsePin } from '../../../emulator/ra8/pin-names.js';
import { Ra8 } from '../../../emulator/ra8/ra8.js';

export const FLASH = 0x02000000;
export const SRAM = 0x22060000;
export const SYSTEM = 0x4001e000;
export const CEU = 0x40348000;
export const [US, MS] = [1e3, 1e6];

/** `b .`, then `ldr`, `ldrh` and `ldrb r0, [r1]`, then the same stores. */
const CODE = [0xe7fe, 0x6808, 0x8808, 0x7808, 0x6008, 0x8008, 0x7008];
const IDLE = FLASH + 8;
export const LOAD = { 4: IDLE + 2, 2: IDLE + 4, 1: IDLE + 6 };
export const STORE = { 4: IDLE + 8, 2: IDLE + 10, 1: IDLE + 12 };

export const words = (...values) => new Uint8Array(Uint32Array.from(values).buffer);
export const text = (bytes) => new TextDecoder().decode(Uint8Array.from(bytes));
export const keys = (typed) => new TextEncoder().encode(typed);

export function chipRig({
  chip = 'ra8d1',
  board: boardOptions = { sensor: 'ov5640' },
  segments = [],
  ...options
} = {}) {
  const board = new Board({ chip, workers: 0, ...boardOptions });
  const image = Uint8Array.from([
    ...words(SRAM + 0x70000, IDLE + 1),
    ...new Uint8Array(Uint16Array.from(CODE).buffer),
  ]);
  const printed = [];
  const open = [board];
  const close = () => {
    for (const part of open.splice(0)) part.close();
  };
  onTestFinished(close);
  const ra8 = new Ra8(board, [{ address: FLASH, bytes: image }, ...segments], {
    onConsole: (bytes) => printed.push(...bytes),
    ...options,
  });
  open.unshift(ra8);
  const { core } = ra8;

  function execute(instruction, address, value = 0) {
    core.writeRegister('r0', value);
    core.writeRegister('r1', address);
    core.writeRegister('pc', instruction);
    ra8.step();
    if (core.readRegister('pc') !== instruction + 2)
      throw new Error(`the access at ${address.toString(16)} faulted`);
    core.writeRegister('pc', IDLE);
    return core.readRegister('r0');
  }
  const read = (address, size = 4) => execute(LOAD[size], address);
  const write = (address, value, size = 4) => void execute(STORE[size], address, value);
  const wait = (time) => void ra8.run(board.now + time);
  const ielsr = (line) => 0x4000c300 + 4 * line;

  return {
    board,
    ra8,
    close,
    read,
    write,
    wait,
    printed: () => text(printed),
    rules: () => ra8.findings.map(({ rule }) => rule),
    finding: (rule) => ra8.findings.find((finding) => finding.rule === rule),
    /** By offset from a base. */
    writeAll(base, values, size = 4) {
      for (const [offset, value] of values) write(base + offset, value, size);
    },
    poll(address, mask, size = 4) {
      for (let tries = 0; !(read(address, size) & mask); tries++) {
        if (tries > 2000) throw new Error(`${address.toString(16)} never got ${mask.toString(16)}`);
        wait(20 * US);
      }
    },
    startModule(word, position) {
      const address = 0x40203000 + 4 * 'ABCDE'.indexOf(word);
      write(address, (read(address) & ~(1 << position)) >>> 0);
    },
    setPfs(name, value) {
      write(0x40400d14, 0, 1);
      write(0x40400d14, 0x40, 1);
      write(0x40400800 + 4 * parsePin(name), value);
    },
    link: (line, event) => write(ielsr(line), event),
    /** Whether a line's IR flag was up. It is cleared, as a handler would. */
    takeInterrupt(line) {
      const value = read(ielsr(line));
      write(ielsr(line), value & ~0x10000);
      return (value & 0x10000) !== 0;
    },
  };
}

export const peripheralPin = (psel) => (psel << 24) | 0x10000;

/** From a 20 MHz crystal: the core at 480 MHz, PCLKA and PCLKD at 120, and PCLKB at 60. */
export function startPll({ write }) {
  write(SYSTEM + 0x3fa, 0xa503, 2);
  write(SYSTEM + 0x32, 0, 1);
  write(SYSTEM + 0x28, 47 << 8, 2);
  write(SYSTEM + 0x4c, 0x111, 2);
  write(SYSTEM + 0x2a, 0, 1);
  write(SYSTEM + 0x20, 0x31122332);
  write(SYSTEM + 0x26, 5, 1);
}

export function fastRig(options) {
  const rig = chipRig(options);
  startPll(rig);
  return rig;
}

export const IIC = 0x4025e100;

/** A polled master on IIC1. */
export function iicMaster(rig) {
  const { read, write, poll } = rig;
  rig.startModule('B', 8);
  write(IIC, 0x80, 1);
  const refused = () => (read(IIC + 9, 1) & 0x10) !== 0;
  const begin = (firstByte) => {
    write(IIC + 9, 0, 1);
    write(IIC + 1, 0x02, 1);
    poll(IIC + 9, 0x80, 1);
    write(IIC + 0x12, firstByte, 1);
  };
  const stop = () => {
    write(IIC + 1, 0x08, 1);
    poll(IIC + 9, 0x08, 1);
    return !refused();
  };
  return {
    send(address, bytes) {
      begin(address << 1);
      for (const byte of bytes) {
        poll(IIC + 9, 0x90, 1);
        if (!refused()) write(IIC + 0x12, byte, 1);
      }
      poll(IIC + 9, 0x50, 1);
      return stop();
    },
    receive(address, count) {
      begin((address << 1) | 1);
      poll(IIC + 9, 0x20, 1);
      read(IIC + 0x13, 1);
      const bytes = Array.from({ length: count }, (_, index) => {
        poll(IIC + 9, 0x20, 1);
        if (index === count - 1) write(IIC + 1, 0x08, 1);
        return read(IIC + 0x13, 1);
      });
      poll(IIC + 9, 0x08, 1);
      return bytes;
    },
  };
}

export const CAMERA_PINS = 'P400 P401 P405 P406 P700 P701 P702 P703 P708 P709 P710'.split(' ');
export const [WIDTH, HEIGHT] = [128, 96];
export const FRAME_BYTES = 2 * WIDTH * HEIGHT;
/** A line takes 32 us, and a frame 3.2 ms. */
export const smallCamera = (code = 'RGB565_LE') => ({
  signal: `${WIDTH}x${HEIGHT}:${code},pclk=10MHz,vblank=4`,
});

/** Sets the CEU to fetch the small camera's bytes as they come. */
export function cameraOf(rig, { pins = CAMERA_PINS, runs = true } = {}) {
  for (const pin of pins) rig.setPfs(pin, peripheralPin(15));
  if (runs) rig.startModule('C', 16);
  rig.writeAll(CEU, [
    [0x08, 0x10],
    [0x14, (HEIGHT << 16) | (2 * WIDTH)],
    [0x34, (HEIGHT << 16) | WIDTH],
    [0x38, 2 * WIDTH],
    [0x64, 0x17],
  ]);
  rig.wait(10 * US);
  const start = (buffer) =>
    rig.writeAll(CEU, [
      [0x3c, buffer],
      [0x74, 0],
      [0x00, 1],
    ]);
  const finish = () => rig.poll(CEU + 0x74, 1);
  return {
    start,
    finish,
    capture(buffer) {
      start(buffer);
      finish();
    },
  };
}
