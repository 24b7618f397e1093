import { expect, test } from 'vitest';
import { parseByteRate } from '../../base/notation.js';
import { parseFault, toFault } from '../../emulator/faults.js';
import { parseRect, parseSize } from '../../pipeline/geometry-notation.js';
import { formatSignal, parseSignal } from '../../sensors/bus/signal.js';

test.each([
  [parseSize, '640X480', { width: 640, height: 480 }],
  [parseRect, '900x700+310-20', { left: 310, top: -20, width: 900, height: 700 }],
  [parseRect, '900x700', { left: 0, top: 0, width: 900, height: 700 }],
  [parseRect, 'top=2, left=1,width=30,height=40', { left: 1, top: 2, width: 30, height: 40 }],
  [parseByteRate, '1.5 MiB/s', 1572864],
  [
    parseFault,
    'lost-hd,line=4,lines=all',
    { kind: 'lost-hd', line: 4, lines: Number.POSITIVE_INFINITY, frame: 0, frames: 1 },
  ],
  [
    parseFault,
    'memory-stall,duration=2ms,frame=3',
    { kind: 'memory-stall', line: 0, duration: 2e6, frame: 3, frames: 1 },
  ],
])('%o reads %s', (parse, text, value) => {
  expect(parse(text)).toEqual(value);
});

test.each([
  [parseSize, '640', /not a size; write WIDTHxHEIGHT/],
  [parseRect, 'left=1,top=2', /not a rectangle/],
  [parseByteRate, '30', /not a data rate; write it like 30MB\/s/],
  [parseFault, 'break-off', /needs a value for line/],
  [parseFault, 'lost-vd,line=3', /unknown key of lost-vd "line"; choose one of: frame, frames/],
  [parseSignal, '640x480', /write WxH:CODE/],
  [parseSignal, '640x480:RGB888', /unknown bus code "RGB888".*UYVY/],
  [parseSignal, '640x480:UYVY,hblnk=3', /unknown signal key "hblnk".*hblank/],
  [parseSignal, '640x480:UYVY,hsync=up', /hsync must be high or low/],
  [parseSignal, '640x480:UYVY,pclk=24', /pclk must be from 1kHz/],
  [parseSignal, '9000x480:UYVY', /from 2x2 to 4092x4092/],
  [parseSignal, '640x480:Y10,bus=8', /Y10 needs bus=16/],
])('%o refuses %s', (parse, text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('a signal is written back in a form that reads as the same signal', () => {
  const signal = parseSignal(
    '720x480:yuyv8_2x8, PCLK=27MHz,hblank=276,lead=4,vblank=22,hsync=low,vsync=LOW,fields=bt,bus=16,hd=continuous',
  );
  expect(signal).toMatchObject({
    pixelClock: 27e6,
    hblank: 276,
    lead: 4,
    vblank: 22,
    vsync: 'low',
    fields: 'BT',
    busWidth: 16,
  });
  expect(parseSignal(formatSignal(signal))).toEqual(signal);
  expect(formatSignal(parseSignal('320x240:rgb565'))).toBe('320x240:RGB565_LE');
});

test('a fault given as an object needs the keys of its kind', () => {
  expect(() => toFault({ kind: 'break-off' })).toThrow('needs a number for line');
  expect(() => toFault({ kind: 'hiccup' })).toThrow('unknown fault');
});
