/** The files that Check shows, and all that the user can do to them. */
import { useMemo } from 'preact/hooks';
import type { ProjectFile } from '../../../workbench/check/evidence/files.js';
import type { ViewProps, ViewSettings } from '../address.js';
import {
  isBinary,
  LONGEST_SHOWN,
  NO_SOURCE,
  PASTED,
  retyped,
  type Source,
  sourceOfBytes,
  sourceOfText,
  withChanged,
} from '../source.js';
import { useWorkspace, type Work, type Workspace } from '../workspace.js';
import { EXAMPLES } from './examples.js';
import { joined } from './file-list.js';

/** The files come from the address no longer. */
const UNLINKED: ViewSettings = { example: '', text: '' };
/** These say which of a project's files or settings count, and so mean nothing for another. */
const OF_THE_FILES: ViewSettings = { ...UNLINKED, instance: '', 'sensor-init': '' };

function linkedWork(example: string | undefined, text: string | undefined): Work | undefined {
  if (text !== undefined) return { sources: [sourceOfText(PASTED, text)] };
  const sources = EXAMPLES.get(example ?? '')?.sources;
  return sources && { sources, example };
}

export interface CheckFiles {
  readonly workspace: Workspace;
  /** Never none: without a file there is an empty text to type in. */
  readonly sources: readonly Source[];
  /** What an example needs. It lies under the user's settings, and leaves with the example. */
  readonly implied: ViewSettings | undefined;
  readonly open: (opened: readonly Source[]) => void;
  readonly remove: (gone: readonly Source[]) => void;
  /** Says whether it took the text. */
  readonly paste: (text: string, into: Source | undefined) => boolean;
  readonly type: (into: Source, text: string) => void;
  readonly fix: (fixed: readonly ProjectFile[]) => void;
}

export function useCheckFiles(props: ViewProps): CheckFiles {
  const { example, text } = props.settings;
  const workspace = useWorkspace('check', props);
  const linked = useMemo(() => linkedWork(example, text), [example, text]);
  const work = linked ?? workspace.work;
  const sources = useMemo(() => (work.sources.length > 0 ? work.sources : [NO_SOURCE]), [work]);

  const startOver = (what: string, next: readonly Source[]): void =>
    workspace.take({ what, work: { sources: next }, changes: OF_THE_FILES });
  const amend = (what: string, next: readonly Source[]): void =>
    workspace.take({ what, work: { ...work, sources: next }, changes: UNLINKED });
  const add = (what: string, opened: readonly Source[], present = sources): void => {
    const { kept, added } = joined(work.example ? [] : present, opened);
    const isUpdate = added.every(({ name }) => work.sources.some((source) => source.name === name));
    if (kept.length > 0 || (isUpdate && !work.example)) amend(what, [...kept, ...added]);
    else startOver(what, added);
  };
  return {
    workspace,
    sources,
    implied: EXAMPLES.get(work.example ?? '')?.settings,
    open: (opened) => add('opening the files', opened),
    remove(gone) {
      const rest = sources.filter((source) => !gone.includes(source));
      (rest.length > 0 ? amend : startOver)('the removal', rest);
    },
    // What is pasted takes the place of an example. Into the user's own text, it goes where the caret is.
    paste(pasted, into) {
      const replacesExample = example || (work.example && into?.bytes.length === 0);
      if (into?.whole && !replacesExample && pasted.length <= LONGEST_SHOWN) return false;
      startOver('the paste', [sourceOfText(PASTED, pasted)]);
      return true;
    },
    type(into, typed) {
      if (isBinary(into))
        return add(
          'the typing',
          [sourceOfText(PASTED, typed)],
          sources.filter((source) => source !== into),
        );
      const next = withChanged(sources, [retyped(into, typed)]);
      if (linked) amend('the typing', next);
      else workspace.edit({ ...work, sources: next });
    },
    fix: (fixed) =>
      amend(
        'the fix',
        sources.map((source) => {
          const bytes = fixed.find(({ name }) => name === source.name)?.bytes;
          return bytes
            ? { ...sourceOfBytes(source.name, bytes, source.found), original: source.original }
            : source;
        }),
      ),
  };
}
