import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { describe, expect, test } from 'vitest';
import { ceu, expectRefusal, lacksShared, SHARED, scratchFolder } from '../../support/cli.js';
import { list, sentLine } from '../../support/rig.js';

const MAIN_JOB = ['--sensor', 'ov2640', '--crop', '900x700+310+220', '--size', '320x240'];
const pngAt = (path) => PNG.sync.read(readFileSync(path));

test('it says what was asked and granted, what sensor and CEU did, and where the picture is', () => {
  const cwd = scratchFolder();
  const { status, stdout } = ceu(['capture', ...MAIN_JOB, '-o', 'out.png'], { cwd });
  expect(stdout).toMatch(/granted +crop 900x700\+310\+220, 320x240 NV12/);
  expect(stdout).toMatch(/sensor +ov2640 reads 1600x1200\+0\+0 and sends 640x480/);
  expect(stdout).toMatch(/CEU .*takes 360x280\+124\+88[\s\S]*33.33 ms a frame[\s\S]*out\.png/);
  expect([status, pngAt(join(cwd, 'out.png'))]).toMatchObject([0, { width: 320, height: 240 }]);
});

test
  .skipIf(lacksShared)
  .each(['astronaut.png', 'chelsea.png', 'coffee.png', 'rocket.jpg', 'seeding_by_Clements_Engelhardt.jpg'])(
  'the photograph %s comes out close to what sharp makes of the same crop',
  async (name) => {
    const { default: sharp } = await import('sharp');
    const [photo, output] = [join(SHARED, 'photos', name), join(scratchFolder(), 'out.png')];
    expect(ceu(['capture', photo, ...MAIN_JOB, '-o', output]).status).toBe(0);
    const array = await sharp(photo, { ignoreIcc: true })
      .resize(1600, 1200)
      .png({ compressionLevel: 0 })
      .toBuffer();
    const expected = await sharp(array)
      .extract({ left: 310, top: 220, width: 900, height: 700 })
      .resize(320, 240, { fit: 'fill' })
      .ensureAlpha()
      .raw()
      .toBuffer();
    const errors = pngAt(output).data.map((level, at) => Math.abs(level - expected[at]));
    expect(errors.reduce((sum, error) => sum + error, 0) / errors.length).toBeLessThan(5);
  },
);

test('--json prints the state and findings, and nothing else', () => {
  const { state, findings, timing } = JSON.parse(
    ceu(['capture', ...MAIN_JOB, '--format', 'nv61', '--json']).stdout,
  );
  expect(state).toMatchObject({
    crop: { left: 310, top: 220, width: 900, height: 700 },
    format: {
      width: 320,
      height: 240,
      pixelformat: 'NV61',
      field: 'NONE',
      bytesperline: 320,
      sizeimage: 153600,
    },
    sensorFormat: { width: 640, height: 480, code: 'YUYV8_2X8' },
    registers: {
      CAMCR: '0x00000300',
      CAMOR: '0x005800f8',
      CAPWR: '0x011802d0',
      CFSZR: '0x00f00140',
      CDOCR: '0x00000017',
    },
  });
  expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
  expect(timing.busLoad).toBeCloseTo(153600 * 30, 0);
});

test('raw frames go on the bus byte for byte, and --raw gives the last as memory holds it', () => {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'in.RAW'),
    Buffer.from(list(3, (frame) => list(96, (line) => sentLine(line, frame))).flat(2)),
  );
  const flags = [
    '--signal',
    '128x96:UYVY',
    '--format',
    'NV16',
    '--stride',
    '136',
    '--frames',
    '5',
    '--raw',
    'out.bin',
  ];
  expect(ceu(['capture', 'in.RAW', ...flags], { cwd }).status).toBe(0);
  const plane = (parity) =>
    list(96, (line) => [...sentLine(line, 1).filter((_, byte) => byte % 2 === parity), ...list(8, () => 0)]);
  expect([...readFileSync(join(cwd, 'out.bin'))]).toEqual([plane(1), plane(0)].flat(2));
});

test('the bytes are the same with 0, 1 or 2 workers and with the reference scaler', () => {
  const cwd = scratchFolder();
  const outputs = ['--workers=0', '--workers=1', '--workers=2', '--scaler=reference'].map((flag) => {
    ceu(
      [
        'capture',
        'pattern:moving',
        '--sensor',
        'fixed',
        '--size',
        '500x300',
        '--frames',
        '3',
        flag,
        '--raw',
        'out.bin',
      ],
      { cwd },
    );
    return readFileSync(join(cwd, 'out.bin')).toString('base64');
  });
  expect(new Set(outputs).size).toBe(1);
});

test('a JPEG signal carries real frames of varying length', () => {
  const cwd = scratchFolder();
  const { buffers } = JSON.parse(
    ceu(
      [
        'capture',
        'pattern:moving',
        '--signal',
        '320x240:JPEG',
        '--frames',
        '3',
        '--raw',
        'f.jpg',
        '-o',
        'f.png',
        '--json',
      ],
      { cwd },
    ).stdout,
  );
  expect(new Set(buffers.map(({ bytesused }) => bytesused)).size).toBe(3);
  expect(readFileSync(join(cwd, 'f.jpg')).toString('hex')).toMatch(/^ffd8.*ffd9$/);
  expect(ceu(['diff', 'f.jpg', 'f.png'], { cwd }).status).toBe(0);
});

test('--trace writes each access and interrupt', () => {
  const cwd = scratchFolder();
  ceu(['capture', ...MAIN_JOB, '--trace', 'out.trace'], { cwd });
  const lines = readFileSync(join(cwd, 'out.trace'), 'utf8').trim().split('\n');
  expect(lines.filter((line) => !/^(#.*|IRQ|[RW] 0x[0-9a-f]{2} 0x[0-9a-f]{8})$/.test(line))).toEqual([]);
  expect(lines.join(';')).toMatch(
    /W 0x34 0x00f00140;.*W 0x3c 0x0c000000;W 0x40 0x0c012c00;W 0x00 0x00000001;.*IRQ;R 0x74 0x00000101/,
  );
});

test('--vcd writes the syncs, the status and the flags at their times', () => {
  const cwd = scratchFolder();
  ceu(['capture', '--signal', '128x96:UYVY,pclk=10MHz,vblank=4,hsync=low', '--vcd', 'out.vcd'], { cwd });
  const [header, body] = readFileSync(join(cwd, 'out.vcd'), 'utf8').split('$enddefinitions $end\n');
  const names = Object.fromEntries(
    [...header.matchAll(/\$var wire 1 (\S) (\w+)/g)].map(([, id, name]) => [id, name]),
  );
  const rises = {};
  const falls = {};
  let time = -1;
  for (const line of body.trim().split('\n')) {
    if (line[0] === '#') {
      expect(Number(line.slice(1))).toBeGreaterThan(time);
      time = Number(line.slice(1));
    } else if (time > 100_000) {
      const edges = line[0] === '1' ? rises : falls;
      edges[names[line[1]]] = [...(edges[names[line[1]]] ?? []), time];
    }
  }
  const [start] = rises.VD;
  expect(Object.values(names)).toEqual(
    expect.arrayContaining(['VD', 'HD', 'FLD', 'CE', 'CPTON', 'IRQ', 'CPE', 'VBP', 'CETCR_VD']),
  );
  expect(falls.HD).toEqual(list(96, (line) => start + 32_000 * line));
  expect([falls.CE, rises.CPTON]).toEqual([[start], [start]]);
  expect([rises.CPE, rises.IRQ]).toEqual([[start + 3_065_600], [start, start + 3_065_600]]);
});

test('a spoilt frame is exit 1, and the picture is the last good one', () => {
  const cwd = scratchFolder();
  const common = ['capture', 'pattern:moving', '--signal', '128x96:YUYV'];
  const { status, stdout } = ceu(
    [...common, '--frames', '2', '--fault', 'break-off,line=50,frame=1', '-o', 'a.png'],
    { cwd },
  );
  ceu([...common, '-o', 'b.png'], { cwd });
  expect([status, ceu(['diff', 'a.png', 'b.png'], { cwd }).status]).toEqual([1, 0]);
  expect(stdout).toMatch(/1 good frame, 1 spoilt by VBP/);
});

test('--memory-rate below the pixel rate overflows the write buffer', () => {
  const eventsAt = (rate) =>
    JSON.parse(
      ceu([
        'capture',
        '--signal',
        '640x480:UYVY,pclk=48MHz',
        '--format',
        'UYVY',
        '--memory-rate',
        rate,
        '--json',
      ]).stdout,
    ).events;
  expect([eventsAt('30MB/s').includes('CDTOF'), eventsAt('50MB/s').includes('CDTOF')]).toEqual([true, false]);
});

describe('bad input is exit 2 with one message, and loses nothing', () => {
  test.each([
    [['missing.png'], /cannot read missing.png: no such file/],
    [['corrupt.png'], /corrupt.png/],
    [['short.raw'], /3 bytes, which is not a whole number of 1600x1200 YUYV frames/],
    [['pattern:plaid'], /unknown pattern "plaid"; choose one of: card, bars/],
    [['--sensor', 'imx219'], /unknown sensor "imx219"; choose one of: ov2640, .*fixed/],
    [['--format', 'RGB3'], /unknown format "RGB3"; choose one of: NV12, NV21/],
    [['--format', 'GREY'], /ov2640 on sh7724 does not offer GREY; choose one of: NV12/],
    [['--size', '320'], /--size: "320" is not a size/],
    [['--crop', '1x2+3'], /--crop: "1x2\+3" is not a rectangle/],
    [['--frames', '0'], /--frames: .*from 1 to/],
    [['--sensor', 'fixed', '--signal', '64x64:UYVY'], /a sensor or a signal, not both/],
    [['--sensro', 'fixed'], /unknown option '--sensro'.*--sensor/],
    [['--raw', 'nowhere/out.bin'], /cannot write nowhere\/out.bin: no such file or folder/],
    [['--raw', 'out.png'], /it is also another output/],
    [['out.png'], /cannot write out.png: it is also an input/],
    [['link.png'], /cannot write out.png: it is also an input/],
  ])('%j', (args, message) => {
    const cwd = scratchFolder();
    const files = { 'out.png': 'precious', 'corrupt.png': '\x89PNG but no more', 'short.raw': 'abc' };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    linkSync(join(cwd, 'out.png'), join(cwd, 'link.png'));
    expectRefusal(ceu(['capture', ...args, '-o', 'out.png', '--trace', 'out.trace'], { cwd }), message);
    expect([readFileSync(join(cwd, 'out.png'), 'utf8'), readdirSync(cwd).length]).toEqual(['precious', 4]);
    expect(existsSync(join(cwd, 'out.trace'))).toBe(false);
  });
});

test('a JPEG that breaks off is an error, and shows as far as it got', () => {
  const cwd = scratchFolder();
  const flags = ['--signal', '320x240:JPEG', '--fault', 'break-off,line=120', '-o', 'out.png', '--json'];
  const { status, stdout } = ceu(['capture', 'pattern:bars', ...flags], { cwd });
  expect([status, JSON.parse(stdout).findings[0].rule]).toEqual([1, 'stream-cut-short']);
  expect(Math.min(...pngAt(join(cwd, 'out.png')).data.subarray(0, 3))).toBeGreaterThan(150);
});

test('the frame rate is that of a whole frame, even if the last one is spoilt', () => {
  const timing = (...flags) =>
    JSON.parse(ceu(['capture', '--signal', '128x96:YUYV', '--frames', '3', '--json', ...flags]).stdout)
      .timing;
  expect(timing('--fault', 'break-off,line=8,frame=2')).toEqual(timing());
});

test('a capture that gives up waiting keeps its trace and its waveform', () => {
  const cwd = scratchFolder();
  const flags = ['--signal', '128x96:YUYV', '--fault', 'lost-vd,frames=all', '--trace', 't', '--vcd', 'v'];
  expectRefusal(ceu(['capture', ...flags], { cwd }), /gave up waiting/);
  expect(readFileSync(join(cwd, 't'), 'utf8')).toContain('W 0x00 0x00000001');
  expect(readFileSync(join(cwd, 'v'), 'utf8')).toContain('$enddefinitions');
});
