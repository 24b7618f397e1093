import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Workspace } from '../workspace.js';

/** Ctrl+Z and Ctrl+Y press them, except in a field, which has an undo of its own. */
export function UndoButtons({ of: { undo, redo } }: { of: Workspace }): VNode {
  const first = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const press = ({ key, ctrlKey, metaKey, shiftKey, target }: KeyboardEvent): void => {
      const isInField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
      if (!(ctrlKey || metaKey) || isInField || !first.current?.offsetParent) return;
      if (key.toLowerCase() === 'z') (shiftKey ? redo : undo)?.run();
      if (key === 'y') redo?.run();
    };
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  }, [undo, redo]);
  return (
    <>
      <button
        ref={first}
        type="button"
        disabled={!undo}
        title={undo && `Undo ${undo.what}`}
        onClick={undo?.run}
      >
        Undo
      </button>
      {redo && (
        <button type="button" title={`Redo ${redo.what}`} onClick={redo.run}>
          Redo
        </button>
      )}
    </>
  );
}
