import { extract, FIELD, REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';
import type { Finding } from '../../emulator/validator/finding.js';

const WIDTH = 110;
const INDENT = ' '.repeat('warning  '.length);

/** With `strict`, a warning counts too. */
export const hasErrors = (findings: readonly Finding[], strict = false): boolean =>
  findings.some(({ severity }) => severity === 'error' || (strict && severity === 'warning'));

/** What a value comes to, where a few words can say it. */
function gloss(name: RegisterName, value: number, { field }: Finding): string | undefined {
  if (name === 'CFSZR') return `${extract('HFCLP', value)}x${extract('VFCLP', value)}`;
  if (name === 'CAPWR') return `${extract('VWDTH', value)} lines of ${extract('HWDTH', value)} clocks`;
  if (name === 'CAMOR') return `skip ${extract('HOFST', value)} clocks and ${extract('VOFST', value)} lines`;
  if (name === 'CDWDR') return `${value} bytes`;
  if (name === 'CDOCR' || field === 'DTARY' || !field || FIELD[field].register !== name) return undefined;
  const meaning = FIELD[field].values?.[extract(field, value)];
  return meaning && `${field}: ${meaning}`;
}

function remedy(finding: Finding): string[] {
  const settings = Object.entries(finding.fix).map(([label, value]) => {
    const words = gloss(REGISTER[label.replace(/_B$/, '') as RegisterName].name, Number(value), finding);
    return `${label} = ${value}${words ? ` (${words})` : ''}`;
  });
  return settings.length === 0
    ? []
    : [`${finding.severity === 'note' ? 'If that is not meant, set' : 'Set'} ${settings.join(', ')}.`];
}

/** Breaks text at spaces, but not inside `NAME = VALUE`. */
function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/(?<!=) (?!=)/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

const firstSentence = (text: string): string => text.replace(/(?<=\.) [A-Z].*/, '');

export function findingLines(findings: readonly Finding[]): string[] {
  return findings.flatMap((finding) => {
    const { severity, message, rule, line, count, echoes } = finding;
    const tags = [rule, line !== null && `line ${line}`, count > 1 && `${count} times`].filter(Boolean);
    const paragraphs = [
      message,
      ...remedy(finding),
      ...echoes.map((echo) => `Hence: ${firstSentence(echo.message)}`),
      `[${tags.join(', ')}]`,
    ];
    return paragraphs
      .flatMap((paragraph) => wrapped(paragraph, WIDTH - INDENT.length))
      .map((text, index) => (index === 0 ? severity.padEnd(INDENT.length) : INDENT) + text);
  });
}
