import { colourAt, part, pixelUnder } from './pixels.js';

/** Draws the `span` by `span` pixels around one, with a frame on that one. */
function magnify(
  canvas: HTMLCanvasElement,
  image: HTMLImageElement,
  x: number,
  y: number,
  span: number,
): void {
  const cell = Math.ceil(400 / span);
  const reach = (span - 1) / 2;
  canvas.width = span * cell;
  canvas.height = span * cell;
  const context = canvas.getContext('2d');
  if (!context) return;
  context.imageSmoothingEnabled = false;
  context.drawImage(image, x - reach, y - reach, span, span, 0, 0, canvas.width, canvas.height);
  for (const [colour, width] of [['#000', 7] as const, ['#fff', 3] as const]) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.strokeRect(reach * cell - 2, reach * cell - 2, cell + 4, cell + 4);
  }
}

export function startComparison(root: HTMLElement): void {
  const figures = [...root.querySelectorAll('figure')];
  const images = figures.map((figure) => part<HTMLImageElement>(figure, 'img'));
  const [expected, actual] = images as [HTMLImageElement, HTMLImageElement];
  const [split, zoom] = [part<HTMLInputElement>(root, '.split'), part<HTMLInputElement>(root, '.zoom')];
  const wipe = part(root, '.wipe');
  let [x, y] = [Number(root.dataset.x), Number(root.dataset.y)];

  const inspect = (toX: number, toY: number): void => {
    x = Math.max(0, Math.min(toX, expected.naturalWidth - 1));
    y = Math.max(0, Math.min(toY, expected.naturalHeight - 1));
    const [a, b] = [colourAt(expected, x, y), colourAt(actual, x, y)];
    const texts = [
      `RGB ${a.join(' ')}`,
      `RGB ${b.join(' ')}`,
      `Δ ${b.map((level, i) => level - (a[i] ?? 0)).join(' ')}`,
    ];
    figures.forEach((figure, index) => {
      magnify(part(figure, 'canvas'), part(figure, 'img'), x, y, (64 >> zoom.valueAsNumber) + 1);
      part(figure, 'output').textContent = texts[index] ?? '';
    });
    part(root, '.place').textContent = `pixel ${x},${y}`;
    root.style.setProperty('--x', `${(100 * (x + 0.5)) / expected.naturalWidth}%`);
    root.style.setProperty('--y', `${(100 * (y + 0.5)) / expected.naturalHeight}%`);
  };
  const slide = (): void => wipe.style.setProperty('--split', `${split.value}%`);

  wipe.append(actual.cloneNode(), expected.cloneNode());
  split.addEventListener('input', slide);
  zoom.addEventListener('input', () => inspect(x, y));
  for (const type of ['pointerdown', 'pointermove'] as const) {
    for (const image of images) image.addEventListener(type, (event) => inspect(...pixelUnder(event, image)));
    wipe.addEventListener(type, (event) => {
      if (event.buttons === 0) return;
      split.valueAsNumber = (100 * (event.clientX - wipe.getBoundingClientRect().left)) / wipe.clientWidth;
      slide();
    });
  }
  part(root, '.inspect').addEventListener('keydown', (event) => {
    if (!event.key.startsWith('Arrow') || event.target === zoom) return;
    const pressed = (key: string): number => Number(event.key === `Arrow${key}`);
    event.preventDefault();
    inspect(x + pressed('Right') - pressed('Left'), y + pressed('Down') - pressed('Up'));
  });
  slide();
  inspect(x, y);
}
