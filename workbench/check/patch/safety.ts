/** Reasons not to apply a fix that show only in the files' text. The rules have given theirs already. */
import { type Finding, isFault } from '../../../base/finding.js';
import { withCaveat } from '../../../base/fix.js';
import type { Replacement } from '../../../base/place.js';
import { EVIDENCE } from '../../../base/rules/rule.js';
import type { SourceFile } from '../../../readers/source-file.js';
import { replacementsOf } from './apply.js';
import { overlap } from './text.js';

const NUMBER = /^\s*(0x[\da-f]+|\d+)[ul]*$/i;
/** Bare hex, as in a vendor's table. */
const DIGITS = /^[\da-f]+$/i;
const NAME = /(?<!\w)(?!true\b|false\b)[a-z_]\w*/i;

/** A macro or a variable may be right, with the slip in what it is made from, and other code may rely on it. */
function overwritesExpression({ at, text }: Replacement, files: readonly SourceFile[]): boolean {
  const old = files.find(({ name }) => name === at.file)?.text.slice(at.start, at.end) ?? '';
  return NUMBER.test(text) && NAME.test(old) && !(DIGITS.test(old) && DIGITS.test(text));
}

const hasApplication = (files: readonly SourceFile[]): boolean =>
  files.some(({ name }) => /\.(c|cc|cpp|cxx)$/i.test(name));

function caveatOf(
  finding: Finding,
  all: readonly Finding[],
  files: readonly SourceFile[],
): string | undefined {
  const own = (finding.edits ?? []).filter(({ instead }) => !instead);
  const replacements = replacementsOf(finding);
  if (replacements.length === 0) return undefined;
  if (replacements.some((one) => overwritesExpression(one, files)))
    return 'The value comes from an expression: change what it is worked out from.';
  // Its severity is only a warning where the user has not stated the format.
  if (finding.rule === 'byte-order' && finding.severity === 'warning' && hasApplication(files))
    return 'The application may put the bytes in order itself. If it does not, say what it reads with --expect.';
  if (own.some((edit) => !edit.replacements?.length)) return 'Part of this change has to be written by hand.';
  if (finding.evidence !== EVIDENCE.manual && all.some(({ leads }) => leads))
    return 'That holds only if the sensor is left as it is, which the files do not show.';
  const doubtful = all.filter((other) => isFault(other) && !other.safe).flatMap(replacementsOf);
  return replacements.some((one) => doubtful.some((other) => overlap(one, other)))
    ? 'The new value also holds a fix that is in doubt.'
    : undefined;
}

/** A fix that no text can make is not safe either, and needs no caveat. */
export const withSafetyJudged = (findings: readonly Finding[], files: readonly SourceFile[]): Finding[] =>
  findings.map((finding) => {
    if (!finding.safe) return finding;
    const caveat = caveatOf(finding, findings, files);
    return caveat ? withCaveat(finding, caveat) : { ...finding, safe: replacementsOf(finding).length > 0 };
  });
