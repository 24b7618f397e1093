/** Results in the JUnit XML that CI servers read. */

export interface TestCase {
  readonly name: string;
  readonly line?: number;
  /** `error`: it could not run. */
  readonly status: 'passed' | 'failed' | 'error';
  readonly problems: readonly string[];
  readonly ms: number;
}

/** XML 1.0 cannot hold these, even escaped. */
const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

const escapeXml = (text: string): string =>
  text.replace(NOT_XML, '\ufffd').replace(/[<>&"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

const attributes = (values: Readonly<Record<string, string | number>>): string =>
  Object.entries(values)
    .map(([name, value]) => `${name}="${escapeXml(String(value))}"`)
    .join(' ');

const seconds = (ms: number): string => (ms / 1000).toFixed(3);

function testCase({ name, line, status, problems, ms }: TestCase, file: string): string {
  const start = `    <testcase ${attributes({ name, classname: file, file, ...(line && { line }), time: seconds(ms) })}`;
  if (status === 'passed') return `${start}/>`;
  const tag = status === 'failed' ? 'failure' : 'error';
  const body = problems.map(escapeXml).join('\n');
  return `${start}>\n      <${tag} ${attributes({ message: problems[0] ?? '' })}>${body}</${tag}>\n    </testcase>`;
}

export function junitXml(suite: string, cases: readonly TestCase[], ms: number): string {
  const count = (wanted: TestCase['status']): number =>
    cases.filter(({ status }) => status === wanted).length;
  const totals = attributes({
    name: suite,
    tests: cases.length,
    failures: count('failed'),
    errors: count('error'),
    time: seconds(ms),
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites ${totals}>`,
    `  <testsuite ${totals}>`,
    ...cases.map((one) => testCase(one, suite)),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
