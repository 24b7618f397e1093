import type { Finding } from '../../base/finding.js';
import type { Edit } from '../../base/fix.js';
import { placeOfEdit } from '../../base/fix.js';
import { hex } from '../../base/notation.js';
import { formatPlace, type Place } from '../../base/place.js';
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

function registerAdvice(finding: Finding): string[] {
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

export const editAdvice = ({ name, to, how = `set it to ${to}` }: Edit): string => `${name}: ${how}.`;

const editPlace = ({ file, line }: Edit): string => (line === null ? file : `${file}:${line}`);

/** An edit that names a register says no more than the fix does. */
const isInSettings = ({ edits = [] }: Finding): boolean =>
  edits.some(({ name, instead }) => !instead && !(name.replace(/_B$|\..*/, '') in REGISTER));

/** Where in a firmware image: the function or, failing that and a line, the address. */
function codeTag({ pc, functions = [], calledFrom, line }: Finding): string | false {
  if (functions[0])
    return `in ${functions[0]}()${calledFrom ? `, called from ${formatPlace(calledFrom)}` : ''}`;
  return pc !== undefined && line === null && `at ${hex(pc)}`;
}

/** The fault, what follows from it, and what to change. */
function explanation(finding: Finding, editText: (edit: Edit) => string): string[] {
  const { message, severity, echoes, edits = [], caveat } = finding;
  const inSettings = isInSettings(finding);
  const fixes = inSettings ? edits.filter(({ instead }) => !instead).map(editText) : registerAdvice(finding);
  const alternatives = edits.filter(({ instead }) => instead).map(editText);
  // A note has said already which flags the emulated unit raises.
  const consequences = echoes.filter(({ rule }) => severity !== 'note' || rule !== 'irregular-sync');
  return [
    inSettings ? plainMessage(finding) : message,
    ...consequences.map(consequenceText),
    ...fixes,
    ...(alternatives.length > 0 && fixes.length > 0 ? ['Or change the sensor instead:'] : []),
    ...alternatives,
    ...(caveat ? [caveat] : []),
  ];
}

function tagsOf(finding: Finding): string {
  const { rule, file, line, count, fix } = finding;
  const place = line !== null && (file === undefined ? `line ${line}` : `${file}:${line}`);
  const values = Object.entries(fix).map(([name, value]) => `${name} = ${value}`);
  const tags = [
    rule,
    ...(isInSettings(finding) ? values : [place]),
    codeTag(finding),
    count > 1 && `${count} times`,
  ];
  return tags.filter(Boolean).join(', ');
}

/** What a finding says, a paragraph each, and last its tags. */
export const findingParagraphs = (finding: Finding): string[] => [
  ...explanation(finding, (edit) => `${editPlace(edit)}  ${editAdvice(edit)}`),
  `[${tagsOf(finding)}]`,
];

/** What a finding says, as one paragraph for a reader who is at `here`. */
export function findingSentences(finding: Finding, here: Place | undefined): string {
  const isHere = ({ file, line }: Edit): boolean => file === here?.file && line === here.line;
  const editText = (edit: Edit): string =>
    isHere(edit) ? editAdvice(edit) : `At ${editPlace(edit)}, ${editAdvice(edit)}`;
  const site = codeTag(finding);
  return [...explanation(finding, editText), ...(site ? [`(${site})`] : [])].join(' ');
}

/** The line that an editor should open: the one to edit, else the one to blame, else the top of `input`. */
export function placeToShow(
  { file, line, edits = [] }: Finding,
  input: string | undefined,
): Place | undefined {
  const own = edits.filter(({ instead }) => !instead);
  const edited = placeOfEdit(own.find((edit) => edit.file === file && edit.line === line) ?? own[0]);
  const name = file ?? input;
  return edited ?? (name === undefined ? undefined : { file: name, line: line ?? 1 });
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
