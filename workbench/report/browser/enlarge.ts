import { colourAt, part, pixelUnder } from './pixels.js';

export function enlarge(original: HTMLImageElement): void {
  const dialog = part<HTMLDialogElement>(document, 'dialog');
  const [zoom, view] = [part<HTMLInputElement>(dialog, 'input'), part(dialog, 'div')];
  const image = original.cloneNode() as HTMLImageElement;
  zoom.oninput = () => {
    // What is in the middle stays there.
    const across = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
    const down = (view.scrollTop + view.clientHeight / 2) / view.scrollHeight;
    image.width = original.naturalWidth * 2 ** zoom.valueAsNumber;
    view.scrollTo(
      across * view.scrollWidth - view.clientWidth / 2,
      down * view.scrollHeight - view.clientHeight / 2,
    );
  };
  image.onpointermove = (event) => {
    const [x, y] = pixelUnder(event, image);
    part(dialog, 'output').textContent = `pixel ${x},${y}: RGB ${colourAt(original, x, y).join(' ')}`;
  };
  zoom.value = '0';
  part(dialog, 'b').textContent = original.alt;
  part(dialog, 'output').textContent = '';
  view.replaceChildren(image);
  dialog.showModal();
}
