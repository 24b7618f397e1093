/** The address holds the view and its settings: `#crop?sensor=ov2640&size=640x480`. The names are the command's flags. */

export type ViewSettings = Readonly<Record<string, string>>;

export interface Address {
  readonly view: string;
  readonly settings: ViewSettings;
}

/** Characters that mean nothing after the `#`, and that settings are full of. */
const HARMLESS = /%(2B|3A|2C|3D|2F)/g;

const encode = (text: string): string => encodeURIComponent(text).replace(HARMLESS, decodeURIComponent);

export function parseAddress(hash: string): Address {
  const [, view = '', query = ''] = /^#?([^?]*)\??(.*)$/s.exec(hash) ?? [];
  // A plus is part of a crop here, and never a space.
  return { view, settings: Object.fromEntries(new URLSearchParams(query.replaceAll('+', '%2B'))) };
}

export function formatAddress({ view, settings }: Address): string {
  const pairs = Object.entries(settings).map(([name, value]) => `${encode(name)}=${encode(value)}`);
  return `#${view}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`;
}

export const linkTo = (address: Address): string =>
  location.href.replace(/#.*/s, '') + formatAddress(address);

/** An empty value takes the setting away. */
export const changed = (settings: ViewSettings, changes: ViewSettings): ViewSettings =>
  Object.fromEntries(Object.entries({ ...settings, ...changes }).filter(([, value]) => value !== ''));

/** The changes that take away every one of these settings. */
export const without = (settings: ViewSettings): ViewSettings =>
  Object.fromEntries(Object.keys(settings).map((name) => [name, '']));

/** What the shell gives each view. */
export interface ViewProps {
  readonly settings: ViewSettings;
  /** A view that is not shown stays alive. */
  readonly isShown: boolean;
  /** Changes some settings, and keeps the rest. */
  readonly change: (changes: ViewSettings) => void;
}
