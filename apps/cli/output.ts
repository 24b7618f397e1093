/** Results go to standard output, and everything else to standard error. */
import type { Severity } from '../../base/rules/rule.js';

export const EXIT = { fine: 0, foundErrors: 1, couldNotRun: 2 } as const;

export function print(lines: readonly string[]): void {
  if (lines.length > 0) process.stdout.write(`${lines.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  print([JSON.stringify(value, null, 2)]);
}

export function printAside(lines: readonly string[]): void {
  if (lines.length > 0) process.stderr.write(`${lines.join('\n')}\n`);
}

/** A name can hold a line break or an escape sequence. */
export const printable = (text: string): string => text.replace(/\p{Cc}/gu, ' ');

export function exitWithErrorsIf(found: boolean): void {
  if (found) process.exitCode = EXIT.foundErrors;
}

const COLOURS: Readonly<Record<Severity, string>> = { error: '1;31', warning: '1;33', note: '1;36' };

/** Colours text by its severity where `stream` is a terminal. NO_COLOR forbids it, and FORCE_COLOR demands it. */
export function painterFor(
  stream: { readonly isTTY?: boolean },
  { NO_COLOR, FORCE_COLOR, TERM }: NodeJS.ProcessEnv = process.env,
): (severity: Severity, text: string) => string {
  const wanted = FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY && TERM !== 'dumb';
  return (severity, text) => (wanted && !NO_COLOR ? `\x1b[${COLOURS[severity]}m${text}\x1b[0m` : text);
}

export const examples = (...lines: readonly string[]): string =>
  `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
