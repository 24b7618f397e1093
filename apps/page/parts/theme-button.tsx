import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { recall, remember } from '../storage.js';

export function ThemeButton(): VNode {
  const [chosen, setChosen] = useState(() => recall('localStorage', 'theme'));
  useLayoutEffect(() => {
    document.documentElement.style.colorScheme = chosen ?? '';
  }, [chosen]);
  const isDark = chosen ? chosen === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  const other = isDark ? 'light' : 'dark';
  const toggle = (): void => {
    setChosen(other);
    remember('localStorage', 'theme', other);
  };
  const label = `Switch to the ${other} theme`;
  return (
    <button type="button" class="theme" onClick={toggle} aria-label={label} title={label}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}
