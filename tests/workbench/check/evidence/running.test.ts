/** What running a project's C has to follow. In each project the sensor sends 320x240 unless the test says otherwise. */
import { cpSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFiles } from '../../../../node/check.js';
import { ROOT, scratchFolder } from '../../../support/cli.js';
import { findingOf, taken } from '../../../support/example-project.js';
import { checkSources, faultsIn, QUICK, ROWS, SETTINGS, uncheckedIn } from '../../../support/sources.js';

const FSP_BUS = `static volatile int event;
void bus_done(i2c_master_callback_args_t *args) { event = args->event; }
static int wait(void) { int left = 1000; event = 0; while (!event) if (--left == 0) return -1; return event == I2C_MASTER_EVENT_ABORTED; }
static int put(uint16_t reg, uint8_t value) {
  uint8_t bytes[] = {reg >> 8, reg, value};
  if (!g_bus_ctrl.open) R_IIC_MASTER_Open(&g_bus_ctrl, &g_bus_cfg);
  g_bus.p_api->write(g_bus.p_ctrl, bytes, 3, false);
  return wait();
}
static uint8_t get(uint16_t reg) {
  uint8_t bytes[] = {reg >> 8, reg}, value;
  R_IIC_MASTER_Open(&g_bus_ctrl, &g_bus_cfg);
  R_IIC_MASTER_Write(&g_bus_ctrl, bytes, 2, true); wait();
  R_IIC_MASTER_Read(&g_bus_ctrl, &value, 1, false); wait();
  return value;
}`;

const PIN_BUS = `#define SCL(level) R_IOPORT_PinWrite(&g_ioport_ctrl, BSP_IO_PORT_05_PIN_12, level)
#define SDA(level) R_IOPORT_PinWrite(&g_ioport_ctrl, BSP_IO_PORT_05_PIN_11, level)
static void pause(void) { for (volatile int i = 0; i < 50; i++) {} }
static int sample(void) { bsp_io_level_t level; SDA(1); SCL(1); R_IOPORT_PinRead(&g_ioport_ctrl, BSP_IO_PORT_05_PIN_11, &level); SCL(0); return level; }
static void begin(void) { SDA(1); SCL(1); SDA(0); pause(); SCL(0); }
static void end(void) { SDA(0); SCL(1); SDA(1); }
static int out(uint8_t byte) { for (int i = 0; i < 8; i++, byte <<= 1) { if (byte & 0x80) SDA(1); else SDA(0); SCL(1); pause(); SCL(0); } return sample(); }
static int put(uint16_t reg, uint8_t value) { begin(); if (out(0x78)) return -1; out(reg >> 8); out(reg); out(value); end(); return 0; }
static uint8_t get(uint16_t reg) {
  uint8_t value = 0;
  begin(); out(0x78); out(reg >> 8); out(reg); end(); begin(); out(0x79);
  for (int i = 0; i < 8; i++) value = value << 1 | sample();
  sample(); end();
  return value;
}`;

const COMMON = `static const uint16_t rows[][2] = { ${ROWS} };
static uint8_t pixels[320 * 240 * 2] BSP_ALIGN_VARIABLE(8);
static volatile bool ready;
void eye_done(capture_callback_args_t *args) { ready = true; }
static void load(void) { for (unsigned i = 0; i < sizeof rows / sizeof rows[0]; i++) if (put(rows[i][0], rows[i][1])) return; }
static void grab(void) { R_CEU_Open(&g_eye_ctrl, &g_eye_cfg); ready = false; R_CEU_CaptureStart(&g_eye_ctrl, pixels); while (!ready) {} }`;

const withCode = (code, { bus = FSP_BUS, files = {}, ...options } = {}) =>
  checkSources({ 'src/app.c': `${bus}\n${COMMON}\n${code}`, ...files }, options);
const verdict = (result) => [faultsIn(result).map((fault) => fault.split(' ')[0]), uncheckedIn(result)];
const PROBING = (id) =>
  `void hal_entry(void) { if ((get(0x300a) << 8 | get(0x300b)) != ${id}) for (;;); load(); put(0x3821, get(0x3821) | 6); grab(); }`;

test.each([
  ["FSP's driver, with a flag that is cleared after the call", FSP_BUS],
  ['pins that the code toggles', PIN_BUS],
])('the sensor is probed and written through %s', async (_, bus) => {
  const result = await withCode(PROBING('0x5640'), { bus });
  expect(verdict(result)).toEqual([[], []]);
  expect(taken(result)).toMatchObject({ sensor: 'ov5640, by its ID', table: 'rows: 24 writes' });
});

test('code that wants the ID of another sensor is not taken for its neighbour', async () => {
  const result = await withCode(PROBING('0x5645'));
  expect([findingOf(result, 'sensor-unknown')?.rule, uncheckedIn(result)[0]]).toEqual([
    'sensor-unknown',
    'sensor',
  ]);
});

test.each([
  [
    "RT-Thread's initialiser and shell command",
    'static int early(void) { load(); return 0; }\nINIT_APP_EXPORT(early);\nstatic void snap(void) { grab(); }\nMSH_CMD_EXPORT(snap, take a picture);\nvoid hal_entry(void) {}',
  ],
  [
    'a thread that captures before another sets up',
    'static void a(void *p) { for (;;) grab(); }\nstatic void b(void *p) { load(); for (;;) vTaskDelay(1); }\nint main(void) { xTaskCreate(a, "a", 1, 0, 1, 0); xTaskCreate(b, "b", 1, 0, 1, 0); }',
  ],
  [
    'a screen that another thread picks',
    'int screen;\nvoid on_key(void) { screen++; }\nvoid hal_entry(void) { for (;;) switch (screen) { case 0: break; case 2: load(); grab(); } }',
  ],
  [
    'a callback that a library is given',
    'static void pressed(void *p) { load(); grab(); }\nvoid hal_entry(void) { on_button(pressed); }',
  ],
  [
    'a table of operations',
    'static const struct { void (*set_up)(void), (*capture)(void); } ops[] = { {0, 0}, {load, grab} };\nvoid hal_entry(void) { ops[1].set_up(); (*ops[1].capture)(); }',
  ],
  [
    'a brightness that is not known',
    'void hal_entry(void) { load(); put(0x5587, read_knob()); if (read_key()) put(0x5588, 1); grab(); }',
  ],
  [
    'a function that is too long, and does not matter',
    'static int sum;\nstatic void draw(void) { for (int y = 0; y < 9999; y++) for (int x = 0; x < 9999; x++) sum += x; }\nvoid hal_entry(void) { draw(); load(); grab(); }',
  ],
  [
    'a weak function that another file defines',
    '__attribute__((weak)) int width(void) { return 2; }\nvoid hal_entry(void) { load(); put(0x3808, width()); grab(); }',
  ],
])('%s is followed', async (_, code) => {
  const result = await withCode(code, { files: { 'src/width.c': 'int width(void) { return 1; }' } });
  expect([...verdict(result), result.signal.split(',')[0]]).toEqual([[], [], '320x240:YUYV']);
});

test.each([
  ['a size that a switch decides', 'if (read_switch()) put(0x3808, 2);', /chosen at run time/],
  [
    'a size that a library gives',
    'put(0x3808, library_width());',
    /app\.c:\d+, the result of "library_width"/,
  ],
  [
    'a value that an unknown function may change',
    'uint8_t high = 1; print_log(&high); put(0x3808, high);',
    /"high" is not known/,
  ],
])('%s leaves the sensor unchecked', async (_, code, why) => {
  const result = await withCode(`void hal_entry(void) { load(); ${code} grab(); }`);
  expect([faultsIn(result), result.unchecked[0]]).toEqual([
    [],
    { what: 'sensor', why: expect.stringMatching(why) },
  ]);
});

test('a loop that runs past its table is a warning', async () => {
  const result = await withCode(
    'void hal_entry(void) { for (int i = 0; i < 30; i++) put(rows[i][0], rows[i][1]); grab(); }',
  );
  expect(verdict(result)).toEqual([['table-overrun'], []]);
});

test('a buffer in a structure ends with its member', async () => {
  const code = `static struct { uint64_t count; uint8_t data[1000], more[200000]; } all;
    void hal_entry(void) { load(); R_CEU_Open(&g_eye_ctrl, &g_eye_cfg); R_CEU_CaptureStart(&g_eye_ctrl, all.data); }`;
  expect(findingOf(await withCode(code), 'buffer-overrun').message).toContain('holds 1000');
});

test('a file that cannot be read is left out, and the sensor is unchecked if it may set that up', async () => {
  const files = { 'src/more.c': '#define M(x) x\nvoid more(void) { R_IIC_MASTER_Write(0, 0, 0, 0); M(' };
  const result = await withCode('void hal_entry(void) { load(); more(); grab(); }', { files });
  expect([faultsIn(result), uncheckedIn(result)[0]]).toEqual([[], 'sensor']);
  expect(findingOf(result, 'setting-assumed').message).toMatch(/more\.c is left out.*never closed/);
});

const SUM = 'int sum = pixels[0];';
test.each([
  ['is read', SUM, ['cache-not-invalidated'], []],
  [
    'is copied',
    'static uint8_t copy[153600]; memcpy(copy, pixels, sizeof copy);',
    ['cache-not-invalidated'],
    [],
  ],
  ['is invalidated first', `SCB_InvalidateDCache_by_Addr(pixels, sizeof pixels); ${SUM}`, [], []],
  [
    'is read after another is invalidated',
    `SCB_InvalidateDCache_by_Addr(rows, 8); ${SUM}`,
    ['cache-not-invalidated'],
    [],
  ],
  ['goes to a library', 'lcd_show(pixels);', [], ['cache']],
])('with the data cache on, a frame that %s', async (_, use, faults, unchecked) => {
  const result = await withCode(
    `void hal_entry(void) { SCB_EnableDCache(); load(); for (;;) { grab(); ${use} } }`,
  );
  expect(verdict(result)).toEqual([faults, unchecked]);
});

const PAIRS_LEFT = SETTINGS.replace('module.driver.ceu.swap_bits.8bit_units,', '');
const EACH_PAIR = 'for (int i = 0; i < sizeof pixels; i += 2)';
test.each([
  [
    'exchanges them in place',
    `${EACH_PAIR} { uint8_t t = pixels[i]; pixels[i] = pixels[i + 1]; pixels[i + 1] = t; }`,
    [],
  ],
  [
    'exchanges them in a copy',
    `static uint16_t shown[76800]; ${EACH_PAIR} shown[i / 2] = pixels[i] << 8 | pixels[i + 1];`,
    [],
  ],
  [
    'copies them as they are',
    `static uint16_t shown[76800]; ${EACH_PAIR} shown[i / 2] = pixels[i + 1] << 8 | pixels[i];`,
    ['byte-order'],
  ],
])('the CEU leaves pairs exchanged, and the code %s', async (_, use, faults) => {
  const options = { expect: 'YUYV', files: { 'configuration.xml': PAIRS_LEFT } };
  expect(verdict(await withCode(`void hal_entry(void) { load(); grab(); ${use} }`, options))).toEqual([
    faults,
    [],
  ]);
});

test('a function without a body may put the bytes in order, unless it promises not to', async () => {
  const options = { expect: 'YUYV', files: { 'configuration.xml': PAIRS_LEFT } };
  const outcome = async (type) => {
    const result = await withCode(
      `void use(${type} *); void hal_entry(void) { load(); grab(); use(pixels); }`,
      options,
    );
    return [findingOf(result, 'byte-order').severity, ...uncheckedIn(result)];
  };
  expect([await outcome('uint8_t'), await outcome('const uint8_t')]).toEqual([
    ['warning', 'format'],
    ['error'],
  ]);
});

test("the project's own macros and exclusions hold, its includes may be in any case, and a damaged project file is named", async () => {
  const code =
    '#include "..\\INC\\Size.H"\nvoid hal_entry(void) { load(); put(0x3808, width()); put(0x3809, LOW); grab(); }';
  const files = {
    'inc/size.h': '#define LOW 0x40',
    'src/a.c': '#ifndef HIGH\n#define HIGH 1\n#endif\nint width(void) { return HIGH; }',
  };
  const cproject =
    '<c><option valueType="definedSymbols"><listOptionValue value="HIGH=2"/></option><entry kind="sourcePath" name="src" excluding="b.c"/></c>';
  const built = await withCode(code, {
    files: { ...files, '.cproject': cproject, 'src/b.c': 'int width(void) { return 3; }' },
  });
  expect(built.signal).toMatch(/^576x240/);
  const damaged = await withCode(code, { files: { ...files, '.cproject': cproject.slice(0, 40) } });
  expect([damaged.signal.slice(0, 7), findingOf(damaged, 'project-file').message]).toEqual([
    '320x240',
    expect.stringMatching(/\.cproject: it is not well-formed XML/),
  ]);
});

test('a header that two files read differently is read for each', async () => {
  const files = {
    'src/part.h':
      '#ifdef FIRST\nstatic int part(void) { return 1; }\n#else\nstatic int part(void) { return 0x40; }\n#endif',
    'src/a.c': '#define FIRST\n#include "part.h"\nint high(void) { return part(); }',
    'src/b.c': '#include "part.h"\nint low(void) { return part(); }',
  };
  const result = await withCode(
    'void hal_entry(void) { load(); put(0x3808, high()); put(0x3809, low()); grab(); }',
    { files },
  );
  expect(result.signal).toMatch(/^320x240/);
});

/** Whatever a user may call otherwise. The callback's name is in configuration.xml too. */
const OWN = 'eye_done rows pixels ready load grab put get resize unused reg value width args i'.split(' ');
const DECOYS =
  'write_reg read_reg delay_ms log_init stop_isr lcd_write ov7725_init print start camera_deinit dump handler set_up close_all sleep'.split(
    ' ',
  );
const SHARED =
  'void put(uint16_t reg, uint8_t value); void load(void); void resize(int width); void grab(void); extern volatile bool ready;';
const PARTS = [
  `const uint16_t rows[][2] = { ${ROWS} }; void load(void) { for (unsigned i = 0; i < sizeof rows / sizeof rows[0]; i++) put(rows[i][0], rows[i][1]); }`,
  'void resize(int width) { put(0x3808, width >> 8); put(0x3809, width & 255); }',
  'void unused(void) { put(0x3008, 0x42); }',
  'volatile bool ready; void eye_done(capture_callback_args_t *args) { ready = true; }',
  'uint8_t pixels[320 * 240 * 2] BSP_ALIGN_VARIABLE(8); void grab(void) { R_CEU_Open(&g_eye_ctrl, &g_eye_cfg); R_CEU_CaptureStart(&g_eye_ctrl, pixels); while (!ready) {} }',
  'void hal_entry(void) { load(); resize(304); grab(); }',
];
const BODY =
  'void put(uint16_t reg, uint8_t value) { uint8_t get[] = {reg >> 8, reg, value}; R_IIC_MASTER_Write(&g_bus_ctrl, get, 3, false); }';
const GAPS = [' ', '\n', '\r\n\t', ' /* ov2640_write(0xff, 1); } */ ', ' // R_CEU->CDOCR = 0; {\n'];

test('names, layout, comments and the files that functions are in do not change the verdict', async () => {
  const disguise = fc.record({
    names: fc.shuffledSubarray(DECOYS, { minLength: OWN.length }),
    homes: fc.array(fc.integer({ min: 0, max: 3 }), {
      minLength: PARTS.length + 1,
      maxLength: PARTS.length + 1,
    }),
    gaps: fc.array(fc.constantFrom(...GAPS), { minLength: 1, maxLength: 7 }),
    hasBody: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(disguise, async ({ names, homes, gaps, hasBody }) => {
      const renamed = (text) => text.replace(/\b[a-z_]+\b/g, (word) => names[OWN.indexOf(word)] ?? word);
      const files = { 'configuration.xml': SETTINGS.replace('eye_done', names[0]) };
      let count = 0;
      for (const [index, part] of (hasBody ? [...PARTS, BODY] : PARTS).entries()) {
        const name = `src/${names[homes[index]]}.c`;
        const text = renamed(`${files[name] ? '' : SHARED} ${part}`);
        files[name] = (files[name] ?? '') + text.replace(/\s+|(?=[(;])/g, () => gaps[count++ % gaps.length]);
      }
      const result = await checkSources(files);
      expect([...verdict(result), result.signal.slice(0, 12)]).toEqual([
        ['window-exceeds-signal'],
        [],
        '304x240:YUYV',
      ]);
      expect(taken(result).table).toMatch(/: 25 writes$/);
    }),
    { numRuns: 12 },
  );
});

function firmwareCopy(imageTime) {
  const folder = join(scratchFolder(), 'firmware');
  cpSync(join(ROOT, 'examples/ra8-camera'), folder, { recursive: true });
  utimesSync(join(folder, 'camera.elf'), imageTime, imageTime);
  return folder;
}

test("the example firmware's sources and its image make the same writes, and the newer is used", async () => {
  async function seen(folder, options) {
    const boards = [];
    const result = await checkFiles({
      file: folder,
      ...QUICK,
      ...options,
      watch: (board) => boards.push(board),
    });
    const { CAMCR, CAPWR, CFSZR, CDWDR, CDOCR } = result.registers;
    const writes = [...boards.at(-1).sensor.device.registers.written].map(([register, { value }]) => [
      register,
      value,
    ]);
    return { result, same: { writes, signal: result.signal, CAMCR, CAPWR, CFSZR, CDWDR, CDOCR } };
  }
  const run = await seen(firmwareCopy(new Date(2100, 0)), { from: 'image' });
  // The button that asks for colour bars is not pressed in the run.
  const read = await seen(firmwareCopy(new Date(2000, 0)), { defines: ['bars=0'] });
  expect([run.result.input, read.result.input, run.same.writes.length]).toEqual(['image', 'dump', 28]);
  expect(read.same).toEqual(run.same);
  expect([verdict(run.result), verdict(read.result)]).toEqual([
    [[], []],
    [[], []],
  ]);
  const stale = await checkFiles({ file: firmwareCopy(new Date(2000, 0)), ...QUICK });
  expect(taken(stale).image).toMatch(/not used.*\.c is newer/);
  expect((await checkFiles({ file: firmwareCopy(new Date(2100, 0)), ...QUICK })).sources[0].what).toBe(
    'image',
  );
});
