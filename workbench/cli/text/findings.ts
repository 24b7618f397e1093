import type { Finding } from '../../../emulator/validator/finding.js';

export const hasErrors = (findings: readonly Finding[]): boolean =>
  findings.some(({ severity }) => severity === 'error');

export function findingLines(findings: readonly Finding[]): string[] {
  return findings.map(({ severity, message, rule }) => `${severity}  ${message} [${rule}]`);
}
