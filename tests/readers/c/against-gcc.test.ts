/** Generated set-up code gives the value that gcc gives, or is unknown. `C_PROGRAMS=20000` runs it for longer. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { REGISTER } from '../../../emulator/ceu/registers/fields.js';
import { loadCParser } from '../../../node/c-parser.js';
import { readRecording } from '../../../readers/registers/read.js';
import { lacksProgram, scratchFolder } from '../../support/cli.js';

const COUNT = Number(process.env.C_PROGRAMS ?? 400);

// No long: it has 64 bits here and 32 on the chips.
const type = fc.constantFrom(
  ...['uint8_t', 'int8_t', 'uint16_t', 'int16_t', 'uint32_t', 'int32_t', 'uint64_t', 'int64_t'],
  ...['unsigned', 'int', 'short', 'unsigned char', 'bool', 'long long'],
);
const literal = fc.oneof(
  fc.integer({ min: 0, max: 700 }).map(String),
  fc.constantFrom(
    '0x7fffffff',
    '0x80000000',
    '0xFFFFu',
    '4294967295U',
    '2147483648',
    '017',
    "'A'",
    '0b101',
    '1ULL',
    '76800',
  ),
);
const operator = fc.constantFrom('+', '-', '*', '&', '|', '^', '<', '>=', '==', '!=', '&&', '||');

/** Often without brackets, so that precedence decides. */
const expressionOf = (names) =>
  fc.letrec((tie) => {
    const inner = tie('expression');
    const joined = (parts, text) => fc.tuple(...parts).map((values) => text(...values));
    return {
      expression: fc.oneof(
        { maxDepth: 3, depthSize: 'medium' },
        fc.oneof(literal, ...names.map((name) => fc.constant(name))),
        joined([inner, operator, inner], (a, sign, b) => `${a} ${sign} ${b}`),
        joined([inner, operator, inner], (a, sign, b) => `(${a} ${sign} ${b})`),
        joined([inner, fc.constantFrom('<<', '>>'), fc.nat(31)], (a, sign, by) => `((${a}) ${sign} ${by})`),
        joined(
          [inner, fc.constantFrom('/', '%'), fc.constantFrom('3', '7u', '-5', '16')],
          (a, sign, by) => `((${a}) ${sign} ${by})`,
        ),
        joined([type, inner], (to, a) => `(${to}) ${a}`),
        joined([fc.constantFrom('~', '-', '!'), inner], (sign, a) => `${sign} ${a}`),
        joined([inner, inner, inner], (a, b, c) => `(${a} ? ${b} : ${c})`),
        joined([inner], (a) => `(uint32_t) sizeof(0 + ${a})`),
      ),
    };
  }).expression;

const GLOBALS = ['PLAIN@', 'TWICE@(3 + 4)', 'SECOND@', 'table@[1]', 'pair@.low', 'pair@.bits'];
const value = expressionOf([...GLOBALS, 'helper@(PLAIN@, 9)', 'local']);
const statement = fc.oneof(
  fc
    .tuple(fc.constantFrom('=', '|=', '&=', '^=', '+='), value)
    .map(([sign, a]) => `R_CEU->CDAYR ${sign} ${a};`),
  fc.tuple(fc.constantFrom('=', '-=', '*='), value).map(([sign, a]) => `local ${sign} ${a};`),
  fc.tuple(value, value).map(([a, b]) => `if (${a}) local++; else R_CEU->CDAYR = ${b};`),
  value.map(
    (a) => `for (unsigned i = 0; i < sizeof table@ / sizeof table@[0]; i++) local += table@[i] ^ (${a});`,
  ),
  value.map(
    (a) => `switch ((${a}) & 3) { case 0: local = 5; case 1: local <<= 1; break; default: local--; }`,
  ),
  fc.tuple(literal, value).map(([a, b]) => `\n#if ${a} > 300 && defined(PLAIN@)\nlocal = ${b};\n#endif\n`),
);
/** `@` stands for what keeps the names of many programs apart. */
const program = fc
  .tuple(
    fc.array(type, { minLength: 5, maxLength: 5 }),
    fc.array(expressionOf([]), { minLength: 3, maxLength: 3 }),
    expressionOf(['a', 'b']),
    fc.array(statement, { maxLength: 4 }),
    value,
  )
  .map(
    ([types, constants, body, statements, last]) => `
#define PLAIN@ ${constants[0]}
#define TWICE@(x) x * 2
enum { FIRST@ = 40, SECOND@ };
static const ${types[0]} table@[] = { 300, ${constants[1]}, -2 };
static const struct { ${types[1]} low; unsigned bits : 5; } pair@ = { .bits = 77, .low = ${constants[2]} };
static ${types[2]} helper@(${types[3]} a, int b) { return ${body}; }
void set_up@(void) {
  ${types[4]} local = 1000;
  R_CEU->CDAYR = 0;
  ${statements.join('\n  ')}
  R_CEU->CDAYR ^= (${last}) + local;
}`,
  );

function valuesFromGcc(programs) {
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'all.c'),
    `#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>
    static struct { volatile uint32_t CDAYR; } R_CEU[1];
    ${programs.map((text, index) => text.replaceAll('@', index)).join('\n')}
    int main(void) { ${programs.map((_, index) => `set_up${index}(); printf("%u\\n", R_CEU->CDAYR);`).join('\n')} }`,
  );
  execFileSync('gcc', ['-w', '-fwrapv', 'all.c', '-o', 'all'], { cwd });
  return execFileSync(join(cwd, 'all'), { encoding: 'utf8' }).trim().split('\n').map(Number);
}

async function valueRead(text) {
  const {
    steps,
    unknown = [],
    unreadable,
  } = await readRecording({ name: 'set-up.c', text }, { loadParser: loadCParser });
  if (unknown.length + unreadable.length > 0) return undefined;
  return [...steps].findLast(({ offset }) => offset === REGISTER.CDAYR.offset).value;
}

test.skipIf(lacksProgram('gcc'))(
  'the reader never gives another value than gcc, and seldom none',
  async () => {
    const programs = fc.sample(program, COUNT);
    const expected = valuesFromGcc(programs);
    let known = 0;
    for (const [index, source] of programs.entries()) {
      const text = source.replaceAll('@', '');
      const read = await valueRead(text);
      if (read === undefined) continue;
      known++;
      expect(read, text).toBe(expected[index]);
    }
    expect(known / COUNT).toBeGreaterThan(0.8);
  },
  1000 * COUNT,
);
