import jpeg from 'jpeg-js';
import { describe, expect, test } from 'vitest';
import { pixelAt } from '../../../pipeline/picture.js';
import { CHIP_NAMES, pairs, sent, working } from '../../support/sensors.js';

const ARRAYS = {
  ov5640: [2592, 1944],
  ov7725: [640, 480],
  ov7670: [640, 480],
  ov2640: [1600, 1200],
  ov3640: [2072, 1548],
};
const UPRIGHT = { ov5640: '3820=40 3821=06', ov7725: '', ov7670: '', ov2640: 'ff=01 04=28', ov3640: '' };
const MIRRORED = {
  ov5640: '3821=00',
  ov7725: '0c=50',
  ov7670: '1e=27',
  ov2640: 'ff=01 04=a8',
  ov3640: '307c=02',
};
const FLIPPED = {
  ov5640: '3820=46',
  ov7725: '0c=90',
  ov7670: '1e=17',
  ov2640: 'ff=01 04=78',
  ov3640: '307c=01',
};

/** Each rectangle is worked out by hand from the datasheet's formulas: left, top, width, height. */
const VIEWS = [
  [
    'ov5640',
    'a scaled window',
    '3800=02 3801=00 3802=01 3803=00 3804=07 3805=1f 3806=04 3807=c7 3810=00 3811=10 3812=00 3813=04 3814=11 3815=11 3808=01 3809=40 380a=00 380b=f0',
    [512, 256, 1280, 960],
  ],
  [
    'ov5640',
    'a corner, skipping',
    '3800=00 3801=00 3802=00 3803=04 3810=00 3811=10 3812=00 3813=06 3814=31 3815=31 3808=01 3809=40 380a=00 380b=f0 5001=83',
    [16, 12, 640, 480],
  ],
  ['ov7725', 'a window', '17=3c 18=50 19=25 1a=78 29=50 2c=78', [100, 60, 320, 240]],
  ['ov7725', 'QVGA scaled by half', '12=40 17=3f 18=50 19=03 1a=78 29=28 2c=3c ac=ff', [0, 0, 640, 480]],
  ['ov7725', 'manual decimation', '29=28 2c=3c a0=05 a1=40 a2=40', [0, 0, 320, 240]],
  ['ov7670', 'a window', '17=20 18=48 32=12 19=11 1a=4d 03=0a', [100, 60, 320, 240]],
  ['ov7670', 'decimation by four', '0c=04 3e=1a 72=22 73=f2 17=16 18=04 32=24', [0, 0, 640, 480]],
  [
    'ov2640',
    'a zoomed crop',
    'ff=00 51=c8 52=96 53=c8 54=64 55=00 57=00 50=00 5a=50 5b=3c',
    [200, 100, 800, 600],
  ],
  [
    'ov2640',
    'SVGA',
    'ff=01 12=40 ff=00 c0=64 c1=4b 8c=00 51=64 52=4b 53=64 54=32 55=00 50=00 5a=50 5b=3c',
    [200, 100, 800, 600],
  ],
  [
    'ov3640',
    'a scaled window',
    '3020=01 3021=e5 3022=00 3023=6e 335f=34 3360=00 3361=00 3362=12 3363=00 3364=80 3403=00 3088=02 3089=00 308a=01 308b=80',
    [200, 100, 1024, 768],
  ],
  ['ov3640', 'a corner', '3302=cf 3088=01 3089=40 308a=00 308b=f0', [4, 2, 320, 240]],
];

/** In `ramps`, red and green rise by 256 over the array's width and height. */
function worstRampError(picture, name, [left, top, width, height], { mirror, flip }) {
  const errors = [0.02, 0.3, 0.5, 0.98].flatMap((share) => {
    const [x, y] = [Math.floor(share * picture.width), Math.floor((1 - share) * picture.height)];
    const [across, down] = [(x + 0.5) / picture.width, (y + 0.5) / picture.height];
    const place = [left + (mirror ? 1 - across : across) * width, top + (flip ? 1 - down : down) * height];
    return place.map((at, axis) =>
      Math.abs(pixelAt(picture, x, y)[axis] + 0.5 - (256 * at) / ARRAYS[name][axis]),
    );
  });
  return Math.max(...errors);
}

describe.each(VIEWS)('%s with %s', (name, _, writes, rect) => {
  test('shows that part of the array, upright, mirrored and flipped', async () => {
    for (const [more, turn] of [
      ['', {}],
      [MIRRORED[name], { mirror: true }],
      [FLIPPED[name], { flip: true }],
    ]) {
      const { picture, view } = await sent(
        name,
        working(name, `${UPRIGHT[name]} ${writes} ${more}`),
        'ramps',
      );
      expect(Object.values(view)).toEqual(rect);
      expect(worstRampError(picture, name, rect, turn), more).toBeLessThan(3);
      expect(worstRampError(picture, name, rect, { ...turn, mirror: !turn.mirror })).toBeGreaterThan(20);
    }
  });
});

/** Bytes of two lines of four pixels within the red bar of the scene. */
test.each([
  ['ov5640', '4300=30', 'YUYV', '4c554cff'],
  ['ov5640', '4300=33', 'VYUY', 'ff4c554c'],
  ['ov5640', '4300=10', 'GREY', '4c4c4c4c'],
  ['ov5640', '4300=61 501f=01', 'RGB565_BE', 'f800f800'],
  ['ov5640', '4300=6f 501f=01', 'RGB565_LE', '00f800f8'],
  ['ov5640', '4300=60 501f=01', 'BGR565_BE', '001f001f'],
  ['ov5640', '4300=81 501f=01', 'RGB555_BE', '7c007c00'],
  ['ov5640', '4300=02 501f=03', 'SGRBG8', '00ff00ff'],
  ['ov5640', '4300=03 501f=03', 'SRGGB8', 'ff00ff00'],
  ['ov5640', '4300=61 501f=00', 'RGB565_BE', 'fa6afa6a'],
  ['ov5640', '4300=30 4745=01', 'YUYV', '32aa32ff'],
  ['ov7725', '0c=00', 'UYVY', '554cff4c'],
  ['ov7725', '66=80', 'YVYU', '4cff4c55'],
  ['ov7725', '15=01', 'YUYV', '4c554cf0'],
  ['ov7725', '12=0a 0c=30', 'BGR555_BE', '001f001f'],
  ['ov7725', '12=01 0c=90', 'SGRBG8', '00ff00ff'],
  ['ov7670', '3a=0c 3d=c1', 'VYUY', 'ff4c554c'],
  ['ov7670', '3a=14 67=11 68=22', 'YUYV', '4c114c22'],
  ['ov7670', '12=04 40=d0', 'RGB565_BE', 'f800f800'],
  ['ov2640', 'ff=00 da=01', 'UYVY', '5a51f051'],
  ['ov2640', 'ff=00 da=09', 'RGB565_LE', '00f800f8'],
  ['ov3640', '3400=01 3404=11', 'RGB565_BE', 'f800f800'],
])('%s with %s sends red as %s', async (name, writes, wanted, bytes) => {
  const { raw, code, width, height } = await sent(name, working(name, `${UPRIGHT[name]} ${writes}`), 'bars');
  const at = (raw.length / height / width) * 4 * Math.round((width * 5.5) / 32);
  expect([code, Buffer.from(raw.subarray(at, at + 4)).toString('hex')]).toEqual([wanted, bytes]);
});

const lit = (picture, bar) =>
  pixelAt(picture, Math.floor(((bar + 0.5) * picture.width) / 8), 20)
    .map((level) => (level > 200 || level < 70 ? Number(level > 200) : '?'))
    .join('');
const barsIn = (picture) => [0, 1, 2, 3, 4, 5, 6, 7].map((bar) => lit(picture, bar)).join(' ');
const WHITE_TO_BLACK = '111 110 011 010 101 100 001 000';
const BARS_ON = {
  ov5640: '503d=80 4300=61 501f=01',
  ov7725: '0c=11 66=20',
  ov7670: '71=b5',
  ov2640: 'ff=01 04=28 12=02',
  ov3640: '307d=80 3400=01 3404=11',
};

test.each(CHIP_NAMES)("%s's own bars hide the scene", async (name) => {
  expect(barsIn((await sent(name, working(name, BARS_ON[name]))).picture)).toBe(WHITE_TO_BLACK);
});

test("the OV2640's mirror reverses its bars, as OpenMV's self-test wants", async () => {
  const { picture } = await sent('ov2640', working('ov2640', 'ff=01 04=f8 12=02'));
  expect(barsIn(picture)).toBe(WHITE_TO_BLACK.split(' ').reverse().join(' '));
});

describe('JPEG', () => {
  const JPEG = '3821=26 3002=00 3006=ff 4300=30 501f=00 4602=01 4603=00';

  test.each([
    ['ov5640', `${JPEG} 4713=03`],
    ['ov2640', 'ff=00 da=10'],
    ['ov3640', '3100=32 3400=02 3404=22'],
  ])('from %s is a 4:2:2 file of the scene, in whole words', async (name, writes) => {
    const { raw, width, height } = await sent(name, working(name, `${UPRIGHT[name]} ${writes}`), 'bars');
    const decoded = jpeg.decode(raw, { tolerantDecoding: false });
    expect([decoded.width, decoded.height, barsIn(decoded), raw.length % 4]).toEqual([
      width,
      height,
      WHITE_TO_BLACK,
      0,
    ]);
    expect(Buffer.from(raw).toString('hex')).toMatch(/^ffd8ffe0.*ffc0001108.{8}030121.*ffd9(00){0,3}$/);
  });

  test('keeps fine detail at a small quantiser, and is shorter at a large one', async () => {
    const plain = await sent('ov5640', working('ov5640', '3821=06'), 'zone-plate');
    const [fine, coarse] = [
      await sent('ov5640', working('ov5640', `${JPEG} 4407=02`), 'zone-plate'),
      await sent('ov5640', working('ov5640', `${JPEG} 4407=30`), 'zone-plate'),
    ];
    const { data } = jpeg.decode(fine.raw);
    const error =
      plain.picture.data.reduce((sum, level, at) => sum + Math.abs(level - data[at]), 0) / data.length;
    expect(error).toBeLessThan(2);
    expect(coarse.raw.length).toBeLessThan(fine.raw.length / 2);
  });

  test('a file that does not fit is cut short, with a finding', async () => {
    const { raw, findings } = await sent(
      'ov5640',
      working('ov5640', `${JPEG} 4713=04 4604=00 4605=08`),
      'bars',
    );
    expect([raw.length, findings[0]]).toMatchObject([
      2048,
      { message: expect.stringMatching(/cut short.*8 lines/) },
    ]);
  });

  test('mode 2 pads its last line, and mode 4 counts the bytes of a fixed number of lines', async () => {
    const padded = await sent('ov5640', working('ov5640', `${JPEG} 4713=02 460d=aa`), 'bars');
    expect([padded.raw.length % 256, Buffer.from(padded.raw).toString('hex')]).toEqual([
      0,
      expect.stringMatching(/ffd9(aa)*$/),
    ]);
    const counted = await sent('ov5640', working('ov5640', `${JPEG} 4713=04 4604=00 4605=c8`), 'bars');
    expect([counted.raw.length, ...counted.raw.subarray(0, 4), ...counted.raw.subarray(-256, -253)]).toEqual([
      200 * 256,
      0,
      254,
      0xff,
      0xd8,
      0,
      0,
      0xff,
    ]);
    expect(barsIn(counted.picture)).toBe(WHITE_TO_BLACK);
  });
});

test('a sensor that sends nothing has no picture', async () => {
  expect(await sent('ov5640', pairs('3008=82'))).toMatchObject({
    streaming: false,
    width: 2592,
    code: 'SBGGR8',
  });
  expect((await sent('ov5640', pairs('3008=82'))).picture).toBeUndefined();
});
