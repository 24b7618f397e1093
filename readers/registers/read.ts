/** Reads the CEU's registers out of a file, whatever its form. */

import { CeuError } from '../../base/errors.js';
import type { ParserLoader } from '../c/parser.js';
import type { Defines } from '../c/preprocess.js';
import { fspNames } from '../fsp/names.js';
import { readLog } from '../lines.js';
import type { SourceFile } from '../source-file.js';
import { fieldConstant, firstNamed, NAME_PATTERN } from './addresses.js';
import { hintsInComment, NO_HINTS } from './header.js';
import { listSources } from './list-sources.js';
import { isCode, isDiff, parted, withoutComments, withoutMargins, withoutRemoved } from './pasted.js';
import { RecordingReader } from './reader.js';
import type { Recording } from './recording.js';
import { NoRegisters, StepList } from './recording.js';

/** A longer text is a log, whatever else it has in it. */
const LONGEST_CODE = 2 ** 20;
const LONGEST_LINE = 2 ** 20;

/** The start of whatever a line can say about a register. */
const DATA = new RegExp(
  [
    String.raw`[^\s\]]{0,40}?(?:${NAME_PATTERN}|R_CEU|\*/)`,
    String.raw`\[?0x|(?![a-f]{3}\b)[0-9a-f]{2,16}\s*[:=]\s*[0-9a-f]{2}\w*\b(?![:>])|[0-9a-f]{6,16}\s+[0-9a-f]{2}\w*\b(?![:>])`,
    String.raw`[WR]\s+\w|I2C\s+[WR]\b|IRQ$|\(gdb\)|\$\d|ev(?:ent|t)`,
    String.raw`[#"{}*]|\|.*\||/[/*]`,
  ].join('|'),
  'i',
);

export interface RecordingOptions {
  /** Called only if the file is C. */
  readonly loadParser: ParserLoader;
  readonly defines?: Defines | undefined;
  /** Files that C may include. */
  readonly headers?: readonly SourceFile[] | undefined;
}

const looksLikeC = (text: string): boolean =>
  text.length <= LONGEST_CODE && isCode(isDiff(text) ? withoutRemoved(text) : text);

function readerOf({ name, text }: SourceFile): RecordingReader {
  const reader = new RecordingReader(name);
  for (const line of readLog(text, DATA)) {
    if (line.text.length > LONGEST_LINE)
      throw new CeuError(
        `${name}, line ${line.number}: the line is longer than ${LONGEST_LINE / 2 ** 20} MiB, so this is no dump or trace`,
      );
    reader.read(line.text.replace(/[^\S ]/g, ' ').replace(/ {3,}/g, '  '));
  }
  return reader;
}

async function readCode(
  file: SourceFile,
  { loadParser, defines, headers = [] }: RecordingOptions,
): Promise<Recording> {
  const [{ readC }, { followCode }, parser] = await Promise.all([
    import('../c/program.js'),
    import('./code/follow.js'),
    loadParser(),
  ]);
  const { code, rest } = parted(withoutMargins(file.text));
  const listed = readerOf({ ...file, text: rest }).gathered();
  const unit = { ...file, text: code };
  const files = [unit, ...headers];
  const initial = new Map([...listed.steps].map(({ offset, value }) => [offset, value]));
  const names = fspNames(undefined);
  const program = readC(parser, files, {
    units: [unit],
    defines,
    names: (name) => names(name) ?? fieldConstant(name),
  });
  let followed = followCode(program, (offset) => initial.get(offset) ?? 0);
  const switched = isEmpty(followed) && firstNamed(code) !== undefined ? program.withSwitchesOn() : undefined;
  if (switched) {
    const text = `No register is written unless ${switched.names.join(' and ')} is defined, so that is taken as 1.`;
    followed = {
      ...followCode(switched.program),
      assumptions: [{ line: [...program.doubts][0]?.at.line ?? 1, text }],
    };
  }
  const [comment, stated] = [
    hintsInComment(file.text),
    listed.signals.length > 0 || listed.chipStated || listed.expect ? listed : undefined,
  ];
  const { chip, chipStated = false, expect, signals } = stated ?? comment ?? NO_HINTS;
  const unreadable = [...listed.unreadable, ...followed.unreadable].sort((a, b) => a.line - b.line);
  return {
    ...listed,
    ...followed,
    chip: chip ?? followed.chip ?? listed.chip,
    chipStated,
    expect,
    signals,
    form: listed.steps.length > followed.steps.length ? 'list' : 'code',
    steps: StepList.merged(listed.steps, followed.steps),
    unreadable,
    unreadableCount: listed.unreadableCount + followed.unreadableCount,
    guessedBase: listed.guessedBase,
  };
}

export const isEmpty = ({ steps, unknown = [] }: Recording): boolean => steps.length + unknown.length === 0;

/** Throws `NoRegisters` if there are none. */
export async function readRecording(given: SourceFile, options: RecordingOptions): Promise<Recording> {
  const isChange = given.text.length <= LONGEST_CODE && isDiff(given.text);
  const file = isChange ? { ...given, text: withoutRemoved(given.text) } : given;
  if (looksLikeC(file.text) && !/^[WR] 0x\w+ 0x/m.test(file.text)) {
    const recording = await readCode(file, options);
    // What no compiler would take, such as C in the wrong case, may still be read as a list.
    if (isEmpty(recording) && !recording.unreadable[0])
      return readerOf({ ...file, text: withoutComments(file.text) }).finish();
    const [first] = recording.unreadable;
    if (isEmpty(recording))
      throw new NoRegisters(file.name, first && `line ${first.line} names one, but ${first.why}`);
    return isChange ? { ...recording, sourceOf: undefined } : recording;
  }
  const recording = readerOf(file).finish();
  return isChange || recording.kind === 'trace'
    ? recording
    : { ...recording, sourceOf: listSources(file, recording.steps) };
}
