/** Makes statements of lines: drops comments and decoration, and joins an expression that runs over several. */

import { respelt } from './spelling.js';

const MOST_LINES = 32;
const COMMENT_START = /\/\*|\/\/|\s#/;
const ENDS_OPEN = /(?:[|&+(]|<<|\w\s?=)$/;
const STARTS_OPEN = /^(?:[|&+)]|<<)/;

/** Quotes, as in JSON, and the bars of a table. */
const undecorated = (text: string): string =>
  respelt(/^\|.*\|$/.test(text) ? text.replaceAll('|', '  ') : text)
    .replace(/["'`]/g, '')
    .trim();

export class StatementJoiner {
  /** The line on which a comment that is still open began. */
  openComment: number | undefined;
  private held: { text: string; readonly line: number; lines: number } | undefined;

  constructor(private readonly emit: (text: string, line: number) => void) {}

  get inComment(): boolean {
    return this.openComment !== undefined;
  }

  add(raw: string, line: number): void {
    const text = undecorated(this.uncommented(raw, line).trim());
    if (text === '') return;
    const { held } = this;
    if (held && held.lines++ < MOST_LINES && continues(held.text, text)) {
      held.text += ` ${text}`;
      return;
    }
    this.flush();
    this.held = { text, line, lines: 1 };
  }

  flush(): void {
    const { held } = this;
    this.held = undefined;
    if (held) this.emit(held.text, held.line);
  }

  private uncommented(text: string, line: number): string {
    let kept = '';
    for (let rest = text; ; ) {
      const at = this.inComment ? rest.indexOf('*/') : rest.search(COMMENT_START);
      if (!this.inComment) kept += `${at < 0 ? rest : rest.slice(0, at)} `;
      // A path such as /dev/* opens no comment.
      if (at < 0 || (!this.inComment && (!rest.startsWith('/*', at) || /[a-z]/i.test(rest[at - 1] ?? ''))))
        return kept;
      this.openComment = this.inComment ? undefined : line;
      rest = rest.slice(at + 2);
    }
  }
}

function continues(earlier: string, later: string): boolean {
  if (earlier.endsWith(';') || later.includes('=')) return false;
  const callIsOpen = earlier.endsWith(',') && earlier.lastIndexOf('(') > earlier.lastIndexOf(')');
  return callIsOpen || ENDS_OPEN.test(earlier.slice(-3)) || STARTS_OPEN.test(later);
}
