/** Slips in an application's own code, each made in an otherwise sound project. */
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { check } from '../../../../node/check.js';
import { boardInputs } from '../../../../node/open-board.js';
import { sensor } from '../../../../node/sensor.js';
import { example, findingOf, OPTIONS, taken } from '../../../support/example-project.js';

const SWAPS = [8, 16, 32].map((bits) => `module.driver.ceu.swap_bits.${bits}bit_units`).join();
const [XML, ENTRY, CAMERA] = ['configuration.xml', 'src/hal_entry.c', 'src/camera.c'];
const OPEN = 'R_CEU_Open(&g_ceu0_ctrl, &g_ceu0_cfg);';

/** Each slip is a file, a text in it, and what replaces that. */
function slipped(...slips) {
  const folder = example({ [XML]: (xml) => xml.replace('swapping" value=""', `swapping" value="${SWAPS}"`) });
  for (const [name, from, to] of slips) {
    const text = readFileSync(join(folder, name), 'utf8');
    expect(text).toContain(from);
    writeFileSync(
      join(folder, name),
      text.replace(from, () => to),
    );
  }
  return folder;
}
const faultsOf = ({ findings }) =>
  findings.filter(({ severity }) => severity !== 'note').map(({ rule }) => rule);
const copying = (change) => [
  ENTRY,
  OPEN,
  `static capture_cfg_t cfg; cfg = g_ceu0_cfg; ${change} R_CEU_Open(&g_ceu0_ctrl, &cfg);`,
];
const settingAddress = (to) => [
  CAMERA,
  'write_register(0x3008, 0x82);',
  `R_IIC_MASTER_SlaveAddressSet(&g_sccb_ctrl, ${to}, 0); write_register(0x3008, 0x82);`,
];

test.each([
  ['an address with the write bit', 'sensor-address', XML, [[XML, '0x3C', '0x78']]],
  ["another sensor's address", 'sensor-address', XML, [[XML, '0x3C', '0x21']]],
  ['an address that the code sets', 'sensor-address', CAMERA, [settingAddress('0x78')]],
  ['no event for the end of a frame', 'event-disabled', XML, [[XML, 'cpeie.enabled', 'cpeie.disabled']]],
  [
    'a field written over the driver',
    'byte-order',
    ENTRY,
    [[ENTRY, OPEN, `${OPEN} R_CEU->CDOCR_b.COBS = 0;`]],
  ],
  [
    'a member changed in a copy',
    'window-exceeds-signal',
    ENTRY,
    [copying('cfg.y_capture_pixels = 480;'), [ENTRY, 'frame[', 'frame[2 * ']],
  ],
  ['a setting that a copy keeps', 'byte-order', XML, [copying('cfg.p_context = 0;'), [XML, SWAPS, '']]],
  [
    'JPEG where pixels are expected',
    'format-unreachable',
    CAMERA,
    [
      [CAMERA, '{0x3821, 0x07}', '{0x3821, 0x27}'],
      [CAMERA, '{0x4300, 0x6f}', '{0x4300, 0x30}'],
      [CAMERA, '{0x501f, 0x01},', '{0x501f, 0x00},\n{0x3002, 0x00},\n{0x3006, 0xff},'],
    ],
  ],
])('%s is %s, and is fixed in %s alone', async (_, rule, file, slips) => {
  const folder = slipped(...slips);
  const result = await check(folder, OPTIONS);
  expect(faultsOf(result)).toEqual([rule]);
  const fixed = result.fixedFiles([findingOf(result, rule)]);
  expect(fixed.map(({ name }) => basename(name))).toEqual([basename(file)]);
  writeFileSync(fixed[0].name, fixed[0].bytes);
  expect(faultsOf(await check(folder, OPTIONS))).toEqual([]);
});

test.each([
  ['a timer in the wrong unit', 'sensor-clock', [XML, 'frequency_khz', 'frequency_hz']],
  ['a buffer four bytes in', 'driver-refuses', [ENTRY, '(uint8_t *) frame', '(uint8_t *) frame + 4']],
  ['a buffer sixteen bytes in', 'buffer-overrun', [ENTRY, '(uint8_t *) frame', '(uint8_t *) &frame[8]']],
  [
    'a second buffer that is small',
    'buffer-overrun',
    [
      ENTRY,
      '__WFI();',
      '__WFI();\nstatic uint64_t next[100]; R_CEU_CaptureStart(&g_ceu0_ctrl, (uint8_t *) next);',
    ],
  ],
])('%s is %s', async (_, rule, slip) =>
  expect(faultsOf(await check(slipped(slip), OPTIONS))).toContain(rule),
);

test.each([
  ['the right address set in the code', [[XML, '0x3C', '0x00'], settingAddress('0x3c')]],
  ['an address that is not known', [[XML, '0x3C', '0x00'], settingAddress('probe()')]],
  [
    'a sensor on pins of its own',
    [
      [XML, '0x3C', '0x5d'],
      [CAMERA, 'R_IIC_MASTER_Write(&g_sccb_ctrl, ', 'soft_i2c_write('],
    ],
  ],
  [
    'the second of two frames',
    [
      [ENTRY, 'frame[', 'frame[2]['],
      [ENTRY, '*) frame)', '*) frame[1])'],
    ],
  ],
  ['an unchanged copy', [copying('')]],
  [
    'a sensor that sleeps after the capture',
    [
      [
        CAMERA,
        'void camera_start',
        'void camera_sleep(void) { write_register(0x3008, 0x42); }\nvoid camera_start',
      ],
      [ENTRY, 'while (true)', ''],
      [ENTRY, '__WFI();', '__WFI();\ncamera_sleep();'],
    ],
  ],
  [
    'a sensor that wakes after the start',
    [
      [CAMERA, '{0x3008, 0x02},', ''],
      [
        CAMERA,
        'void camera_start',
        'void camera_wake(void) { write_register(0x3008, 2); }\nvoid camera_start',
      ],
      [ENTRY, 'while (true)', ''],
      [ENTRY, 'while (!frame_done)', 'camera_wake();\nwhile (!frame_done)'],
    ],
  ],
])('%s raises no alarm', async (_, slips) => {
  const result = await check(slipped(...slips), OPTIONS);
  expect([faultsOf(result), result.frames, Object.keys(taken(result))]).toEqual([
    [],
    1,
    expect.arrayContaining(['table', 'buffer']),
  ]);
});

test('a set-up that nothing calls counts for nothing, and is pointed out', async () => {
  expect((await check(slipped(), OPTIONS)).unchecked).toEqual([]);
  const result = await check(slipped([ENTRY, 'camera_start();', '// camera_start();']), OPTIONS);
  expect(result.unchecked).toEqual([
    { what: 'sensor', why: expect.stringContaining('nothing calls camera_start') },
  ]);
});

test('a backup of a file is passed over, and any other rival is named', async () => {
  const withRival = (name) => {
    const folder = slipped();
    writeFileSync(join(folder, name), readFileSync(join(folder, CAMERA), 'utf8').replace('0x6f', '0x61'));
    return check(folder, OPTIONS);
  };
  expect(faultsOf(await withRival('src/camera_old.c'))).toEqual([]);
  expect(findingOf(await withRival('src/other_camera.c'), 'choice-open').message).toMatch(
    /both .*camera\.c and .*other_camera\.c/,
  );
});

test("a table's headers count as inputs, and its macros can be given", async () => {
  const folder = slipped([CAMERA, '0x6f', 'ORDER']);
  expect(boardInputs({ sensorInit: [join(folder, CAMERA)] })).toContain(join(folder, 'src/camera.h'));
  const sent = await sensor('ov5640', [join(folder, CAMERA)], { defines: ['ORDER=0x61'] });
  expect(sent.signal).toContain('RGB565_BE');
});
