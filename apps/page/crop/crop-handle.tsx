import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { formatRect, type Rect } from '../../../pipeline/geometry.js';
import { placedIn } from '../../../workbench/report/views/outlines.js';
import { dragged, type Grip, type Hold, type Offset } from './drag.js';

const WHOLE: Grip = { width: 'both', height: 'both' };
const CORNER: Grip = { width: 'end', height: 'end' };
const HOLDS: readonly Hold[] = ['start', 'none', 'end'];
const GRIPS: readonly Grip[] = HOLDS.flatMap((width) => HOLDS.map((height) => ({ width, height }))).filter(
  ({ width, height }) => width !== 'none' || height !== 'none',
);

const ARROWS: Readonly<Record<string, Offset>> = {
  ArrowLeft: { width: -1, height: 0 },
  ArrowRight: { width: 1, height: 0 },
  ArrowUp: { width: 0, height: -1 },
  ArrowDown: { width: 0, height: 1 },
};
const KEY_STEP = 8;
/** A press that moves fewer screen pixels than this is a click, and draws no new crop. */
const SLACK = 3;

interface Props {
  readonly granted: Rect;
  /** The setting, which may be typed, absent or other than the driver grants. */
  readonly asked: string | undefined;
  readonly bounds: Rect;
  readonly onChange: (crop: Rect) => void;
}

/** Lies over the scene. Drag the crop, its edges or its corners, or draw a new one beside it. */
export function CropHandle({ granted, asked, bounds, onChange }: Props): VNode {
  const surface = useRef<HTMLDivElement>(null);
  const handle = useRef<HTMLButtonElement>(null);
  const drag = useRef<((event: PointerEvent) => void) | undefined>(undefined);
  /** Where the pointer holds it. Once it is let go, it shows what was granted. */
  const [held, setHeld] = useState<Rect | undefined>(undefined);
  const crop = held ?? granted;
  const lastAsked = useRef<Rect | undefined>(undefined);
  const ask = (to: Rect): void => {
    lastAsked.current = to;
    if (drag.current) setHeld(to);
    onChange(to);
  };

  const press = (down: PointerEvent, grip?: Grip): void => {
    if (!surface.current || down.button !== 0) return;
    down.stopPropagation();
    surface.current.setPointerCapture(down.pointerId);
    const { left, top, width } = surface.current.getBoundingClientRect();
    const from = (x: number, y: number, { clientX, clientY }: PointerEvent): Offset => ({
      width: ((clientX - x) * bounds.width) / width,
      height: ((clientY - y) * bounds.width) / width,
    });
    const origin = dragged({ ...bounds, width: 0, height: 0 }, WHOLE, from(left, top, down), bounds);
    drag.current = (move) => {
      const offset = from(down.clientX, down.clientY, move);
      if (grip) ask(dragged(crop, grip, offset, bounds));
      else if (Math.hypot(move.clientX - down.clientX, move.clientY - down.clientY) > SLACK)
        ask(dragged(origin, CORNER, offset, bounds));
    };
  };
  const nudge = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey) return;
    event.preventDefault();
    const step = event.ctrlKey || event.metaKey ? 1 : KEY_STEP;
    const offset = { width: arrow.width * step, height: arrow.height * step };
    // Steps add up even while the driver rounds each of them away.
    const from = lastAsked.current && formatRect(lastAsked.current) === asked ? lastAsked.current : granted;
    ask(dragged(from, event.shiftKey ? CORNER : WHOLE, offset, bounds));
  };
  return (
    <div
      class="surface"
      ref={surface}
      onPointerDown={(event) => press(event)}
      onPointerMove={(event) => drag.current?.(event)}
      onLostPointerCapture={() => {
        drag.current = undefined;
        setHeld(undefined);
        handle.current?.focus({ preventScroll: true });
      }}
    >
      <button
        type="button"
        ref={handle}
        class="handle"
        style={placedIn(bounds, crop)}
        aria-label={`Crop ${formatRect(crop)}. Arrow keys move it, with Shift resize it, with Control by one pixel.`}
        onPointerDown={(event) => press(event, WHOLE)}
        onKeyDown={nudge}
      >
        <span>
          {GRIPS.map((grip) => (
            <i
              key={grip.width + grip.height}
              data-across={grip.width}
              data-down={grip.height}
              onPointerDown={(event) => press(event, grip)}
            />
          ))}
        </span>
      </button>
    </div>
  );
}
