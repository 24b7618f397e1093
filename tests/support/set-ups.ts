/** Valid set-ups for a 128x96 sensor, and a way to check them as a user would: as text. */
import { fileURLToPath } from 'node:url';
import { hex } from '../../base/notation.js';
import { check } from '../../node/check.js';

export const SIGNAL = '128x96:UYVY';
const COMMON = {
  CAPCR: 0x00300000,
  CAPWR: 0x00600100,
  CFSZR: 0x00600080,
  CDAYR: 0x0c000000,
  CDOCR: 0x17,
  CEIER: 0x00100001,
};

export const IMAGE = { ...COMMON, CDWDR: 0x80, CDACR: 0x0c003000 };
export const FETCH = { ...COMMON, CAMCR: 0x10, CDWDR: 0x100 };
/** For `128x96:GREY`, which fills the firewall's window exactly. */
export const STREAM = { CAMCR: 0x20, CDAYR: 0x0c000000, CFWCR: 0x0c002fe1, CDOCR: 0x17, CEIER: 0x00800001 };
/** For `128x192:UYVY,fields=TB`. */
export const WOVEN = {
  ...IMAGE,
  CAIFR: 0x101,
  CDWDR: 0x100,
  CDBYR: 0x0c000080,
  CDACR: 0x0c006000,
  CDBCR: 0x0c006080,
};
/** From `640x480:UYVY` to 320x240. */
export const HALVED = {
  ...IMAGE,
  CAPWR: 0x01e00500,
  CFLCR: 0x20002000,
  CFSZR: 0x00f00140,
  CDWDR: 0x140,
  CDACR: 0x0c012c00,
};

/** Just these registers: the others are not shown. */
export const asList = (registers) =>
  Object.entries(registers)
    .map(([name, value]) => `${name} = ${hex(Number(value))}\n`)
    .join('');
/** With the registers that shape a picture, and that the set-ups above leave at 0. */
export const asDump = (registers) =>
  asList({ ...registers, ...{ CAMCR: 0, CAMOR: 0, CAIFR: 0, CFLCR: 0 }, ...registers });
export const asWrites = (registers) =>
  Object.entries(registers)
    .map(([name, value]) => `W ${name} ${hex(Number(value))}\n`)
    .join('');

export const checkText = (text, options = {}) => check({ text, signal: SIGNAL, workers: 0, ...options });
export const checkDump = (registers, options = {}) => checkText(asDump(registers), options);

export const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === 'error');
export const faultsOf = ({ findings }) => findings.filter(({ severity }) => severity !== 'note');
export const rulesOf = ({ findings }) =>
  findings.flatMap(({ rule, echoes }) => [rule, ...echoes.map((echo) => echo.rule)]);

export const recording = (path) => fileURLToPath(new URL(`../fixtures/recordings/${path}`, import.meta.url));
