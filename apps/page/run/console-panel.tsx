import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Select } from '../parts/controls.js';
import { save } from '../parts/files.js';
import { Panel } from '../parts/panel.js';

const LINE_ENDS: Readonly<Record<string, string>> = { CR: '\r', LF: '\n', 'CR LF': '\r\n', nothing: '' };

// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour and cursor codes begin with ESC
const TERMINAL_CODES = /\x1b\[[0-9;?]*[A-Za-z]|[\0-\x08\x0b-\x1f]/g;
/** In pixels. Within this of the end, the console follows what is printed. */
const NEAR_END = 8;

interface ConsoleProps {
  readonly text: string;
  /** Undefined while there is no firmware to read the keys. */
  readonly onKeys: ((keys: string) => void) | undefined;
}

export function ConsolePanel({ text, onKeys }: ConsoleProps): VNode {
  const [line, setLine] = useState('');
  const [lineEnd, setLineEnd] = useState('CR');
  const log = useRef<HTMLPreElement>(null);
  const follows = useRef(true);
  useLayoutEffect(() => {
    if (follows.current) log.current?.scrollTo(0, log.current.scrollHeight);
  }, [text]);
  const send = (): void => {
    onKeys?.(line + LINE_ENDS[lineEnd]);
    setLine('');
  };
  const shown = text.replace(TERMINAL_CODES, '');
  const actions = (
    <button type="button" disabled={text === ''} onClick={() => save('console.txt', new Blob([shown]))}>
      Save text
    </button>
  );
  return (
    <Panel name="console" title="Console" note="UART, RTT and semihosting" actions={actions}>
      <pre
        ref={log}
        role="log"
        aria-live="off"
        aria-label="What the firmware prints"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
        tabIndex={0}
        onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
          follows.current = scrollHeight - scrollTop - clientHeight < NEAR_END;
        }}
      >
        {shown}
      </pre>
      <div class="entry-line">
        <input
          aria-label="Console input"
          placeholder="Type a line for the firmware, and press Enter"
          value={line}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          onInput={({ currentTarget }) => setLine(currentTarget.value)}
          onKeyDown={({ key, isComposing }) => key === 'Enter' && !isComposing && onKeys && send()}
        />
        <Select label="then" value={lineEnd} choices={Object.keys(LINE_ENDS)} onChange={setLineEnd} />
        <button type="button" disabled={!onKeys} onClick={send}>
          Send
        </button>
      </div>
    </Panel>
  );
}
