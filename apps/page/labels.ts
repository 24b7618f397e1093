/** What the page calls each of the command's flags, on its controls and in the messages that it shares with the command. */

export const LABELS = {
  buffer: 'Buffer',
  binary: 'Raw bytes',
  chip: 'Chip',
  crop: 'Crop',
  'crop-policy': 'Policy',
  crystal: 'Crystal',
  define: 'Defines',
  expect: 'Read as',
  fault: 'Faults',
  fit: 'Fit',
  format: 'Format',
  frames: 'Frames',
  'i2c-device': 'I²C devices',
  ignore: 'Ignored rules',
  image: 'Scene',
  instance: 'Instance',
  'memory-limit': 'Memory limit',
  'memory-rate': 'Memory rate',
  pin: 'Pins',
  range: 'YCbCr range',
  sensor: 'Sensor',
  'sensor-init': 'Sensor tables',
  sharpness: 'Low-pass',
  signal: 'Signal',
  size: 'Size',
  stride: 'Stride',
  time: 'Time',
  'wait-limit': 'Wait limit',
  xclk: 'XCLK',
} as const;

export type Flag = keyof typeof LABELS;

export const isFlag = (name: string): name is Flag => Object.hasOwn(LABELS, name);

/** Advice that the page words in another way altogether. */
const PHRASES: readonly { readonly command: RegExp; readonly page: string }[] = [
  { command: /a picture goes in --image, and /g, page: '' },
  {
    command: /give the keys on standard input, as in `[^`]*`/g,
    page: 'send it from “Console”, which starts the firmware again',
  },
  { command: /\bceu view(?: --guess)?/g, page: '“View a buffer”' },
  { command: /\bceu run(?: IMAGE)?/g, page: '“Run”' },
  { command: /\bceu check\b/g, page: '“Check”' },
  { command: /--emit c\b/g, page: 'The tab “C”' },
  { command: /Without --format, --guess tries/g, page: 'With “Format” not known, the page tries' },
  { command: /--(?:json|from|project|patch|report|timeout|complete)\b/g, page: "the command's $&" },
  { command: /so that its image can be run/g, page: 'and drop its image on “Run”' },
  { command: /add --binary/g, page: 'tick “Raw bytes”' },
  { command: /(?<=^|\s)-D(?=\s)/g, page: '--define' },
];

/** A flag as a word of its own, so not within a file's name. */
const FLAG = /(?<=^|[\s(])--([a-z][a-z-]*)(?![\w/]|\.\w)/g;

export function inPageTerms(message: string): string {
  return PHRASES.reduce((text, { command, page }) => text.replace(command, page), message).replace(
    FLAG,
    (flag, name: string) => (isFlag(name) ? `“${LABELS[name]}”` : flag),
  );
}
