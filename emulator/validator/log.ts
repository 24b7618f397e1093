import { causeFirst, type Finding, isWorse } from '../../base/finding.js';
import { EVIDENCE } from '../../base/rules/rule.js';
import type { EventFlag } from '../ceu/registers/table.js';

/** A finding before it is counted and put in its place. */
export interface LogEntry {
  /** Entries with the same key are one finding. */
  readonly key: string;
  readonly finding: Finding;
  readonly raises: readonly EventFlag[];
  readonly reports: EventFlag | undefined;
  readonly silent: boolean;
}

/** Keeps the first of each kind of finding, or the worst, and counts the rest. */
export class FindingLog {
  private readonly entries = new Map<string, { entry: LogEntry; count: number }>();

  add(entry: LogEntry): void {
    const known = this.entries.get(entry.key);
    if (!known) this.entries.set(entry.key, { entry, count: 1 });
    else known.count++;
    if (known && isWorse(entry.finding.severity, known.entry.finding.severity)) known.entry = entry;
  }

  /** Counts one more of a finding that is known, and says whether it was. */
  repeat(key: string): boolean {
    const known = this.entries.get(key);
    if (known) known.count++;
    return known !== undefined;
  }

  /** `provisional` entries are shown but not kept. */
  list(provisional: readonly LogEntry[], ignored: ReadonlySet<string>): Finding[] {
    const all = [
      ...[...this.entries.values()].map(({ entry, count }) => ({
        ...entry,
        finding: { ...entry.finding, count },
      })),
      ...provisional.filter(({ key }) => !this.entries.has(key)),
    ].sort((a, b) => causeFirst(a.finding, b.finding));

    // If several faults explain a flag, blame the last: it remained after the earlier ones were fixed.
    const causeOf = ({ reports, key, finding }: LogEntry): LogEntry | undefined => {
      const suspects = all.filter((other) => reports && other.key !== key && other.raises.includes(reports));
      // A flag that was seen on a real board is never hidden under a silent cause.
      const isRecorded = finding.evidence === EVIDENCE.input;
      return suspects.findLast(({ silent }) => !silent) ?? (isRecorded ? undefined : suspects.at(-1));
    };
    const consequencesOf = (cause: LogEntry): Finding[] =>
      all
        .filter((entry) => causeOf(entry) === cause)
        .flatMap((entry) => [entry.finding, ...consequencesOf(entry)]);

    const shown = (entry: LogEntry): Finding[] => {
      const { finding } = entry;
      const consequences = [...finding.echoes, ...consequencesOf(entry)].filter(
        ({ rule }) => !ignored.has(rule),
      );
      // Ignoring a warning must not hide an error that follows from it.
      if (ignored.has(finding.rule))
        return consequences.filter(
          ({ severity }) => isWorse(severity, 'warning') && finding.severity !== 'error',
        );
      const severity = consequences.some((one) => one.severity === 'error') ? 'error' : finding.severity;
      return [
        {
          ...finding,
          severity,
          echoes: severity === 'note' ? consequences.map((one) => ({ ...one, severity })) : consequences,
        },
      ];
    };
    return all
      .filter((entry) => !entry.silent && !causeOf(entry))
      .flatMap(shown)
      .sort(causeFirst);
  }
}
