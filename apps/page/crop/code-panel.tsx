import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { CopyButton, Tabs } from '../parts/controls.js';
import { Panel } from '../parts/panel.js';
import type { EmittedCode } from '../worker/crop.js';

export function CodePanel({ code }: { code: readonly EmittedCode[] }): VNode {
  const [title, setTitle] = useState(code[0]?.title ?? '');
  const { text, refusal } = code.find((form) => form.title === title) ?? {};
  const actions = (
    <>
      <Tabs label="Form" names={code.map((form) => form.title)} chosen={title} onChange={setTitle} />
      {text && <CopyButton text={() => text}>Copy</CopyButton>}
    </>
  );
  return (
    <Panel name="code" title="As code" actions={actions}>
      {refusal ? (
        <p class="finding note message">{refusal}</p>
      ) : (
        <textarea readOnly wrap="off" aria-label={title} value={text} />
      )}
    </Panel>
  );
}
