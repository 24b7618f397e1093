import { describe, expect, test } from 'vitest';
import {
  advanceTo,
  bytesAt,
  CLOCK,
  captureFrame,
  FETCH,
  FIELD,
  FIRST_VD,
  FRAME,
  frameAt,
  IMAGE,
  LINE,
  list,
  program,
  rig,
  sentLine,
  status,
  timeOf,
  Y,
} from '../../support/rig.js';

const endOf = (frame) => frame * FRAME + FIRST_VD + 95 * LINE + 256 * CLOCK;
const middleOf = (frame) => frame * FRAME + FIRST_VD + 48 * LINE;
const CONTINUOUS = 0x10000;
const CPKIL = 0x10000;

describe('the state machine', () => {
  test('idle: writing CE arms the unit, and a frame under way is never joined', () => {
    const board = rig(FETCH);
    advanceTo(board, middleOf(0));
    expect(status(board)).toEqual({ CE: 0, CPTON: 0 });
    board.write('CAPSR', 1);
    expect(status(board)).toEqual({ CE: 1, CPTON: 0 });
    expect([timeOf(board, 'CPE'), frameAt(board, Y)]).toEqual([endOf(1), 1]);
  });

  test('armed: the internal VD starts the capture with the settings as they stand, and a one-shot CE drops', () => {
    const board = rig({ ...FETCH, CAPSR: 1, CDAYR: Y + 0x10000 });
    advanceTo(board, FIRST_VD);
    expect(status(board)).toEqual({ CE: 0, CPTON: 1 });
    board.waitFor('CPE');
    expect([frameAt(board, Y), frameAt(board, Y + 0x10000)]).toEqual([-1, 0]);
  });

  test('one-shot: the last write raises CPE and drops CPTON, with no further VD', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    board.inject('lost-vd,frame=1,frames=all');
    expect([timeOf(board, 'CPE'), status(board)]).toEqual([endOf(0), { CE: 0, CPTON: 0 }]);
  });

  test('one-shot: writing CE while capturing reserves the next frame', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    advanceTo(board, middleOf(0));
    board.write('CAPSR', 1);
    expect(list(2, () => timeOf(board, 'CPE'))).toEqual([endOf(0), endOf(1)]);
    expect(() => board.waitFor('CPE', 3 * FRAME)).toThrow(/gave up/);
  });

  test('continuous: every frame raises CPE, CE stays 1 and the address does not advance', () => {
    const board = rig({ ...IMAGE, CAPCR: CONTINUOUS, CAPSR: 1 });
    expect(list(3, () => timeOf(board, 'CPE'))).toEqual([0, 1, 2].map(endOf));
    advanceTo(board, middleOf(3));
    expect([status(board), bytesAt(board, Y + 96 * 128, 1)]).toEqual([{ CE: 1, CPTON: 1 }, [0]]);
  });

  test('continuous: clearing CE lets the present frame complete, and then the unit is idle', () => {
    const board = rig({ ...IMAGE, CAPCR: CONTINUOUS, CAPSR: 1 });
    advanceTo(board, middleOf(0));
    board.write('CAPSR', 0);
    expect(timeOf(board, 'CPE')).toBe(endOf(0));
    advanceTo(board, middleOf(1));
    expect(status(board)).toEqual({ CE: 0, CPTON: 0 });
  });

  test('FDRP = 2 captures frames 0, 3 and 6', () => {
    const board = rig({ ...IMAGE, CAPCR: 0x02000000 | CONTINUOUS, CAPSR: 1 });
    expect(list(3, () => timeOf(board, 'CPE'))).toEqual([0, 3, 6].map(endOf));
  });

  test('dropping a frame: clearing CE stops at once, with no CPE', () => {
    const board = rig({ ...IMAGE, CAPCR: 0x02000000 | CONTINUOUS, CAPSR: 1 });
    timeOf(board, 'CPE');
    advanceTo(board, middleOf(1));
    board.write('CAPSR', 0);
    board.advance(5 * FRAME);
    expect([status(board), board.events]).toEqual([{ CE: 0, CPTON: 0 }, ['HD', 'VD']]);
  });

  test('a VD with data still inside raises VBP, gives no CPE and starts nothing, even with CE = 1', () => {
    const board = rig({ ...FETCH, CAPCR: CONTINUOUS, CAPSR: 1 });
    board.inject('break-off,line=80');
    board.waitFor('VBP');
    expect([board.now, board.events]).toEqual([2 * FIRST_VD + 80 * LINE, ['HD', 'VD', 'VBP']]);
    expect(status(board)).toEqual({ CE: 1, CPTON: 0 });
    board.waitFor('CPE');
    expect(frameAt(board, Y)).toBe(2);
  });

  test('CPKIL cuts a capture short, reads 1 until it is done, and leaves the lines stored so far', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    advanceTo(board, middleOf(0));
    board.write('CAPSR', CPKIL);
    expect([board.read('CAPSR'), board.read('CSTSR')]).toEqual([CPKIL, 1]);
    board.advance(2 * FRAME);
    expect([board.read('CAPSR'), board.read('CSTSR'), board.events]).toEqual([0, 0, ['HD', 'VD']]);
    expect(bytesAt(board, Y + 47 * 256, 257)).toEqual([...sentLine(47), 0]);
  });

  test('CPKIL disarms, and leaves the configuration for a restart', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    board.write('CAPSR', CPKIL);
    board.advance(FRAME);
    expect(frameAt(board, Y)).toBe(-1);
    expect(frameAt(captureFrame(board), Y)).toBe(1);
  });

  test('a polling loop makes progress, since each access takes time', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    while ((board.read('CETCR') & 1) === 0);
    expect(board.now - endOf(0)).toBeLessThan(200);
  });

  test('a write during capture takes effect from the next VD', () => {
    const board = rig({ ...FETCH, CAPSR: 1 });
    advanceTo(board, middleOf(0));
    program(board, { CDAYR: Y + 0x10000, CAPSR: 1 });
    list(2, () => timeOf(board, 'CPE'));
    expect([frameAt(board, Y + 95 * 256, 95), frameAt(board, Y + 0x10000)]).toEqual([0, 1]);
  });
});

describe('register planes', () => {
  const B = Y + 0x10000;
  const OFFSETS = { CAPWR: 0x14, CFSZR: 0x34, CDWDR: 0x38, CDAYR: 0x3c, CDOCR: 0x64 };

  function twoPlanes(registers, keys) {
    const board = rig(registers, keys);
    for (const [name, offset] of Object.entries(OFFSETS))
      board.write(0x1000 + offset, name === 'CDAYR' ? B : registers[name]);
    return board;
  }
  const planeAtNextVd = (board) => {
    board.write('CETCR', 0);
    timeOf(board, 'VD');
    return 'AB'[board.read('CSTSR') >> 24];
  };

  test('with RC = 0 the unit adopts the plane that RS names at VD', () => {
    const board = twoPlanes({ ...FETCH, CRCNTR: 2 });
    expect(board.read('CSTSR')).toBe(0);
    captureFrame(board);
    expect([frameAt(board, Y), frameAt(board, B)]).toEqual([-1, 0]);
  });

  test('with RC = 1 the plane flips at each VD whatever RS says, so the first frame uses B', () => {
    const board = twoPlanes({ ...FETCH, CRCNTR: 3, CAPCR: CONTINUOUS, CAPSR: 1 });
    list(3, () => timeOf(board, 'CPE'));
    expect([frameAt(board, Y), frameAt(board, B)]).toEqual([1, 2]);
  });

  test.each([
    [0, 'BBAA'],
    [1, 'BABA'],
  ])('RVS = %i takes the fields of two frames on planes %s', (rvs, planes) => {
    const fields = { ...FETCH, CAPWR: 0x00300100, CFSZR: 0x00300080, CAIFR: 0x100, CAPCR: CONTINUOUS };
    const board = twoPlanes({ ...fields, CRCNTR: 1 | (rvs << 4), CAPSR: 1 }, 'fields=TB');
    expect(list(4, () => planeAtNextVd(board)).join('')).toBe(planes);
    expect(board.now).toBeLessThan(4 * FIELD);
  });

  test('RA shows the selected plane, changes only at a VD that starts a capture, and can be forced while stopped', () => {
    const board = twoPlanes({ ...FETCH, CRCNTR: 1, CRCMPR: 1 });
    board.advance(FRAME);
    expect(board.read('CRCMPR')).toBe(1);
    captureFrame(board);
    expect([board.read('CRCMPR'), frameAt(board, Y)]).toEqual([0, 1]);
  });

  test('CRST shows the plane in use', () => {
    const board = twoPlanes({ ...FETCH, CRCNTR: 1, CAPCR: CONTINUOUS, CAPSR: 1 });
    expect(list(3, () => planeAtNextVd(board))).toEqual(['B', 'A', 'B']);
  });

  test('the mirror reaches the plane that is not in use', () => {
    const board = twoPlanes(FETCH);
    expect(board.read(0x203c)).toBe(B);
    board.write('CRCMPR', 1);
    board.write(0x203c, 0x100);
    expect([board.read(0x003c), board.read(0x103c)]).toEqual([0x100, B]);
  });
});
