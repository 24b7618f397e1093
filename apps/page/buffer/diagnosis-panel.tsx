import type { VNode } from 'preact';
import { inPageTerms } from '../labels.js';
import { save } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel, Refusal } from '../parts/panel.js';
import { pngOf } from '../parts/picture.js';
import type { Diagnosed } from '../worker/buffer.js';

function SaveButtons({ asRead, repaired, jpeg }: Diagnosed): VNode {
  const name = repaired ? 'repaired' : 'frame';
  return (
    <>
      <button type="button" onClick={async () => save(`${name}.png`, await pngOf(repaired ?? asRead))}>
        {repaired ? 'Save repaired PNG' : 'Save PNG'}
      </button>
      {jpeg && (
        <button type="button" onClick={() => save(`${name}.jpg`, jpeg)}>
          Save JPEG
        </button>
      )}
    </>
  );
}

export function DiagnosisPanel(props: {
  diagnosed: Diagnosed | undefined;
  error: string | undefined;
}): VNode {
  const { diagnosed, error } = props;
  const isSound = diagnosed && !diagnosed.findings && diagnosed.remarks.length === 0;
  return (
    <Panel
      name="verdict"
      title="Diagnosis"
      note={isSound && 'Nothing looks wrong.'}
      actions={diagnosed && <SaveButtons {...diagnosed} />}
    >
      <Refusal error={error} />
      <Markup source={diagnosed?.findings} />
      <ul class="remarks">
        {diagnosed?.remarks.map((remark) => (
          <li key={remark}>{inPageTerms(remark)}.</li>
        ))}
      </ul>
    </Panel>
  );
}
