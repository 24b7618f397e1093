/** An I²C device that has no model. It gives back what was written, whether its registers have addresses of one byte or of two. */
export class PlainI2cDevice {
  private readonly contents = new Map<string, Uint8Array>();
  private pointer = '';

  write(bytes: Uint8Array): void {
    const keyOf = (width: number): string => bytes.subarray(0, width).join();
    for (const width of [1, 2])
      if (bytes.length > width) this.contents.set(keyOf(width), bytes.subarray(width));
    this.pointer = keyOf(2);
  }

  read(count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    bytes.set(this.contents.get(this.pointer)?.subarray(0, count) ?? []);
    return bytes;
  }
}
