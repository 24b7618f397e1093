/** Findings in the form of gcc's diagnostics, from which editors and IDEs jump to the line. */
import type { Finding } from '../../base/finding.js';
import { formatPlace } from '../../base/place.js';
import { findingSentences, placeToShow } from './findings.js';

/** One line for each finding. `input` is the file to name where a finding has no place of its own. */
export function gccLines(findings: readonly Finding[], input: string | undefined): string[] {
  return findings.map((finding) => {
    const place = placeToShow(finding, input);
    // A finding is about a whole line, but the usual patterns want a column.
    const where = place ? `${formatPlace(place)}:1` : 'ceu';
    const line = `${where}: ${finding.severity}: ${findingSentences(finding, place)} [${finding.rule}]`;
    return line.replace(/\p{Cc}/gu, ' ');
  });
}
