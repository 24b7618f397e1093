/** What the sensor looks at: a pattern, which the address names, or the user's photograph. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ViewProps } from '../address.js';
import { LABELS } from '../labels.js';
import type { Photograph } from '../worker/scenes.js';
import { type MenuChoice, Select } from './controls.js';
import { OpenButton, type OpenedFile } from './files.js';

/** Stands for the photograph in the menu. */
const OWN = 'photograph';

let photographsOpened = 0;

export interface SceneChoice {
  readonly image: string;
  /** Undefined while a pattern is chosen. */
  readonly photograph: Photograph | undefined;
  /** The last that was opened. It stays in the menu. */
  readonly opened: Photograph | undefined;
  readonly open: (files: OpenedFile[]) => void;
  readonly pick: (name: string) => void;
}

export function useScene({ settings: { image = '' }, change }: ViewProps): SceneChoice {
  const [opened, setOpened] = useState<Photograph | undefined>(undefined);
  const [isOwn, setOwn] = useState(false);
  const pick = (name: string): void => {
    setOwn(name === OWN);
    change({ image: name === OWN ? '' : name });
  };
  const open = ([file]: OpenedFile[]): void => {
    if (!file) return;
    setOpened({ ...file, id: ++photographsOpened });
    pick(OWN);
  };
  return { image, photograph: isOwn && !image ? opened : undefined, opened, open, pick };
}

export function ScenePicker({ of, patterns }: { of: SceneChoice; patterns: readonly MenuChoice[] }): VNode {
  const { image, photograph, opened, open, pick } = of;
  return (
    <>
      <Select
        label={LABELS.image}
        value={photograph ? OWN : image}
        choices={[...patterns, ...(opened ? [[OWN, opened.name] as const] : [])]}
        onChange={pick}
      />
      <OpenButton takes="file" onFiles={open}>
        Open a photograph
      </OpenButton>
    </>
  );
}
