import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { changed, formatAddress, parseAddress, type Settings, type ViewProps } from './address.js';
import { BUFFER_EXAMPLE, BufferView } from './buffer/buffer-view.js';
import { CHECK_EXAMPLE, CheckView } from './check/check-view.js';
import { CROP_EXAMPLE, CropView } from './crop/crop-view.js';

interface View {
  readonly title: string;
  readonly Body: FunctionComponent<ViewProps>;
  /** What it opens on. */
  readonly example: Settings;
}

const VIEWS: Readonly<Record<string, View>> = {
  crop: { title: 'Crop and scale', Body: CropView, example: CROP_EXAMPLE },
  check: { title: 'Check', Body: CheckView, example: CHECK_EXAMPLE },
  view: { title: 'View a buffer', Body: BufferView, example: BUFFER_EXAMPLE },
};

/** Browsers refuse to rewrite the address as often as a pointer moves. */
const ADDRESS_DELAY_MS = 150;

interface State {
  readonly shown: string;
  /** Of each view that has been opened. It stays alive from then on, so that it keeps its files. */
  readonly opened: Readonly<Record<string, Settings>>;
}

function followAddress({ shown, opened }: State): State {
  const { view, settings } = parseAddress(location.hash);
  const name = Object.hasOwn(VIEWS, view) ? view : shown;
  const isBare = Object.keys(settings).length === 0;
  const kept = opened[name] ?? VIEWS[name]?.example ?? {};
  return { shown: name, opened: { ...opened, [name]: isBare ? kept : settings } };
}

function ThemeButton(): VNode {
  const [isDark, setDark] = useState(matchMedia('(prefers-color-scheme: dark)').matches);
  const toggle = (): void => {
    document.documentElement.style.colorScheme = isDark ? 'light' : 'dark';
    setDark(!isDark);
  };
  const label = `Switch to the ${isDark ? 'light' : 'dark'} theme`;
  return (
    <button type="button" class="theme" onClick={toggle} aria-label={label} title={label}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <circle cx="8" cy="8" r="6.5" fill="none" stroke="currentColor" stroke-width="1.5" />
        <path d="M8 1.5a6.5 6.5 0 0 1 0 13z" fill="currentColor" />
      </svg>
    </button>
  );
}

export function Shell(): VNode {
  const [{ shown, opened }, setState] = useState(() => followAddress({ shown: 'crop', opened: {} }));
  useEffect(() => addEventListener('hashchange', () => setState(followAddress)), []);
  const address = formatAddress({ view: shown, settings: opened[shown] ?? {} });
  useEffect(() => {
    const timer = setTimeout(() => history.replaceState(null, '', address), ADDRESS_DELAY_MS);
    return () => clearTimeout(timer);
  }, [address]);

  const update = (name: string, next: (settings: Settings) => Settings): void =>
    setState((state) => ({ ...state, opened: { ...state.opened, [name]: next(state.opened[name] ?? {}) } }));
  return (
    <>
      <header class="masthead">
        <h1>
          CEU <span>emulator</span>
        </h1>
        <nav aria-label="Views">
          {Object.entries(VIEWS).map(([name, { title }]) => (
            <a key={name} href={`#${name}`} aria-current={name === shown ? 'page' : undefined}>
              {title}
            </a>
          ))}
        </nav>
        <p>Runs in this page. Nothing leaves your machine.</p>
        <ThemeButton />
      </header>
      <main>
        {Object.entries(VIEWS).map(([name, { title, Body }]) => {
          const settings = opened[name];
          return (
            settings && (
              <div key={name} hidden={name !== shown}>
                <h2 class="unseen">{title}</h2>
                <Body
                  settings={settings}
                  change={(changes) => update(name, (present) => changed(present, changes))}
                  replace={(next) => update(name, () => next)}
                />
              </div>
            )
          );
        })}
      </main>
      <footer>These are a model's results, not measurements of silicon.</footer>
    </>
  );
}
