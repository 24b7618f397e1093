/** What the view can open on: a project with one slip, and the slips of the troubleshooting page. */

import project from '#example/fsp-project';
import slips from '#example/slips';
import type { ViewSettings } from '../address.js';
import type { Source } from '../source.js';
import { sourceOfText } from '../source.js';

export interface Example {
  readonly title: string;
  readonly sources: readonly Source[];
  readonly settings: ViewSettings;
}

export const EXAMPLES: ReadonlyMap<string, Example> = new Map([
  [
    'fsp-project',
    {
      title: 'An FSP project with one slip',
      sources: Object.entries(project).map(([name, text]) => ({
        ...sourceOfText(`fsp-project/${name}`, text),
        found: true,
      })),
      settings: { expect: 'RGB565' },
    },
  ],
  ...Object.entries(slips).map(([name, text]): [string, Example] => [
    name.replace(/\.txt$/, ''),
    { title: /^# (.*)/.exec(text)?.[1] ?? name, sources: [sourceOfText(name, text)], settings: {} },
  ]),
]);
