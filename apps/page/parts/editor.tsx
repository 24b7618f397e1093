import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { isBinary, type Source } from '../source.js';

/** In pixels. */
const LINE_HEIGHT = 20;
/** Only the numbers that can be in sight are drawn. */
const MOST_SHOWN = 120;

export interface EditorProps {
  readonly source: Source;
  readonly placeholder: string;
  readonly onInput: (text: string) => void;
  /** The gravest severity of each line that has a finding. */
  readonly marks?: ReadonlyMap<number, string>;
  /** Each new object brings its line into sight. */
  readonly goTo?: { readonly line: number; readonly select?: boolean } | undefined;
}

/** A text area with line numbers. */
export function Editor({ source, placeholder, onInput, marks, goTo }: EditorProps): VNode {
  const area = useRef<HTMLTextAreaElement>(null);
  const [top, setTop] = useState(0);
  const lines = source.text.split('\n');
  useLayoutEffect(() => {
    const { current } = area;
    if (!current) return;
    if (goTo?.select) {
      const start = lines.slice(0, goTo.line - 1).reduce((sum, { length }) => sum + length + 1, 0);
      current.focus();
      current.setSelectionRange(start, start + (lines[goTo.line - 1]?.length ?? 0));
    }
    current.scrollTop = goTo
      ? Math.max(0, Math.round(goTo.line - current.clientHeight / LINE_HEIGHT / 2)) * LINE_HEIGHT
      : 0;
    setTop(current.scrollTop);
  }, [goTo, source.name]);

  const isExcerpt = !source.whole && !isBinary(source);
  const first = Math.floor(top / LINE_HEIGHT);
  const numbers = lines.slice(first, first + MOST_SHOWN).map((_, index) => first + index + 1);
  return (
    <>
      <div
        class="editor"
        style={{ '--line': `${LINE_HEIGHT}px`, '--digits': Math.max(2, `${lines.length}`.length) }}
      >
        <div class="lines" aria-hidden="true" style={{ translate: `0 ${first * LINE_HEIGHT - top}px` }}>
          {numbers.map((line) => (
            <div key={line} class={marks?.get(line)}>
              <span>{line}</span>
            </div>
          ))}
        </div>
        <textarea
          ref={area}
          aria-label={`The text of ${source.name}`}
          value={source.text}
          readOnly={isExcerpt}
          placeholder={
            isBinary(source)
              ? `${source.bytes.length} bytes, not text. Type or paste here to replace them.`
              : placeholder
          }
          wrap="off"
          spellcheck={false}
          autocapitalize="off"
          onInput={({ currentTarget }) => onInput(currentTarget.value)}
          onScroll={({ currentTarget }) => setTop(currentTarget.scrollTop)}
        />
      </div>
      {isExcerpt && <small>It is too long to edit here. This is its beginning; all of it is read.</small>}
    </>
  );
}
