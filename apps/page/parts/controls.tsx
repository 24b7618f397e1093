import type { ComponentChildren, VNode } from 'preact';
import { useId, useMemo, useRef, useState } from 'preact/hooks';

/** A value, or a value and the words for it. */
export type MenuChoice = string | readonly [value: string, label: string];

export const pairOf = (choice: MenuChoice): readonly [string, string] =>
  typeof choice === 'string' ? [choice, choice] : choice;

interface SelectProps {
  readonly label: string;
  readonly value: string;
  readonly choices: readonly MenuChoice[];
  readonly onChange: (value: string) => void;
}

export function Select({ label, value, choices, onChange }: SelectProps): VNode {
  const id = useId();
  const pairs = choices.map(pairOf);
  // A link may hold a value that is not on the list.
  if (!pairs.some(([known]) => known === value)) pairs.push([value, value]);
  // A view is drawn anew for each move of the pointer, and its menus are most of it.
  const options = useMemo(
    () =>
      pairs.map(([known, words]) => (
        <option key={known} value={known}>
          {words}
        </option>
      )),
    [JSON.stringify(pairs)],
  );
  return (
    <div class="control">
      <label for={id}>{label}</label>
      <select id={id} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options}
      </select>
    </div>
  );
}

const NOTICE_MS = 1500;

export function CopyButton(props: {
  text: () => string | Promise<string>;
  children: ComponentChildren;
}): VNode {
  const [notice, setNotice] = useState<string | undefined>(undefined);
  const button = useRef<HTMLButtonElement>(null);
  const copy = async (): Promise<void> => {
    const text = await props.text();
    // A page on a plain http intranet has no navigator.clipboard, but may still answer a copy command.
    const answer = (event: ClipboardEvent): void => {
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', answer);
    setNotice(document.execCommand('copy') ? 'Copied' : 'Not allowed');
    document.removeEventListener('copy', answer);
    setTimeout(() => setNotice(undefined), NOTICE_MS);
  };
  return (
    <button
      type="button"
      ref={button}
      onClick={copy}
      style={{ minWidth: notice && `${button.current?.offsetWidth}px` }}
    >
      <span aria-live="polite">{notice ?? props.children}</span>
    </button>
  );
}

interface TabsProps {
  readonly label: string;
  readonly names: readonly string[];
  readonly chosen: string;
  readonly onChange: (name: string) => void;
}

export const Tabs = ({ label, names, chosen, onChange }: TabsProps): VNode => (
  <fieldset class="tabs" aria-label={label}>
    {names.map((name) => (
      <button key={name} type="button" aria-pressed={name === chosen} onClick={() => onChange(name)}>
        {name}
      </button>
    ))}
  </fieldset>
);
