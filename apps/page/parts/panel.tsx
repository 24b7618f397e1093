import type { ComponentChildren, VNode } from 'preact';
import { SEVERITIES, type Severity } from '../../../base/rules/rule.js';
import { plural } from '../../../workbench/text/layout.js';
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

export function Tally({ findings }: { findings: readonly { readonly severity: Severity }[] }): VNode {
  const count = (level: Severity): number => findings.filter(({ severity }) => severity === level).length;
  return <span role="status">{SEVERITIES.map((level) => plural(count(level), level)).join(', ')}</span>;
}

export const Progress = ({ slow }: { slow: boolean }): VNode => (
  <div role="status" class="progress">
    {slow && <span>Working…</span>}
  </div>
);
