/** The user's files in one view. Whatever replaces them can be undone, and they outlast a reload. */
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { bytesOfCodes, textOfCodes } from '../../readers/source-file.js';
import { type ViewProps, type ViewSettings, without } from './address.js';
import { isUnsaved, type Source, sourceOfBytes } from './source.js';
import { recall, remember } from './storage.js';

export interface Work {
  readonly sources: readonly Source[];
  /** The example that they are an edited copy of. */
  readonly example?: string | undefined;
}

/** New files, and the settings that change with them. */
export interface UndoStep {
  /** What it does, to follow "Undo". */
  readonly what: string;
  readonly work?: Work | undefined;
  readonly changes?: ViewSettings | undefined;
}

export interface Workspace {
  readonly work: Work;
  /** Takes a step that can be undone. */
  readonly take: (step: UndoStep) => void;
  /** For typing, which the text area itself can undo. */
  readonly edit: (work: Work) => void;
  /** Shows an example with only its own settings. Without one, it returns to the user's files and settings. */
  readonly showExample: (example: ViewSettings | undefined) => void;
  readonly undo: Reversal | undefined;
  readonly redo: Reversal | undefined;
}

export interface Reversal {
  readonly what: string;
  readonly run: () => void;
}

interface WorkspaceState {
  readonly work: Work;
  /** The steps that lead back, the latest last; and those that lead forward again. */
  readonly back: readonly UndoStep[];
  readonly forward: readonly UndoStep[];
}

const MOST_STEPS = 100;
/** Browsers keep about five million characters for a tab. */
const MOST_STORED_BYTES = 4_000_000;

interface StoredSource extends Pick<Source, 'name' | 'found'> {
  readonly bytes: string;
  readonly original?: string;
}

function serialise({ sources, example }: Work): string | undefined {
  if (sources.reduce((sum, { bytes }) => sum + bytes.length, 0) > MOST_STORED_BYTES) return undefined;
  const stored = sources.map(
    ({ name, found, bytes, original }): StoredSource => ({
      name,
      found,
      bytes: textOfCodes(bytes),
      ...(original !== bytes && { original: textOfCodes(original) }),
    }),
  );
  return JSON.stringify({ sources: stored, example });
}

function restore(text = '{ "sources": [] }'): Work {
  const { sources, example } = JSON.parse(text) as { sources: StoredSource[]; example?: string };
  return {
    example,
    sources: sources.map(({ name, found, bytes, original }) => ({
      ...sourceOfBytes(name, bytesOfCodes(bytes), found),
      ...(original !== undefined && { original: bytesOfCodes(original) }),
    })),
  };
}

/** `name` is the view's. */
export function useWorkspace(name: string, { settings, change }: ViewProps): Workspace {
  const [state, setState] = useState<WorkspaceState>(() => ({
    work: restore(recall('sessionStorage', name)),
    back: [],
    forward: [],
  }));
  const { work, back, forward } = state;
  useLayoutEffect(() => {
    const keep = (event: BeforeUnloadEvent): void => {
      const isKept = remember('sessionStorage', name, serialise(work));
      if (!isKept && work.sources.some(isUnsaved)) event.preventDefault();
    };
    addEventListener('beforeunload', keep);
    return () => removeEventListener('beforeunload', keep);
  }, [name, work]);

  /** Makes the step's changes to the settings, and gives the step that reverses it. */
  const apply = ({ what, changes = {} }: UndoStep): UndoStep => {
    change(changes);
    const before = Object.keys(changes).map((flag) => [flag, settings[flag] ?? '']);
    return { what, work, changes: Object.fromEntries(before) };
  };
  const take = (step: UndoStep): void =>
    setState({ work: step.work ?? work, back: [...back, apply(step)].slice(-MOST_STEPS), forward: [] });
  const reversal = (from: 'back' | 'forward', to: 'back' | 'forward'): Reversal | undefined => {
    const step = state[from].at(-1);
    if (!step) return undefined;
    const run = (): void =>
      setState({
        ...state,
        work: step.work ?? work,
        [from]: state[from].slice(0, -1),
        [to]: [...state[to], apply(step)],
      });
    return { what: step.what, run };
  };

  const ownSettings = useRef<ViewSettings>({});
  if (!settings.example) ownSettings.current = settings;
  return {
    work,
    take,
    edit: (next) => setState({ work: next, back, forward }),
    showExample: (example) =>
      take({
        what: 'the choice of an example',
        changes: { ...without(settings), ...(example ?? ownSettings.current) },
      }),
    undo: reversal('back', 'forward'),
    redo: reversal('forward', 'back'),
  };
}
