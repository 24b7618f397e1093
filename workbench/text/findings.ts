import type { Finding } from '../../base/finding.js';
import type { Edit } from '../../base/fix.js';
import { hex } from '../../base/notation.js';
import type { Severity } from '../../base/rules/rule.js';
import { extract, FIELD, REGISTER, type RegisterName } from '../../emulator/ceu/registers/fields.js';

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
    : [`${finding.severity === 'note' ? 'To change that, set' : 'Set'} ${settings.join(', ')}.`];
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

const QUOTED_REGISTER = /^\w+ = 0x[0-9a-f]+: /;

/** The message for someone who sets no registers: without the value that it begins with. */
export const plainMessage = ({ message }: Pick<Finding, 'message'>): string =>
  message.replace(QUOTED_REGISTER, '').replace(/^[a-z]/, (letter) => letter.toUpperCase());

/** A finding that follows from another, as a sentence to put after that one. */
const consequenceText = (consequence: Pick<Finding, 'message'>): string =>
  `As a result, ${firstSentence(plainMessage(consequence)).replace(/^[A-Z](?=[a-z ])/, (letter) => letter.toLowerCase())}`;

const editText = ({ file, line, name, to, how = `set it to ${to}` }: Edit): string =>
  `${file}${line === null ? '' : `:${line}`}  ${name}: ${how}.`;

/** Where in a firmware image: the function or, failing that and a line, the address. */
function codeTag({ pc, functions = [], line }: Finding): string | false {
  if (functions[0]) return `in ${functions[0]}()`;
  return pc !== undefined && line === null && `at ${hex(pc)}`;
}

/** What a finding says, a paragraph each: the fault, what follows from it, what to change, and its tags. */
export function findingParagraphs(finding: Finding): string[] {
  const { message, rule, file, line, count, echoes, edits = [], fix } = finding;
  const [own, others] = [edits.filter(({ instead }) => !instead), edits.filter(({ instead }) => instead)];
  // An edit that names a register says no more than the fix does.
  const inSettings = own.some(({ name }) => !(name.replace(/_B$|\..*/, '') in REGISTER));
  const remedies = inSettings ? own.map(editText) : remedy(finding);
  // A note has said already which flags the emulated unit raises.
  const effects = echoes.filter(
    (consequence) => finding.severity !== 'note' || consequence.rule !== 'irregular-sync',
  );
  const tags = [
    rule,
    ...(inSettings ? Object.entries(fix).map(([name, value]) => `${name} = ${value}`) : []),
    !inSettings && line !== null && (file === undefined ? `line ${line}` : `${file}:${line}`),
    codeTag(finding),
    count > 1 && `${count} times`,
  ];
  return [
    inSettings ? plainMessage(finding) : message,
    ...effects.map(consequenceText),
    ...remedies,
    ...(others.length > 0 && remedies.length > 0 ? ['Or change the sensor instead:'] : []),
    ...others.map(editText),
    `[${tags.filter(Boolean).join(', ')}]`,
  ];
}

/** Gives a severity's word its colour. */
export type Painter = (severity: Severity, text: string) => string;

export function findingLines(findings: readonly Finding[], paint: Painter = (_, text) => text): string[] {
  return findings.flatMap((finding) => {
    const { severity } = finding;
    const lead = paint(severity, severity) + INDENT.slice(severity.length);
    return findingParagraphs(finding)
      .flatMap((paragraph) => wrapped(paragraph, WIDTH - INDENT.length))
      .map((text, index) => (index === 0 ? lead : INDENT) + text);
  });
}
