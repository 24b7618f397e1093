/** Bytes as Python prints them: escapes, with the printable ones left as characters. */
import { bytesOfCodes } from '../text/codes.js';
import type { Dump } from './dump.js';

const LITERAL = /^[ \t]*(?:\w+ ?= ?)?(?:bytearray\()?b(['"])(.*)\1\)?,?\s*$/gm;
const ESCAPE = /\\(?:x([0-9a-f]{2})|(.))/gi;
const CONTROLS: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };
const LEAST_BYTES = 16;

const unescaped = (literal: string): string =>
  literal.replace(ESCAPE, (_, digits: string | undefined, letter: string) =>
    digits ? String.fromCharCode(Number.parseInt(digits, 16)) : (CONTROLS[letter] ?? letter),
  );

export function readPythonBytes(text: string): Dump | undefined {
  const literals = [...text.matchAll(LITERAL)].map(([, , literal = '']) => literal);
  // Text that a script read from the serial port has no escapes, and nothing but escapes is a print of hex bytes.
  const mixed = literals.filter((literal) => literal.includes('\\x') && literal.replace(/\\x../g, '') !== '');
  const codes = mixed.length > literals.length / 2 ? literals.map(unescaped).join('') : '';
  if (codes.length < LEAST_BYTES) return undefined;
  return { form: "Python's bytes", bytes: bytesOfCodes(codes), losses: [], remarks: [] };
}
