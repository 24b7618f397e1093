import type { ComponentChildren, VNode } from 'preact';
import { inPageTerms } from '../labels.js';

interface PanelProps {
  readonly name: string;
  readonly title: string;
  readonly note?: ComponentChildren;
  readonly actions?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** Styled as the report's panels are. */
export const Panel = ({ name, title, note, actions, children }: PanelProps): VNode => (
  <section class={`panel ${name}`}>
    <header>
      <h3>{title}</h3>
      <p>{note}</p>
      {actions && <div class="actions">{actions}</div>}
    </header>
    {children}
  </section>
);

export const Refusal = ({ error }: { error: string | undefined }): VNode => (
  <div role="alert" class="refusal">
    {error && <p class="finding error message">{inPageTerms(error)}</p>}
  </div>
);

export const Progress = ({ slow }: { slow: boolean }): VNode => (
  <div role="status" class="progress">
    {slow && <span>Working…</span>}
  </div>
);
