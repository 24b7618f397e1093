/** The controls that each stand for one of the command's flags. */
import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ViewProps } from '../address.js';
import { type Flag, LABELS } from '../labels.js';
import { type MenuChoice, pairOf, Select } from './controls.js';

interface SettingProps {
  readonly of: ViewProps;
  readonly flag: Flag;
  /** What holds while the setting is left out. */
  readonly otherwise?: string | undefined;
}

export function SelectSetting(props: SettingProps & { readonly choices: readonly MenuChoice[] }): VNode {
  const { of, flag, otherwise = '', choices } = props;
  const pairs = choices.map(pairOf);
  const [usual] = pairs.find(([, words]) => words === otherwise) ?? [];
  if (usual === undefined) pairs.unshift(['', otherwise]);
  return (
    <Select
      label={LABELS[flag]}
      value={of.settings[flag] ?? usual ?? ''}
      choices={pairs}
      onChange={(value) => of.change({ [flag]: value })}
    />
  );
}

export const SwitchSetting = ({ of, flag }: SettingProps): VNode => (
  <label class="switch">
    <input
      type="checkbox"
      checked={flag in of.settings}
      onChange={({ currentTarget }) => of.change({ [flag]: currentTarget.checked ? 'on' : '' })}
    />
    {LABELS[flag]}
  </label>
);

interface TextProps extends SettingProps {
  /** In characters. */
  readonly width: number;
  readonly suggestions?: readonly string[];
}

/** On the way to 640x480 lie 640x and 640x4, of which nobody wants to hear. */
const TYPING_PAUSE_MS = 700;

/** What is typed counts after a pause, on Enter, or when the field is left. What is pasted or picked counts at once. */
export function TextSetting({ of, flag, otherwise, width, suggestions = [] }: TextProps): VNode {
  const id = useId();
  const value = of.settings[flag] ?? '';
  const [draft, setDraft] = useState<string | undefined>(undefined);
  const commit = (text: string): void => {
    setDraft(undefined);
    of.change({ [flag]: text });
  };
  useLayoutEffect(() => setDraft(undefined), [value]);
  useLayoutEffect(() => {
    if (draft === undefined) return;
    const timer = setTimeout(commit, TYPING_PAUSE_MS, draft);
    return () => clearTimeout(timer);
  }, [draft]);
  return (
    <div class="control" aria-busy={draft !== undefined}>
      <label for={id}>{LABELS[flag]}</label>
      <input
        id={id}
        list={suggestions.length > 0 ? `${id}-list` : undefined}
        style={{ '--characters': width }}
        value={draft ?? value}
        placeholder={otherwise}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onInput={({ currentTarget, data }) =>
          (data ?? '').length > 1 ? commit(currentTarget.value) : setDraft(currentTarget.value)
        }
        onChange={({ currentTarget }) => commit(currentTarget.value)}
      />
      <datalist id={`${id}-list`}>
        {suggestions.map((suggestion) => (
          <option key={suggestion} value={suggestion} />
        ))}
      </datalist>
    </div>
  );
}

const OTHER_WIDTH = 12;

/** Settings that are seldom needed. Each gets its field once the address has it or a message asks for it. */
export function OtherSettings(props: { of: ViewProps; flags: readonly Flag[]; messages?: string }): VNode {
  const { of, flags, messages = '' } = props;
  const shown = useRef(new Set<Flag>()).current;
  for (const flag of flags) if (flag in of.settings || messages.includes(`--${flag}`)) shown.add(flag);
  return (
    <>
      {[...shown].map((flag) => (
        <TextSetting key={flag} of={of} flag={flag} width={OTHER_WIDTH} />
      ))}
    </>
  );
}
