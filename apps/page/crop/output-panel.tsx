import type { VNode } from 'preact';
import { save } from '../parts/files.js';
import { Markup } from '../parts/markup.js';
import { Panel } from '../parts/panel.js';
import { Enlargeable, pngOf } from '../parts/picture.js';
import type { CropFrame } from '../worker/crop.js';

export function OutputPanel({ frame }: { frame: CropFrame | undefined }): VNode {
  if (!frame) return <Panel name="result" title="Output" />;
  const buttons = (
    <>
      <button type="button" onClick={async () => save('frame.png', await pngOf(frame.picture))}>
        Save PNG
      </button>
      <button type="button" onClick={() => save('frame.bin', frame.raw)}>
        Save bytes
      </button>
    </>
  );
  return (
    <Panel name="result" title="Output" note={frame.format} actions={buttons}>
      <Enlargeable picture={frame.picture} label={`The frame in memory, ${frame.format}`} />
      {frame.reasons.map((reason) => (
        <p key={reason} class="reason">
          Adjusted: {reason}.
        </p>
      ))}
      <small>It shows {frame.shown}.</small>
      <Markup source={frame.findings} />
    </Panel>
  );
}
