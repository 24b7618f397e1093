/** What runs in the browser. The functions go into the page as text, so they may use only each other. */

function part<T extends Element = HTMLElement>(parent: ParentNode, selector: string): T {
  return parent.querySelector(selector) as T;
}

function pixelUnder({ clientX, clientY }: MouseEvent, image: HTMLImageElement): [number, number] {
  const { left, top, width, height } = image.getBoundingClientRect();
  return [
    Math.floor(((clientX - left) / width) * image.naturalWidth),
    Math.floor(((clientY - top) / height) * image.naturalHeight),
  ];
}

function colourAt(image: HTMLImageElement, x: number, y: number): number[] {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  context?.drawImage(image, -x, -y);
  return [...(context?.getImageData(0, 0, 1, 1).data.slice(0, 3) ?? [])];
}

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

function startComparison(root: HTMLElement): void {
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

function enlarge(original: HTMLImageElement): void {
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

function start(): void {
  // A comparison is set up once it is laid out, so a suite's folded ones cost nothing.
  const watcher = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) {
      if (contentRect.width === 0) continue;
      watcher.unobserve(target);
      startComparison(target as HTMLElement);
    }
  });
  for (const root of document.querySelectorAll('.compare')) watcher.observe(root);
  for (const button of document.querySelectorAll('.enlarge'))
    button.addEventListener('click', () => enlarge(part(button, 'img')));
}

export const SCRIPT = [
  ...[part, pixelUnder, colourAt, magnify, startComparison, enlarge, start].map(String),
  "addEventListener('load', start);",
].join('\n');
