import { expect, test } from 'vitest';
import { loadCParser } from '../../../node/c-parser.js';
import { pickWrites, readTables } from '../../../readers/sensor-tables/read.js';
import { findChip } from '../../../sensors/chips/catalogue.js';
import { ROWS, TABLES } from './samples.js';

const WRITES = [
  [0x3008, 0x42],
  [0x4300, 0x6f],
  [0x501f, 0x01],
];

async function writesIn(name, text, table) {
  const tables = await readTables({ name, text }, { chip: findChip('ov5640'), loadParser: loadCParser });
  return pickWrites(tables, name, table).map(({ register, value }) => [register, value]);
}

test.each(TABLES)('%s', async (_, name, text) => expect(await writesIn(name, text)).toEqual(WRITES));

const TWO = `const uint16_t vga[][2] = { ${ROWS} };\nconst uint16_t qvga[][2] = { {0x3808, 1}, {0x3809, 0x40}, {0x380b, 0xf0} };`;

test('several tables with no evident order are listed, and can be named', async () => {
  await expect(writesIn('init.c', TWO)).rejects.toThrow(/several tables.*vga \(line 1\), qvga \(line 2\)/);
  expect((await writesIn('init.c', TWO, 'qvga,vga')).slice(2)).toEqual([[0x380b, 0xf0], ...WRITES]);
  await expect(writesIn('init.c', TWO, 'xga')).rejects.toThrow(/no table "xga"; it has vga/);
});

test.each([
  ['init.txt', '0x3008 0x42\n0x4300 0x6g\n0x501f 0x01\n', /init\.txt(:|, line )2/],
  ['init.txt', '0x3008 0x42\n0x4300 0x16f\n', /init\.txt(:|, line )2/],
  [
    'init.c',
    'const uint16_t regs[][2] = {\n{0x3008, 0x42},\n{0x4300, FORMAT},\n{0x501f, 1} };',
    /init\.c(:|, line )3.*FORMAT/,
  ],
  ['init.txt', '', /no register write/],
])('a row that cannot be read names its line: %s %j', (name, text, message) =>
  expect(writesIn(name, text)).rejects.toThrow(message),
);

test.each([
  [
    'init.py',
    'regs = [(0x3008, 0x42)]\nif rgb:\n  regs += [(0x4300, 0x6f)]\n',
    /line 3: regs is changed here/,
  ],
  ['init.py', 'regs = [(0x3008, 0x42)]\nregs[0] = (0x3008, 2)\n', /line 2: regs is changed here/],
  [
    'init.c',
    'void init(void) {\nsccb_write(0x3008, 2);\nsccb_set_bit(0x3821, 1); }',
    /line 3: what sccb_set_bit writes/,
  ],
])('a change that cannot be followed is not passed over: %s %j', (name, text, message) =>
  expect(writesIn(name, text)).rejects.toThrow(message),
);

test('calls that set and clear bits change only those', async () => {
  const text = 'void init(void) { sccb_set_bits(0x3821, 0x06); sccb_clear_bits(0x3008, 0x40); }';
  const tables = await readTables(
    { name: 'init.c', text },
    { chip: findChip('ov5640'), loadParser: loadCParser },
  );
  expect(pickWrites(tables, 'init.c')).toMatchObject([
    { register: 0x3821, value: 0x06, mask: 0x06 },
    { register: 0x3008, value: 0, mask: 0x40 },
  ]);
});
