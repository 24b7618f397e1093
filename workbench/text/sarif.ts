/** Findings as a SARIF 2.1.0 log, which CI services and editors' SARIF viewers read. */
import type { Finding } from '../../base/finding.js';
import { placeOfEdit } from '../../base/fix.js';
import type { Place } from '../../base/place.js';
import { RULE_IDS, RULES, type RuleId } from '../../base/rules/catalogue.js';
import { EVIDENCE } from '../../base/rules/rule.js';
import { editAdvice, findingSentences, placeToShow } from './findings.js';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';

/** A relative path stays relative, so that it is found in any checkout. */
function uriOf(file: string): string {
  const [, drive = '', path = ''] = /^([a-z]:(?=\/))?(.*)$/is.exec(file.replaceAll('\\', '/')) ?? [];
  const encoded = path.split('/').map(encodeURIComponent).join('/');
  if (drive) return `file:///${drive}${encoded}`;
  return path.startsWith('/') ? `file://${encoded}` : encoded.replace(/^\.\//, '');
}

const locationOf = ({ file, line }: Place): object => ({
  physicalLocation: { artifactLocation: { uri: uriOf(file) }, region: { startLine: line } },
});

function descriptorOf(id: RuleId): object {
  const { summary, severity, evidence } = RULES[id];
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: `${summary} Evidence: ${EVIDENCE[evidence]}.` },
    defaultConfiguration: { level: severity },
  };
}

/** A viewer applies a fix with one click, so only a safe one is given. New lines need the file's own style, and are left to `--patch`. */
function fixesOf({ safe, edits = [] }: Finding): object[] | undefined {
  const own = edits.filter(({ instead }) => !instead);
  const all = own.flatMap(({ replacements = [] }) => replacements);
  if (!safe || all.length === 0 || all.some(({ text }) => text.includes('\n'))) return undefined;
  const artifactChanges = [...new Set(all.map(({ at }) => at.file))].map((file) => ({
    artifactLocation: { uri: uriOf(file) },
    replacements: all
      .filter(({ at }) => at.file === file)
      .toSorted((a, b) => a.at.start - b.at.start)
      .map(({ at, text }) => ({
        deletedRegion: { charOffset: at.start, charLength: at.end - at.start },
        insertedContent: { text },
      })),
  }));
  return [{ description: { text: own.map(editAdvice).join(' ') }, artifactChanges }];
}

function resultOf(finding: Finding, input: string | undefined): object {
  const place = placeToShow(finding, input);
  return {
    ruleId: finding.rule,
    level: finding.severity,
    message: { text: findingSentences(finding, place) },
    locations: place ? [locationOf(place)] : [],
    relatedLocations: (finding.edits ?? []).flatMap((edit, id) => {
      const at = placeOfEdit(edit);
      return at ? [{ id, ...locationOf(at), message: { text: editAdvice(edit) } }] : [];
    }),
    occurrenceCount: finding.count,
    fixes: fixesOf(finding),
  };
}

/** `input` is the file to name where a finding has no place of its own, and `version` is the product's. */
export function sarifLog(findings: readonly Finding[], input: string | undefined, version: string): object {
  const rules = RULE_IDS.filter((id) => findings.some(({ rule }) => rule === id)).map(descriptorOf);
  return {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [
      {
        tool: { driver: { name: 'ceu', version, rules } },
        columnKind: 'utf16CodeUnits',
        results: findings.map((finding) => resultOf(finding, input)),
      },
    ],
  };
}
