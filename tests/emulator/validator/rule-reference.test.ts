/** docs/rules.md is made from the rules. `npx vitest run rule-reference -u` makes it again. */
import { expect, test } from 'vitest';
import { RULE_GROUPS } from '../../../base/rules/catalogue.js';
import { EVIDENCE } from '../../../base/rules/rule.js';

const row = ([id, { severity, summary, evidence }]) =>
  `| \`${id}\` | ${severity} | ${summary} | ${evidence} |`;

const page = `# Rules

<!-- Made from base/rules/ by: npx vitest run rule-reference -u -->

What the validator holds every set-up to. [check.md](check.md) explains findings, and \`--ignore\` takes these ids.
The severity is the usual one: a violation that loses the frame is an error, and one that leaves the picture intact is
a warning or a note. The manual is that of RZ/A1L, LU and LC; applying it to the other chips is an assumption.

| Evidence | Means |
|---|---|
${Object.entries(EVIDENCE)
  .map(([name, meaning]) => `| ${name} | ${meaning} |`)
  .join('\n')}

${Object.entries(RULE_GROUPS)
  .map(
    ([title, rules]) =>
      `## ${title}\n\n| Rule | Severity | What must hold | Evidence |\n|---|---|---|---|\n${Object.entries(rules).map(row).join('\n')}\n`,
  )
  .join('\n')}`;

test('docs/rules.md is up to date with the rules', async () => {
  await expect(page).toMatchFileSnapshot('../../../docs/rules.md');
});
