/** What outlasts a reload. A browser may refuse storage or be short of it, and the page must work all the same. */

type StorageName = 'localStorage' | 'sessionStorage';

const keyOf = (name: string): string => `ceu-emulator:${name}`;

export function recall(store: StorageName, name: string): string | undefined {
  try {
    return window[store].getItem(keyOf(name)) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it was stored. If it was not, nothing older is left under that name. */
export function remember(store: StorageName, name: string, text: string | undefined): boolean {
  try {
    window[store].removeItem(keyOf(name));
    if (text !== undefined) window[store].setItem(keyOf(name), text);
    return text !== undefined;
  } catch {
    return false;
  }
}
