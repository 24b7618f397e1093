import type { VNode } from 'preact';
import { baseName } from '../../../workbench/check/evidence/files.js';
import { Editor, type EditorProps } from '../parts/editor.js';
import { OpenButton, type OpenedFile, save } from '../parts/files.js';
import { Panel } from '../parts/panel.js';
import { UndoButtons } from '../parts/undo-buttons.js';
import { NO_SOURCE, PASTED, type Source } from '../source.js';
import type { CheckFiles } from './check-files.js';

interface FilesProps extends Pick<EditorProps, 'marks' | 'goTo'> {
  readonly files: CheckFiles;
  readonly shown: Source;
  readonly onShow: (name: string) => void;
  readonly onFiles: (files: OpenedFile[]) => void;
}

export function FilesPanel({ files, shown, marks, goTo, onShow, onFiles }: FilesProps): VNode {
  const { sources, workspace, remove, type } = files;
  const actions = (
    <>
      <UndoButtons of={workspace} />
      <OpenButton takes="files" onFiles={onFiles}>
        Open files
      </OpenButton>
      <OpenButton takes="folder" onFiles={onFiles}>
        Open a folder
      </OpenButton>
    </>
  );
  return (
    <Panel
      name="source"
      title="Your files"
      note={sources.length > 1 ? `${sources.length} files` : 'Paste, type or drop.'}
      actions={actions}
    >
      <div class="file">
        <select
          aria-label="File"
          value={shown.name}
          onChange={({ currentTarget }) => onShow(currentTarget.value)}
        >
          {sources.map(({ name }) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <button
          type="button"
          onClick={() => save(shown.name === PASTED ? 'pasted.txt' : baseName(shown.name), shown.bytes)}
        >
          Save file
        </button>
        <button type="button" disabled={shown === NO_SOURCE} onClick={() => remove([shown])}>
          Remove
        </button>
        {sources.length > 1 && (
          <button type="button" onClick={() => remove(sources)}>
            Remove all
          </button>
        )}
      </div>
      <Editor
        source={shown}
        placeholder="A register dump, a trace, C, a sensor's table or a log of its I²C writes"
        marks={marks}
        goTo={goTo}
        onInput={(text) => type(shown, text)}
      />
    </Panel>
  );
}
