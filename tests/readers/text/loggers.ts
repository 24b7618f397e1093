/** The ways in which terminals and loggers save a text. */
import fc from 'fast-check';

const two = (number) => `${Math.floor(number)}`.padStart(2, '0');
const ticks = (line) => 9_500 + 7 * line + ((line * line) % 5);
const time = (line) => `10:${two(11 + ticks(line) / 60_000)}:${two((ticks(line) / 1000) % 60)}`;
const fraction = (line) => `${ticks(line) % 1000}`.padStart(3, '0');
const exact = (line) => `${time(line)}.${fraction(line)}`;

/** What the program that receives the text puts first. */
export const STAMPS = {
  none: () => '',
  dated: (line) => `2024-03-05 ${time(line)}\t`,
  'Tera Term': (line) => `[2024-03-05 ${exact(line)}] `,
  'old Tera Term': (line) => `[Tue Dec 05 ${exact(line)} 2023] `,
  syslog: (line) => `Feb  5 ${time(line)} board app[812]: `,
  ISO: (line) => `2024-03-05T${exact(line)}+09:00 `,
  American: (line) => `3/5/2024 ${time(line)} AM, `,
  German: (line) => `05.03.2024 ${time(line)};`,
  Python: (line) => `2024-03-05 ${time(line)},${fraction(line)} - serial - INFO - `,
  Arduino: (line) => `${exact(line)} -> `,
  PlatformIO: (line) => `${exact(line)} > `,
  SSCOM: (line) => `[${exact(line)}]收←◆`,
  epoch: (line) => `${1_709_633_470 + Math.floor(ticks(line) / 1000)}.${fraction(line)} `,
  port: (line) => `(${time(line)}:${fraction(line)}) COM3 RX: `,
  minutes: (line) => `${time(line).slice(0, 5)} `,
  compact: (line) => `20240305 ${time(line).replaceAll(':', '')} `,
  RTT: () => '00> ',
  mail: () => '> ',
};

/** What the firmware itself puts first. */
export const TAGS = {
  none: () => '',
  Zephyr: (line) => `[00:00:${two(ticks(line) / 1000)}.${fraction(line)},000] \x1b[0m<inf> cam: `,
  "Zephyr's shell": (line) => `${line % 3 ? '\x1b[1;32muart:~$ \x1b[m\x1b[8D\x1b[J' : ''}<dbg> app.camera: `,
  'minimal Zephyr': () => 'D: ',
  'ESP-IDF': (line) => `\x1b[0;32mD (${ticks(line)}) adc: `,
  'RT-Thread': () => '[I/drv.cam] ',
  kernel: (line) => `[${`${Math.floor(ticks(line) / 1000)}`.padStart(5)}.${fraction(line)}000] `,
  level: (line) => `${ticks(line)} [INFO] main.c:42: `,
  milliseconds: (line) => `${ticks(line)} ms | `,
  prompt: () => 'msh />',
};

const utf16 = (text) => Buffer.from(text, 'utf16le');
const halves = (first, second) => (text) => {
  const middle = text.length / 2 + text.slice(text.length / 2).search(/(?<=[\r\n])[^\r\n]|$/);
  return Buffer.concat([first(text.slice(0, middle)), second(text.slice(middle))]);
};

export const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'UTF-16 without a mark': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'UTF-16 from half way': halves((text) => Buffer.from(text), utf16),
  'UTF-16 up to half way': halves(
    (text) => utf16(`\ufeff${text}`),
    (text) => Buffer.from(text),
  ),
  'zeros from a reset': (text) => Buffer.from(`\0\0\0${text}\0`),
  'a zero after each line': (text) => Buffer.from(text.replace(/[\r\n]+/g, '$&\0')),
};

const oneOf = (table) => fc.constantFrom(...Object.keys(table));

export const saving = fc.record({
  stamp: oneOf(STAMPS),
  tag: oneOf(TAGS),
  encoding: oneOf(ENCODINGS),
  end: fc.constantFrom('\n', '\r\n', '\r', '\r\r\n', '\x1b[0m\r\n'),
});

export const saved = (text, { stamp, tag, encoding, end }) =>
  ENCODINGS[encoding](
    text
      .replace(/\r?\n$/, '')
      .split(/\r?\n/)
      .map((line, index) => STAMPS[stamp](index) + TAGS[tag](index) + line + end)
      .join(''),
  );
