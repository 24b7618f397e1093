/** Keeps the address and the view in agreement, whichever of them changes. */
import { useLayoutEffect, useState } from 'preact/hooks';
import { formatAddress, parseAddress, type ViewSettings } from './address.js';

/** Browsers refuse to rewrite the address as often as a pointer moves. */
const REWRITE_MS = 350;
/** The state of a history entry that the page wrote. There an address without settings means that there are none. */
const WRITTEN = 'written';

interface NavigationState {
  readonly shown: string;
  /** Of each view that has been opened. It stays alive from then on, so that it keeps its files. */
  readonly opened: Readonly<Record<string, ViewSettings>>;
}

class Navigation {
  state: NavigationState;
  onChange = (): void => {};
  /** The address as it was last read or written. While it differs, the browser has moved and not yet said so. */
  private hash = '';
  private lastWritten = Number.NEGATIVE_INFINITY;
  private timer: number | undefined;

  /** `initial` has what each view opens on, and the first is the default. */
  constructor(private readonly initial: Readonly<Record<string, ViewSettings>>) {
    this.state = { shown: Object.keys(initial)[0] ?? '', opened: {} };
    this.follow();
    addEventListener('popstate', () => this.follow());
    addEventListener('hashchange', () => location.hash !== this.hash && this.follow());
    addEventListener('beforeunload', () => this.write());
  }

  addressOf(view: string): string {
    return formatAddress({ view, settings: this.settingsOf(view) });
  }

  show(view: string): void {
    if (view === this.state.shown) return;
    this.write();
    history.pushState(WRITTEN, '', this.addressOf(view));
    this.follow();
  }

  update(view: string, next: (settings: ViewSettings) => ViewSettings): void {
    this.set(this.state.shown, view, next(this.settingsOf(view)));
    this.timer ??= window.setTimeout(() => this.write(), this.lastWritten + REWRITE_MS - performance.now());
  }

  private settingsOf(view: string): ViewSettings {
    return this.state.opened[view] ?? this.initial[view] ?? {};
  }

  private set(shown: string, view: string, settings: ViewSettings): void {
    this.state = { shown, opened: { ...this.state.opened, [view]: settings } };
    this.onChange();
  }

  private follow(): void {
    this.hash = location.hash;
    const { view, settings } = parseAddress(this.hash);
    const isKnown = Object.hasOwn(this.initial, view);
    const shown = isKnown ? view : this.state.shown;
    const isWhole = isKnown && (history.state === WRITTEN || Object.keys(settings).length > 0);
    // A zoomed picture belongs to what was shown before.
    for (const dialog of document.querySelectorAll('dialog')) dialog.close();
    this.set(shown, shown, isWhole ? settings : this.settingsOf(shown));
    this.write();
  }

  private write(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const address = this.addressOf(this.state.shown);
    if (location.hash !== this.hash || (address === this.hash && history.state === WRITTEN)) return;
    history.replaceState(WRITTEN, '', address);
    this.hash = location.hash;
    this.lastWritten = performance.now();
  }
}

export function useNavigation(initial: Readonly<Record<string, ViewSettings>>): Navigation {
  const [navigation] = useState(() => new Navigation(initial));
  const [, setState] = useState(navigation.state);
  useLayoutEffect(() => {
    navigation.onChange = () => setState(navigation.state);
  }, [navigation]);
  return navigation;
}
