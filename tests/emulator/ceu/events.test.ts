import { describe, expect, test } from 'vitest';
import {
  advanceTo,
  bytesAt,
  C,
  CLOCK,
  captureFrame,
  ENABLE_FETCH,
  FETCH,
  FIELD,
  FIRST_VD,
  FRAME,
  IMAGE,
  LINE,
  list,
  rig,
  sent,
  sentLine,
  timeOf,
  Y,
} from '../../support/rig.js';

const endOfLine = (line) => FIRST_VD + line * LINE + 256 * CLOCK;
const SECOND = 0x0c200000;
const BUNDLES = 0x10017;
const unusual = (board) => board.events.filter((flag) => !['HD', 'VD'].includes(flag));

describe('CETCR and the interrupt', () => {
  test('writing 0 clears a flag and writing 1 leaves it', () => {
    const board = captureFrame(rig(FETCH));
    board.write('CETCR', 0xfffffffe);
    expect(board.read('CETCR')).toBe(0x300);
  });

  test('the line is a level: up while a flag is both set and enabled', () => {
    const board = captureFrame(rig(FETCH));
    const levelAfter = (name, value) => board.write(name, value) ?? board.irq;
    expect([
      board.irq,
      levelAfter('CEIER', 0x201),
      levelAfter('CETCR', 0x200),
      levelAfter('CETCR', 0),
    ]).toEqual([false, true, true, false]);
  });

  test('a handler runs at the event, and again for as long as it leaves the line up', () => {
    const board = rig({ ...FETCH, CEIER: 1, CAPSR: 1 });
    const calls = [];
    board.onInterrupt(() => board.write('CETCR', calls.push(board.now) < 3 ? 1 : 0));
    board.advance(2 * FRAME);
    expect([calls.length, calls[0]]).toEqual([3, endOfLine(95)]);
  });

  test('default blanking raises no event, at any size', () => {
    for (const size of ['128x96', '640x480', '2560x1920', '4092x64']) {
      const board = rig({}, '', { signal: `${size}:UYVY` });
      board.advance(2e9);
      expect(board.events).toEqual(['HD', 'VD']);
    }
  });
});

describe('each flag', () => {
  test('CPE: the last write of the frame has completed, which slow memory delays', () => {
    // A line of 256 bytes takes 32 us at 8 MB/s, from its first clock.
    const board = rig({ ...FETCH, CAPSR: 1 }, '', { memoryRate: 8e6 });
    expect(timeOf(board, 'CPE') - (FIRST_VD + 96 * LINE)).toBeOneOf([0, 1]);
  });

  test('CFE: the last write of a field has completed, in both-field capture only', () => {
    const fields = { ...FETCH, CAPWR: 0x00300100, CFSZR: 0x00300080 };
    const both = rig({ ...fields, CAIFR: 0x100, CAPSR: 1 }, 'fields=TB');
    expect(list(2, () => timeOf(both, 'CFE'))).toEqual([endOfLine(47), FIELD + endOfLine(47)]);
    expect(unusual(captureFrame(rig({ ...fields, CAIFR: 0x110 }, 'fields=TB')))).toEqual(['CPE']);
  });

  test.each(['CAPCR', 'CAMCR', 'CMCYR', 'CAIFR', 'CRCMPR', 'CSTSR', 'CDSSR'])(
    'IGRW: %s is written during capture',
    (name) => {
      const board = rig({ ...IMAGE, CAPSR: 1 });
      board.write(name, 0);
      advanceTo(board, FIRST_VD);
      board.write('CDAYR', Y);
      expect(unusual(board)).toEqual([]);
      board.write(name, 0);
      expect(unusual(board)).toEqual(['IGRW']);
    },
  );

  test('HD: an active edge arrives, and falsely when HDPOL changes', () => {
    const board = rig();
    expect(list(2, () => timeOf(board, 'HD'))).toEqual([FIRST_VD, FIRST_VD + LINE]);
    board.write('CAMCR', 1);
    expect(board.events).toEqual(['HD']);
    board.write('CETCR', 0);
    expect(timeOf(board, 'HD')).toBe(endOfLine(1));
  });

  test('VD: the internal VD occurs while idle too, and falsely when VDPOL changes', () => {
    const board = rig();
    expect(list(2, () => timeOf(board, 'VD'))).toEqual([FIRST_VD, FRAME + FIRST_VD]);
    board.write('CAMCR', 2);
    expect(board.events).toEqual(['VD']);
  });

  test('VD falls on the first active HD edge, but on the VD edge itself in data enable fetch', () => {
    const firstVd = (mode) => timeOf(rig({ CAMCR: mode | 1 }), 'VD');
    expect([firstVd(0x10), firstVd(0x20)]).toEqual([endOfLine(0), FIRST_VD]);
  });

  test('VD keeps its place after an idle hour', () => {
    const board = rig();
    advanceTo(board, 1_125_000 * FRAME + 50 * LINE);
    board.write('CETCR', 0);
    expect(timeOf(board, 'VD')).toBe(1_125_001 * FRAME + FIRST_VD);
  });

  test('CPBE1 and CPBE2: bundles alternate between two address sets, and the last raises neither', () => {
    const board = rig({
      ...IMAGE,
      CDOCR: BUNDLES,
      CBDSR: 32,
      CDAYR2: SECOND,
      CDACR2: SECOND + 0x8000,
      CAPSR: 1,
    });
    expect([timeOf(board, 'CPBE1'), bytesAt(board, Y + 31 * 128, 1)]).toEqual([endOfLine(31), [sent(31, 1)]]);
    expect([timeOf(board, 'CPBE2'), bytesAt(board, SECOND + 0x8000, 1)]).toEqual([
      endOfLine(63),
      [sent(32, 0)],
    ]);
    board.waitFor('CPE');
    expect([unusual(board), bytesAt(board, Y, 1), bytesAt(board, C, 1)]).toEqual([
      ['CPE'],
      [sent(64, 1)],
      [sent(64, 0)],
    ]);
  });

  test('CPBE3 and CPBE4: the bottom field has bundles of its own, and CBVS = 0 acts as 8', () => {
    const fields = { ...FETCH, CAPWR: 0x00300100, CFSZR: 0x00300080, CAIFR: 0x100 };
    const board = rig({ ...fields, CDOCR: BUNDLES, CDBYR: C, CDBYR2: SECOND, CAPSR: 1 }, 'fields=BT');
    expect([timeOf(board, 'CPBE3'), timeOf(board, 'CPBE4')]).toEqual([endOfLine(7), endOfLine(15)]);
    expect(bytesAt(board, SECOND, 256)).toEqual(sentLine(17));
  });

  test.each([
    [8192, ['CPE', 'CPBE1'], 0],
    [9216, ['CPE'], 6144],
  ])(
    'bundles of %i bytes in data enable fetch end with %j, and CDSSR counts the last',
    (size, flags, count) => {
      const board = rig({ ...ENABLE_FETCH, CDOCR: BUNDLES, CBDSR: size, CDAYR2: SECOND, CAPSR: 1 });
      timeOf(board, 'CPBE2');
      board.waitFor('CPE');
      expect([unusual(board), board.read('CDSSR')]).toEqual([flags, count]);
      expect(bytesAt(board, SECOND, 256)).toEqual(sentLine(size / 256));
    },
  );

  test('CDTOF: the buffer overflows when memory is too slow; the rest is lost and VBP follows', () => {
    // At 4 MB/s each line leaves 128 bytes behind. Line 31 starts with 3968 and gains 6 a microsecond up to 4096.
    const board = rig({ ...FETCH, CAPSR: 1 }, '', { memoryRate: 4e6 });
    expect(timeOf(board, 'CDTOF') - (FIRST_VD + 31 * LINE)).toBeCloseTo(128_000 / 6, -1);
    board.waitFor('VBP');
    expect([unusual(board), bytesAt(board, Y + 30 * 256, 257)]).toEqual([['VBP'], [...sentLine(30), 0]]);
  });

  test('CDTOF: a memory stall overflows the buffer only if it outlasts it', () => {
    const after = (duration) => {
      const board = rig({ ...FETCH, CAPSR: 1 });
      board.inject({ kind: 'memory-stall', line: 10, duration });
      board.advance(FRAME);
      return unusual(board);
    };
    expect([after(16 * LINE), after(16 * LINE + CLOCK)]).toEqual([['CPE'], ['CDTOF']]);
  });

  test('IGHS: the clocks between two HD edges differ from HCYL; the capture goes on', () => {
    const board = rig({ ...FETCH, CMCYR: 320 });
    board.advance(3 * FRAME);
    expect(unusual(board)).toEqual([]);
    board.inject('line-length,line=5,clocks=2');
    board.write('CAPSR', 1);
    expect(timeOf(board, 'IGHS')).toBe(3 * FRAME + FIRST_VD + 6 * LINE + 2 * CLOCK);
    board.waitFor('CPE');
  });

  test('IGVS: the HD pulses between two VD edges differ from VCYL', () => {
    const raised = (vcyl, keys) => {
      const board = rig({ CMCYR: vcyl << 16 }, keys);
      board.advance(3 * FRAME);
      return unusual(board);
    };
    expect([raised(96), raised(100), raised(100, 'hd=continuous'), raised(96, 'hd=continuous')]).toEqual([
      [],
      ['IGVS'],
      [],
      ['IGVS'],
    ]);
    expect(timeOf(rig({ CMCYR: 95 << 16 }), 'IGVS')).toBe(FRAME + FIRST_VD);
  });

  test('VBP: VD arrives while captured data is not yet written', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    board.inject({ kind: 'memory-stall', line: 95, duration: 6 * LINE });
    board.waitFor('VBP');
    expect([board.now, unusual(board)]).toEqual([FRAME + FIRST_VD, ['VBP']]);
  });

  test.each([
    ['a lost HD', FETCH, 'lost-hd,line=40'],
    ['a line that is too short', FETCH, 'line-length,line=40,clocks=-65'],
    ['a clip of 0', { ...IMAGE, CFSZR: 0 }],
    ['a clip larger than the scaler gives', { ...IMAGE, CFLCR: 0x1000 }],
    ['a window taller than the frame', { ...FETCH, CAMOR: 0x10000 }],
    ['a window wider than the line', { ...FETCH, CAMOR: 65 }],
  ])('VBP: %s hides the end of the frame', (_, registers, fault) => {
    const board = rig({ ...registers, CAPSR: 1 });
    if (fault) board.inject(fault);
    board.waitFor('VBP');
    expect(unusual(board)).toEqual(['VBP']);
  });

  test('VBP is avoided by CPKIL before the next VD, which may then start a capture', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    board.inject('lost-hd,line=40');
    advanceTo(board, FRAME);
    board.write('CAPSR', 0x10000);
    board.advance(1000);
    expect([unusual(captureFrame(board)), board.now]).toEqual([['CPE'], FRAME + endOfLine(95)]);
  });

  test('FWF: a write passes the firewall, and later data lands on its last byte', () => {
    const board = rig({ ...ENABLE_FETCH, CFWCR: (Y + 0x3e0) | 1, CAPSR: 1 });
    expect(timeOf(board, 'FWF')).toBe(endOfLine(4));
    board.waitFor('CPE');
    expect([bytesAt(board, Y + 0x3fe, 3), board.read('CDSSR')]).toEqual([
      [sent(3, 254), sent(95, 255), 0],
      0x400,
    ]);
  });

  test('FWF is not raised by a frame that just fills the space', () => {
    expect(unusual(captureFrame(rig({ ...ENABLE_FETCH, CFWCR: (Y + 96 * 256 - 32) | 1 })))).toEqual(['CPE']);
  });

  test('NHD: 16376 clocks pass with no HD', () => {
    const board = rig();
    board.inject('lost-hd,line=10,lines=all');
    expect(timeOf(board, 'NHD')).toBe(FIRST_VD + 9 * LINE + 16376 * CLOCK);
  });

  test('NHD takes 16380 clocks on a 16-bit bus', () => {
    const board = rig({ CAMCR: 0x1000 });
    board.inject('lost-hd,line=10,lines=all');
    expect(timeOf(board, 'NHD')).toBe(FIRST_VD + 9 * LINE + 16380 * CLOCK);
  });

  test('NHD fires in a long vertical blanking without HD, but not for a period of 16375 clocks', () => {
    const raised = (keys) => {
      const board = rig({}, keys);
      board.advance(1e9);
      return unusual(board);
    };
    expect(['vblank=51', 'vblank=0,hblank=16119', 'vblank=0,hblank=16120'].map(raised)).toEqual([
      ['NHD'],
      [],
      ['NHD'],
    ]);
  });

  test('NVD: 16383 lines pass with no VD', () => {
    const board = rig();
    board.inject('lost-vd,frame=1,frames=all');
    // Line 16382, counted from 0, is line 62 of frame 170.
    expect(timeOf(board, 'NVD')).toBe(170 * FRAME + FIRST_VD + 62 * LINE);
  });
});
