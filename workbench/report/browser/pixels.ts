/** Finding elements, and the pixels of pictures in them. */

export function part<T extends Element = HTMLElement>(parent: ParentNode, selector: string): T {
  return parent.querySelector(selector) as T;
}

export function pixelUnder(
  { clientX, clientY }: MouseEvent,
  image: HTMLImageElement,
): [x: number, y: number] {
  const { left, top, width, height } = image.getBoundingClientRect();
  return [
    Math.floor(((clientX - left) / width) * image.naturalWidth),
    Math.floor(((clientY - top) / height) * image.naturalHeight),
  ];
}

export function colourAt(image: HTMLImageElement, x: number, y: number): number[] {
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  context?.drawImage(image, -x, -y);
  return [...(context?.getImageData(0, 0, 1, 1).data.slice(0, 3) ?? [])];
}
