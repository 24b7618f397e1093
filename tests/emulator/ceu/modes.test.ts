import { describe, expect, test } from 'vitest';
import {
  advanceTo,
  bytesAt,
  C,
  CLOCK,
  captureFrame,
  ENABLE_FETCH,
  FETCH,
  FIRST_VD,
  FRAME,
  HEIGHT,
  IMAGE,
  LINE,
  list,
  rig,
  sent,
  sentLine,
  timeOf,
  Y,
} from '../../support/rig.js';

const wholeFrame = list(HEIGHT, (line) => sentLine(line)).flat();
const lumaOf = (line, count = 128, from = 0) => list(count, (x) => sent(line, 2 * (from + x) + 1));
const chromaOf = (line) => list(128, (x) => sent(line, 2 * x));

describe('image capture', () => {
  test('takes 4:2:2 and stores a Y plane and an interleaved C plane', () => {
    const board = captureFrame(rig(IMAGE));
    expect(bytesAt(board, Y, 128 * HEIGHT + 1)).toEqual([...list(HEIGHT, (line) => lumaOf(line)).flat(), 0]);
    expect(bytesAt(board, C, 128 * HEIGHT + 1)).toEqual([...list(HEIGHT, chromaOf).flat(), 0]);
  });

  test('takes only the window, and ends when its last pixel is stored', () => {
    const board = rig({ ...IMAGE, CAMOR: 0x000a0010, CAPWR: 0x00080040, CFSZR: 0x00080020, CAPSR: 1 });
    expect(timeOf(board, 'CPE')).toBe(FIRST_VD + 17 * LINE + (16 + 64) * CLOCK);
    expect(bytesAt(board, Y + 7 * 128, 32)).toEqual(lumaOf(17, 32, 8));
  });

  test.each([
    [0, [1, 3], [0, 2]],
    [1, [1, 3], [2, 0]],
    [2, [0, 2], [1, 3]],
    [3, [0, 2], [3, 1]],
  ])('DTARY %i takes luma from bytes %j and Cb, Cr from bytes %j', (order, luma, chroma) => {
    const board = captureFrame(rig({ ...IMAGE, CAMCR: order << 8 }));
    expect(bytesAt(board, Y, 2)).toEqual(luma.map((byte) => sent(0, byte)));
    expect(bytesAt(board, C, 2)).toEqual(chroma.map((byte) => sent(0, byte)));
  });

  test('4:2:0 keeps the chroma of even lines and stores them one after another', () => {
    const board = captureFrame(rig({ ...IMAGE, CDOCR: 0x07 }));
    expect(bytesAt(board, C, 128 * 48 + 1)).toEqual([...list(48, (line) => chromaOf(2 * line)).flat(), 0]);
  });

  test('the low-pass filter smooths luma and leaves chroma', () => {
    const board = captureFrame(rig({ ...IMAGE, CLFCR: 1 }));
    const y = (x) => lumaOf(0)[Math.max(x, 0)];
    expect(bytesAt(board, Y, 128)).toEqual(list(128, (x) => (y(x - 2) + 2 * y(x - 1) + y(x) + 2) >> 2));
    expect(bytesAt(board, C, 128)).toEqual(chromaOf(0));
  });

  test('the scaler halves by rounded means, vertically first', () => {
    const board = captureFrame(rig({ ...IMAGE, CFLCR: 0x20002000, CFSZR: 0x00300040 }));
    const column = (x) => (lumaOf(2)[x] + lumaOf(3)[x] + 1) >> 1;
    expect(bytesAt(board, Y + 128, 64)).toEqual(
      list(64, (x) => (column(2 * x) + column(2 * x + 1) + 1) >> 1),
    );
  });

  test('a scale below 1 acts as no scaling', () => {
    expect(bytesAt(captureFrame(rig({ ...IMAGE, CFLCR: 0x08000800 })), Y, 128)).toEqual(lumaOf(0));
  });

  test('on an 8-bit bus a line is HWDTH / 2 pixels, clipped to HFCLP, at a stride of CHDW', () => {
    const board = captureFrame(rig({ ...IMAGE, CFSZR: 0x00600064, CDWDR: 0x90 }));
    expect(bytesAt(board, Y + 0x90, 0x90)).toEqual([...lumaOf(1, 100), ...list(44, () => 0)]);
  });

  test('on a 16-bit bus a line is HWDTH pixels', () => {
    const board = captureFrame(rig({ ...IMAGE, CAMCR: 0x1000, CAPWR: 0x00600080 }, 'bus=16'));
    expect(bytesAt(board, Y + 95 * 128, 128)).toEqual(lumaOf(95));
  });

  test('ignores the firewall and leaves CDSSR alone', () => {
    const board = captureFrame(rig({ ...IMAGE, CFWCR: Y | 1 }));
    expect([board.events.includes('FWF'), board.read('CDSSR')]).toEqual([false, 0]);
    expect(bytesAt(board, Y + 95 * 128, 128)).toEqual(lumaOf(95));
  });

  test('a window whose unused tail runs past the frame still completes', () => {
    const board = captureFrame(rig({ ...IMAGE, CAMOR: 0x00300080, CFSZR: 0x00300040 }));
    expect(bytesAt(board, Y + 47 * 128, 64)).toEqual(lumaOf(95, 64, 64));
  });

  test('planes that overlap are written line by line, chroma after luma', () => {
    const board = captureFrame(rig({ ...IMAGE, CDACR: Y + 128 }));
    expect(bytesAt(board, Y + 95 * 128, 256)).toEqual([...lumaOf(95), ...chromaOf(95)]);
  });

  test('addresses wrap at the top of memory', () => {
    const board = captureFrame(rig({ ...IMAGE, CDAYR: 0xffffffc0 }));
    expect(bytesAt(board, 0, 64)).toEqual(lumaOf(0, 64, 64));
  });
});

describe('data synchronous fetch', () => {
  test('stores the bytes of the window as one run from CDAYR, and ends with its last', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    expect(timeOf(board, 'CPE')).toBe(FIRST_VD + 95 * LINE + 256 * CLOCK);
    expect(bytesAt(board, Y, wholeFrame.length + 1)).toEqual([...wholeFrame, 0]);
  });

  test('on an 8-bit bus a line is HWDTH bytes', () => {
    const board = captureFrame(
      rig({ ...FETCH, CAMOR: 0x00020003, CAPWR: 0x00040018, CFSZR: 0x0004000c, CDWDR: 0x18 }),
    );
    expect(bytesAt(board, Y, 96)).toEqual(list(4, (line) => sentLine(2 + line).slice(3, 27)).flat());
  });

  test('on a 16-bit bus a line is 2 x HWDTH bytes', () => {
    const board = captureFrame(rig({ ...FETCH, CAMCR: 0x1010, CAPWR: 0x00600080 }, 'bus=16'));
    expect(bytesAt(board, Y, wholeFrame.length)).toEqual(wholeFrame);
  });

  test('an 8-bit unit on a 16-bit bus sees every other byte', () => {
    const board = captureFrame(rig({ ...FETCH, CAPWR: 0x00600080 }, 'bus=16'));
    expect(bytesAt(board, Y, 128)).toEqual(chromaOf(0));
  });

  test('applies no filter, order or 4:2:0, and uses neither the C address, the firewall nor CDSSR', () => {
    const board = captureFrame(
      rig({ ...FETCH, CAMCR: 0x310, CFLCR: 0x20002000, CLFCR: 1, CDOCR: 7, CDACR: C, CFWCR: Y | 1 }),
    );
    expect(bytesAt(board, Y, wholeFrame.length)).toEqual(wholeFrame);
    expect([...bytesAt(board, C, 1), board.read('CDSSR')]).toEqual([0, 0]);
  });

  test('stores no more of a line than twice HFCLP', () => {
    const board = captureFrame(rig({ ...FETCH, CFSZR: 0x00600008 }));
    expect(bytesAt(board, Y + 256, 17)).toEqual([...sentLine(1).slice(0, 16), 0]);
  });
});

describe('data enable fetch', () => {
  test('stores every clock with VD and HD high as one run, and ends when VD falls', () => {
    const board = rig({ ...ENABLE_FETCH, CAPSR: 1 });
    expect(timeOf(board, 'CPE')).toBe(FRAME);
    expect(bytesAt(board, Y, wholeFrame.length + 1)).toEqual([...wholeFrame, 0]);
    expect(board.read('CDSSR')).toBe(wholeFrame.length);
  });

  test('takes frames whose length is not known beforehand', () => {
    const streams = [5000, 1237].map((length) => Uint8Array.from(list(length, (byte) => sent(length, byte))));
    const board = rig(ENABLE_FETCH, '', { signal: '160x120:JPEG', footage: { streams } });
    for (const stream of streams) {
      expect(captureFrame(board).read('CDSSR')).toBe(stream.length);
      expect(board.readMemory(Y, stream.length)).toEqual(stream);
    }
  });

  test('never ends if VD stays high', () => {
    const board = rig({ ...ENABLE_FETCH, CAPSR: 1 });
    board.inject('lost-vd,frame=1,frames=all');
    expect(() => board.waitFor('CPE', 5 * FRAME)).toThrow(
      /gave up waiting for CPE after 16 ms; flags up: HD, VD/,
    );
    expect(bytesAt(board, Y + 3 * wholeFrame.length, 256)).toEqual(sentLine(0, 3));
  });

  test('ignores CAMOR, CDWDR, CAIFR, VDPOL, the filters and the other addresses', () => {
    const unused = {
      CAMCR: 0x22,
      CAMOR: 0x00080008,
      CDWDR: 0x400,
      CAIFR: 0x101,
      CFLCR: 0x20002000,
      CLFCR: 1,
      CDACR: C,
      CDBYR: C,
    };
    const board = captureFrame(rig({ ...ENABLE_FETCH, ...unused }));
    expect([...bytesAt(board, Y, wholeFrame.length), ...bytesAt(board, C, 1)]).toEqual([...wholeFrame, 0]);
  });

  test('works with no vertical blanking at all', () => {
    const board = captureFrame(rig(ENABLE_FETCH, 'vblank=0'));
    expect(bytesAt(board, Y + 95 * 256, 257)).toEqual([...sentLine(95, 1), 0]);
  });

  test('RZ/A1L does not have it', () => {
    expect(rig(ENABLE_FETCH, '', { chip: 'rza1l' }).read('CAMCR')).toBe(0);
  });
});

const SWAPPED = [
  '76543210',
  '67452301',
  '54761032',
  '45670123',
  '32107654',
  '23016745',
  '10325476',
  '01234567',
];

describe.each([...SWAPPED.entries()])('CDOCR[2:0] = %i', (swaps, order) => {
  const arranged = (bytes) => [...order].map((index) => bytes[index]);

  test(`stores each eight bytes as ${order} in every mode and plane`, () => {
    const [image, fetch, enable] = [IMAGE, FETCH, ENABLE_FETCH].map((mode) =>
      captureFrame(rig({ ...mode, CDOCR: 0x10 | swaps })),
    );
    expect(bytesAt(image, Y + 8, 8)).toEqual(arranged(lumaOf(0, 8, 8)));
    expect(bytesAt(image, C, 8)).toEqual(arranged(chromaOf(0)));
    expect(bytesAt(fetch, Y, 8)).toEqual(arranged(sentLine(0)));
    expect(bytesAt(enable, Y + 256, 8)).toEqual(arranged(sentLine(1)));
  });

  test('pads a last half group with zeros before the swap, and stores only half', () => {
    const board = rig({ ...IMAGE, CFSZR: 0x0060000c, CDOCR: 0x10 | swaps });
    board.fillMemory(Y, 16, 0xff);
    const padded = [...lumaOf(0, 4, 8), 0, 0, 0, 0];
    expect(bytesAt(captureFrame(board), Y + 8, 8)).toEqual([
      ...arranged(padded).slice(0, 4),
      0xff,
      0xff,
      0xff,
      0xff,
    ]);
  });
});

describe('the signal', () => {
  const black = (bytes) => list(bytes, (byte) => (byte % 2 === 0 ? 0x80 : 0x10));

  test('a lead-in is stored as black unless HOFST skips it', () => {
    expect(bytesAt(captureFrame(rig(FETCH, 'lead=16')), Y, 256)).toEqual([
      ...black(16),
      ...sentLine(0).slice(0, 240),
    ]);
    expect(bytesAt(captureFrame(rig({ ...FETCH, CAMOR: 16 }, 'lead=16')), Y, 256)).toEqual(sentLine(0));
  });

  test('the wrong HD polarity starts each row at the end of a line', () => {
    const board = captureFrame(rig({ ...FETCH, CAMCR: 0x11 }));
    expect(bytesAt(board, Y, 256)).toEqual([...black(64), ...sentLine(1).slice(0, 192)]);
  });

  test('syncs that are active low work with HDPOL and VDPOL set', () => {
    const board = captureFrame(rig({ ...FETCH, CAMCR: 0x13 }, 'hsync=low,vsync=low'));
    expect(bytesAt(board, Y, wholeFrame.length)).toEqual(wholeFrame);
  });

  test('the wrong VD polarity moves the picture down by the blanking, where HD runs through it', () => {
    const board = captureFrame(rig({ ...FETCH, CAMCR: 0x12 }, 'hd=continuous'));
    expect(bytesAt(board, Y + 3 * 256, 512)).toEqual([...black(256), ...sentLine(0, 1)]);
  });

  test('memory read in mid-frame shows the lines stored so far', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    advanceTo(board, FIRST_VD + 10 * LINE + 255 * CLOCK);
    expect(bytesAt(board, Y + 9 * 256, 257)).toEqual([...sentLine(9), 0]);
    board.advance(CLOCK);
    expect(bytesAt(board, Y + 10 * 256, 257)).toEqual([...sentLine(10), 0]);
  });
});
