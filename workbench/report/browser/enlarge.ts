/** The window in which a picture can be zoomed to the pixel. */
import { colourAt, part, pixelUnder } from './pixels.js';

const MARKUP = `<form method="dialog"><b></b><output></output>
<label>Zoom <input type="range" min="0" max="5" value="0"><code></code></label><button>Close</button></form>
<div tabindex="0" role="group" aria-label="The picture. Plus and minus zoom."><img></div>`;

const KEYS: Readonly<Record<string, number>> = { '+': 1, '=': 1, '-': -1 };

export function enlarge(source: string, description: string): void {
  const dialog = Object.assign(document.createElement('dialog'), {
    innerHTML: MARKUP,
    ariaLabel: description,
  });
  const [zoom, view] = [part<HTMLInputElement>(dialog, 'input'), part(dialog, 'div')];
  const image = Object.assign(part<HTMLImageElement>(dialog, 'img'), { src: source, alt: description });

  /** What is under the pointer stays there; without one, what is in the middle. */
  const zoomTo = (power: number, pointer?: MouseEvent): void => {
    const [frame, before] = [view.getBoundingClientRect(), image.getBoundingClientRect()];
    const { clientX: x = frame.left + frame.width / 2, clientY: y = frame.top + frame.height / 2 } =
      pointer ?? {};
    zoom.valueAsNumber = power;
    image.width = image.naturalWidth * 2 ** zoom.valueAsNumber;
    part(dialog, 'code').textContent = `${2 ** zoom.valueAsNumber}×`;
    const after = image.getBoundingClientRect();
    const growth = after.width / before.width;
    view.scrollBy(after.left + (x - before.left) * growth - x, after.top + (y - before.top) * growth - y);
  };
  image.onload = () => {
    const room = Math.min(view.clientWidth / image.naturalWidth, view.clientHeight / image.naturalHeight);
    zoomTo(Math.floor(Math.log2(room)));
  };
  zoom.oninput = () => zoomTo(zoom.valueAsNumber);
  image.onclick = (event) => zoomTo(zoom.valueAsNumber + (event.shiftKey ? -1 : 1), event);
  view.onkeydown = ({ key }) => zoomTo(zoom.valueAsNumber + (KEYS[key] ?? 0));
  image.onpointermove = (event) => {
    const [x, y] = pixelUnder(event, image);
    part(dialog, 'output').textContent = `pixel ${x},${y}: RGB ${colourAt(image, x, y).join(' ')}`;
  };
  part(dialog, 'b').textContent = description;
  dialog.onclose = () => dialog.remove();
  document.body.appendChild(dialog).showModal();
}
