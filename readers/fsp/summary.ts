/** Reads ra_cfg.txt, the summary that e² studio writes beside configuration.xml. */

import type { Span } from '../../base/place.js';
import { linesOf, type SourceFile } from '../source-file.js';
import type { Configuration } from './instance.js';
import { type Evaluate, plainNumber } from './numbers.js';
import { addressOf, clockOf, instanceOf, type Property, stated } from './properties.js';

type SummaryLine = Span & { readonly text: string };

/** An `Instance "..."` or `Module "..."` line, and those that follow it. */
interface Section {
  readonly head: SummaryLine;
  readonly lines: SummaryLine[];
}

function sectionsOf(lines: readonly SummaryLine[]): Section[] {
  const sections: Section[] = [];
  for (const line of lines) {
    if (/^\s*(Instance|Module|Thread)\s+"/i.test(line.text)) sections.push({ head: line, lines: [] });
    else if (line.text.trim() !== '') sections.at(-1)?.lines.push(line);
  }
  return sections;
}

/** The value of the first line that reads `Label: Label: value`. */
function find(lines: readonly SummaryLine[], ...label: readonly string[]): Property | undefined {
  const words = label.map((part) => part.replace(/[()]/g, '\\$&').replaceAll(' ', '\\s+'));
  const pattern = new RegExp(`^\\s*${words.join('\\s*:\\s*')}\\s*:\\s*`, 'i');
  for (const { text, file, line, start } of lines) {
    const lead = pattern.exec(text)?.[0].length;
    if (lead === undefined) continue;
    const value = text.slice(lead).trimEnd();
    return { file, line, start: start + lead, end: start + lead + value.length, value };
  }
  return undefined;
}

export function readSummary(file: SourceFile, evaluate: Evaluate = plainNumber): Configuration {
  const all = [...linesOf(file)];
  const sections = sectionsOf(all);
  const titled = (title: RegExp): Section[] => sections.filter(({ head }) => title.test(head.text));
  const part = find(all, 'part_number');
  const own = find(titled(/Module.*\(r_ceu\)/i)[0]?.lines ?? [], 'Parameter Checking');
  const common = all.slice(0, (sections[0]?.head.line ?? 1) - 1);
  const checking = own && !/BSP/.test(own.value) ? own : find(common, 'Parameter checking');
  return {
    instances: titled(/Instance.*\(r_ceu\)/i).map(({ head, lines }) => {
      const last =
        lines.findLast(({ text }) => /^\s*(General|Input|Output|Interrupts)\s*:/i.test(text)) ?? head;
      return instanceOf(
        {
          name: find(lines, 'General', 'Name')?.value ?? /"(\w+)/.exec(head.text)?.[1] ?? 'g_ceu0',
          form: 'ra_cfg.txt',
          place: head,
          end: { ...last, start: last.end },
          callback: find(lines, 'Interrupts', 'Callback'),
          priority: find(lines, 'Interrupts', 'CEU Interrupt Priority'),
          isNew: undefined,
          property: ({ label }) => find(lines, ...label),
          spelling: (_, { text }) => text,
        },
        evaluate,
      );
    }),
    part: part && stated(part, part.value),
    checksParameters: checking && /enabled/i.test(checking.value),
    clocks: titled(/Instance.*\(r_gpt\)/i).flatMap(({ lines }) =>
      clockOf(
        find(lines, 'General', 'Name'),
        find(lines, 'General', 'Period'),
        find(lines, 'General', 'Period Unit'),
        [find(lines, 'Output', 'GTIOCA Output Enabled'), find(lines, 'Output', 'GTIOCB Output Enabled')],
      ),
    ),
    addresses: titled(/Instance.*I2C/i).flatMap(({ lines }) => addressOf(find(lines, 'Slave Address'))),
  };
}
