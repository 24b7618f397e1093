/** Numbers and punctuation as manuals, spreadsheets and Japanese keyboards have them, respelt as in C. */

const HALF = '[0-9a-f]{4}';
const ALONE = '(?![\\w.]|[ _][0-9a-f]{4}\\b)';

const RESPELLINGS: readonly (readonly [pattern: RegExp, replacement: string])[] = [
  [/\b(?:32)?'?H['’](?=[0-9a-f])|\b32'h(?=[0-9a-f])|(?<=[\s=:])\$(?=[0-9a-f]{8}\b)/gi, '0x'],
  [/\bB['’](?=[01])/g, '0b'],
  [/(?<=\b0[xb][0-9a-f_'’]{0,40}[0-9a-f])[_'’](?=[0-9a-f])/gi, ''],
  [new RegExp(`\\b(0x${HALF}) (${HALF})${ALONE}`, 'gi'), '$1$2'],
  [
    new RegExp(
      `(?<=[a-z\\d)\\]] {0,2}[=: ] {0,2})(?<![0-9a-f]{4}:? {1,2})(${HALF})[ _](${HALF})h?${ALONE}`,
      'gi',
    ),
    '0x$1$2',
  ],
  [/(?<=\b0b[01 ]{0,40}[01]{4}) (?=[01]{4}\b)/gi, ''],
];

const THOUSANDS = /(?<=[=:"] {0,2}|[A-Z\d] {1,2})[1-9]\d{0,2}(?:[,_]\d{3})+(?![\w.]|,\d)/g;

/** Full-width letters, digits and punctuation become ASCII. */
export const narrowed = (text: string): string =>
  /^[ -~]*$/.test(text)
    ? text
    : text
        .normalize('NFKC')
        .replace(/[、。]/g, ', ')
        .replace(/[【「]/g, '[')
        .replace(/[】」]/g, ']');

/** For a line that names its registers. */
export const respelt = (text: string): string =>
  RESPELLINGS.reduce((line, [pattern, spelling]) => line.replace(pattern, spelling), text).replace(
    THOUSANDS,
    (digits) => digits.replace(/\D/g, ''),
  );
