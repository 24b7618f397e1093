/** Files in, by a button or a drop, and files out. */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Refusal } from './panel.js';

export interface OpenedFile {
  /** With the folders above it, from the one that was opened. */
  readonly name: string;
  readonly content: Blob;
  /** It came out of a folder, and was not picked itself. */
  readonly found: boolean;
}

export async function bytesOf({ name, content }: OpenedFile): Promise<Uint8Array> {
  try {
    return new Uint8Array(await content.arrayBuffer());
  } catch {
    throw new Error(`cannot read ${name}: it was moved or changed since it was chosen, or is locked`);
  }
}

type Receiver = (files: OpenedFile[]) => void;

async function* filesUnder(entry: FileSystemEntry, found: boolean): AsyncGenerator<OpenedFile> {
  if (entry.isFile) {
    const content = await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle));
    yield { name: entry.fullPath.slice(1), content, found };
    return;
  }
  if (found && entry.name.startsWith('.')) return;
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    if (batch.length === 0) return;
    for (const child of batch) yield* filesUnder(child, true);
  }
}

const picked = (file: File): OpenedFile => ({
  name: file.webkitRelativePath || file.name,
  content: file,
  found: file.webkitRelativePath !== '',
});

async function droppedFiles({ items }: DataTransfer): Promise<OpenedFile[]> {
  // The items are gone after the first wait.
  const dropped = [...items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const files: OpenedFile[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) for await (const inside of filesUnder(entry, false)) files.push(inside);
    else if (file) files.push(picked(file));
  }
  return files;
}

interface DropProps {
  readonly name: string;
  /** What a drop will do. */
  readonly hint: string;
  readonly busy: boolean;
  readonly onFiles: Receiver;
  /** Is offered what is pasted anywhere but into a setting, and says whether it took it. */
  readonly onText?: (text: string, inTextArea: boolean) => boolean;
  readonly children: ComponentChildren;
}

/** A view's frame. All of it takes what is dropped or pasted. */
export function DropTarget({ name, hint, busy, onFiles, onText, children }: DropProps): VNode {
  const frame = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const paste = (event: ClipboardEvent): void => {
      const { clipboardData, target } = event;
      if (!frame.current?.offsetParent || !clipboardData || target instanceof HTMLInputElement) return;
      const text = clipboardData.getData('text/plain');
      if (text === '' && clipboardData.files.length > 0) onFiles([...clipboardData.files].map(picked));
      else if (text !== '' && onText?.(text, target instanceof HTMLTextAreaElement)) event.preventDefault();
    };
    document.addEventListener('paste', paste);
    return () => document.removeEventListener('paste', paste);
  }, [onFiles, onText]);
  const [isOver, setOver] = useState(false);
  const [failure, setFailure] = useState<string | undefined>(undefined);
  const drop = ({ dataTransfer }: DragEvent): void => {
    setOver(false);
    setFailure(undefined);
    if (!dataTransfer?.types.includes('Files')) return;
    droppedFiles(dataTransfer).then(
      (files) => (files.length > 0 ? onFiles(files) : setFailure('there is no file in that folder')),
      (error: Error) =>
        setFailure(`cannot read that folder; open it with the button instead (${error.message})`),
    );
  };
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: each view has buttons that do the same.
    <div
      ref={frame}
      class={`view ${name}`}
      data-hint={isOver ? hint : undefined}
      aria-busy={busy}
      onDragOver={({ dataTransfer }) => setOver(dataTransfer?.types.includes('Files') ?? false)}
      onDragLeave={() => setOver(false)}
      onDrop={drop}
    >
      {failure && <Refusal error={failure} />}
      {children}
    </div>
  );
}

interface OpenProps {
  readonly takes: 'file' | 'files' | 'folder';
  readonly onFiles: Receiver;
  readonly children: ComponentChildren;
}

export function OpenButton({ takes, onFiles, children }: OpenProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const choose = (): void => {
    if (!input.current) return;
    input.current.webkitdirectory = takes === 'folder';
    // Emptied, so that the same file can be opened again once it has changed.
    input.current.value = '';
    input.current.click();
  };
  return (
    <>
      <button type="button" onClick={choose}>
        {children}
      </button>
      <input
        ref={input}
        type="file"
        hidden
        multiple={takes === 'files'}
        onChange={({ currentTarget: { files } }) => files?.length && onFiles([...files].map(picked))}
      />
    </>
  );
}

/** By then the browser has begun to save it. */
const DOWNLOAD_MS = 60_000;

export function save(name: string, content: Blob | Uint8Array): void {
  const href = URL.createObjectURL(new Blob([content as BlobPart]));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
}
