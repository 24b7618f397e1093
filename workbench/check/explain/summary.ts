/** What a check was made of, as the rows that stand under its findings. */

import { formatPlace } from '../../../base/place.js';
import { SEVERITIES } from '../../../base/rules/rule.js';
import { plural } from '../../text/layout.js';
import type { CheckResult } from '../result.js';

const INPUTS: Readonly<Record<CheckResult['input'], string>> = {
  dump: 'a dump of',
  trace: 'a trace of',
  fsp: 'FSP settings for',
  devicetree: 'a devicetree for',
  image: 'a built image for',
  'sensor table': "a sensor's table, with no set-up of the CEU",
};

const MOST_CANDIDATES = 12;

export function summaryRows(result: Omit<CheckResult, 'patch' | 'mend' | 'fixedFiles'>): [string, string][] {
  const { input, chip, signal, frames, events, findings, instances, sources, candidates, unchecked } = result;
  const counts = SEVERITIES.map((level) =>
    plural(findings.filter(({ severity }) => severity === level).length, level),
  );
  const others = candidates.filter(({ flag }) => flag !== '--instance');
  const hasUnit = input !== 'sensor table';
  const rows: ([string, string] | false)[] = [
    ['input', hasUnit ? `${INPUTS[input]} ${chip}` : INPUTS[input]],
    ...instances
      .toSorted((a, b) => Number(b.chosen) - Number(a.chosen))
      .map((one): [string, string] => [
        one.chosen ? 'checked' : 'also',
        `${one.name}: ${one.summary}  (${formatPlace(one)})`,
      ]),
    ...sources.map(({ what, value, from }): [string, string] => [what, `${value}  (${from})`]),
    ...others
      .slice(0, MOST_CANDIDATES)
      .map(({ flag, value, note }): [string, string] => ['choice', `${flag} ${value}  (${note})`]),
    others.length > MOST_CANDIDATES && [
      'choice',
      `and ${others.length - MOST_CANDIDATES} more, which --json lists`,
    ],
    ['signal', signal],
    hasUnit && ['frames', `${frames} finished; flags raised: ${events.join(' ') || 'none'}`],
    ...unchecked.map(({ what, why }): [string, string] => ['unchecked', `${what}: ${why}`]),
    [
      'found',
      counts.join(', ') +
        (unchecked.length > 0 ? `; not checked: ${unchecked.map(({ what }) => what).join(', ')}` : ''),
    ],
  ];
  return rows.filter((row) => row !== false);
}
