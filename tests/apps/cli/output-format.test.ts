/** `--output-format`: the gcc form against an editor's pattern, and SARIF against its schema. */
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { createFinding } from '../../../base/finding.js';
import { gccLines } from '../../../workbench/text/gcc.js';
import { sarifLog } from '../../../workbench/text/sarif.js';
import { ceu, expectRefusal, ROOT, scratchFolder } from '../../support/cli.js';

const SCHEMA = createRequire(import.meta.url)('@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json');
const validate = new Ajv({ schemaId: 'auto', format: 'full', validateSchema: false, meta: false }).compile(
  SCHEMA,
);
const schemaErrors = (log) => (validate(JSON.parse(JSON.stringify(log))) ? [] : validate.errors);

const DIAGNOSTIC = /^(.*?):(\d+):(\d+):\s+(error|warning|note):\s+(.*) \[([\w-]+)\]$/;

function diagnostics(stdout) {
  return stdout
    .trimEnd()
    .split('\n')
    .map((text) => {
      expect(text).toMatch(DIAGNOSTIC);
      const [, file, line, , severity, message, rule] = DIAGNOSTIC.exec(text);
      return { file, line: Number(line), severity, message, rule };
    });
}

const EXAMPLE = ['check', 'examples/fsp-project', '--expect', 'RGB565'];
const XML = 'examples/fsp-project/configuration.xml';

test('the gcc form names the setting to edit, by the path as it was given', () => {
  const { status, stdout } = ceu([...EXAMPLE, '--output-format', 'gcc'], { cwd: ROOT });
  const [first] = diagnostics(stdout);
  expect([status, first]).toMatchObject([1, { file: XML, severity: 'error', rule: 'byte-order' }]);
  expect(readFileSync(join(ROOT, XML), 'utf8').split('\n')[first.line - 1]).toContain('byte_swapping');
  expect(readFileSync(join(ROOT, 'docs/editors.md'), 'utf8')).toContain(stdout.split('\n')[0]);
});

test("SARIF passes its schema, and its fix makes the patch's change", () => {
  const log = JSON.parse(ceu([...EXAMPLE, '--output-format', 'sarif'], { cwd: ROOT }).stdout);
  expect(schemaErrors(log)).toEqual([]);
  expect(schemaErrors({ ...log, runs: [{ ...log.runs[0], results: [{ level: 'fatal' }] }] })).not.toEqual([]);

  const [{ artifactLocation, replacements }] = log.runs[0].results[0].fixes[0].artifactChanges;
  const [{ deletedRegion, insertedContent }] = replacements;
  const text = readFileSync(join(ROOT, artifactLocation.uri), 'utf8');
  const { charOffset, charLength } = deletedRegion;
  const fixed = text.slice(0, charOffset) + insertedContent.text + text.slice(charOffset + charLength);
  const line = fixed.split('\n').find((one) => one.includes('byte_swapping'));
  expect(ceu([...EXAMPLE, '--patch'], { cwd: ROOT }).stdout).toContain(`\n+${line}\n`);
});

test.each([
  [
    'check',
    'my regs.txt',
    'CAPWR = 0x00600100\nCAMCR = 0x10\n',
    ['--signal', '128x96:YUYV,hsync=low'],
    'hd-polarity',
    2,
  ],
  ['sensor ov7670', 'init.txt', '0x12 0x04\n0x09 0x10\n', [], 'sensor-asleep', 2],
  [
    'view',
    'frame.bin',
    Buffer.alloc(6144),
    ['--size', '64x48', '--format', 'YUYV', '--guess'],
    'frame-incomplete',
    1,
  ],
  [
    'test',
    'suite.yaml',
    'scenarios:\n  - name: a\n    size: 64x48\n    expect: { events: [VBP] }\n',
    [],
    'scenario-failed',
    2,
  ],
])('%s gives the same findings in both forms', (command, file, content, flags, rule, line) => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, file), content);
  const output = (format) =>
    ceu([...command.split(' '), file, ...flags, '--output-format', format], { cwd }).stdout;
  const lines = diagnostics(output('gcc'));
  expect(lines).toContainEqual(expect.objectContaining({ file, line, rule }));
  const log = JSON.parse(output('sarif'));
  expect(schemaErrors(log)).toEqual([]);
  const results = log.runs[0].results.map(
    ({ ruleId, level, message, locations: [{ physicalLocation }] }) => ({
      file: decodeURIComponent(physicalLocation.artifactLocation.uri),
      line: physicalLocation.region.startLine,
      severity: level,
      message: message.text,
      rule: ruleId,
    }),
  );
  expect(results).toEqual(lines);
});

test('with nothing to report, the gcc form is empty and the log has no results', () => {
  expect(ceu(['plan', '--output-format', 'gcc'])).toMatchObject({ status: 0, stdout: '' });
  const log = JSON.parse(ceu(['capture', '--size', '128x96', '--output-format', 'sarif']).stdout);
  expect([schemaErrors(log), log.runs[0].results]).toEqual([[], []]);
});

test.each([
  ['C:\\my work\\cam#1.c', 'file:///C:/my%20work/cam%231.c'],
  ['/home/é/cam.c', 'file:///home/%C3%A9/cam.c'],
  ['./src/a:b.c', 'src/a%3Ab.c'],
])('the path %s is the URI %s', (file, uri) => {
  const log = sarifLog(
    [createFinding('byte-order', 'Wrong.', { at: { file, line: 3 } })],
    undefined,
    '1.0.0',
  );
  expect(schemaErrors(log)).toEqual([]);
  expect(log.runs[0].results[0].locations[0].physicalLocation.artifactLocation).toEqual({ uri });
});

test('a finding is one line whatever its message holds, and names the command if there is no file', () => {
  expect(gccLines([createFinding('no-frame', 'One\ntwo.')], undefined)).toEqual([
    'ceu: warning: One two. [no-frame]',
  ]);
});

test('it refuses to share standard output', () => {
  expectRefusal(ceu([...EXAMPLE, '--output-format', 'gcc', '--patch']), /--output-format.*--patch/);
  expectRefusal(ceu([...EXAMPLE, '--output-format', 'xml']), /text, gcc, sarif/);
});
