/** How far a long job has come, on standard error. */
export type TerminalStream = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>;

const REDRAW_MS = 50;
const CLEAR_LINE = '\r\x1b[K';
/** A job that is over within this time needs no progress. */
const QUIET_MS = 1000;
/** A log keeps every line, so it gets few. */
const LOG_EVERY_MS = 5000;

/** One line that is drawn again and again. */
export class StatusLine {
  /** Otherwise it is a pipe, a file or a dumb terminal. */
  readonly redraws: boolean;
  private drawnAt: number | undefined;

  constructor(private readonly stream: TerminalStream) {
    this.redraws = stream.isTTY && process.env.TERM !== 'dumb';
  }

  draw(text: string): void {
    if (
      this.drawnAt !== undefined &&
      performance.now() - this.drawnAt < (this.redraws ? REDRAW_MS : LOG_EVERY_MS)
    )
      return;
    this.drawnAt = performance.now();
    this.stream.write(
      this.redraws ? CLEAR_LINE + text.slice(0, (this.stream.columns || 80) - 1) : `${text}\n`,
    );
  }

  clear(): void {
    if (this.redraws && this.drawnAt !== undefined) this.stream.write(CLEAR_LINE);
  }
}

/** Runs a job that says how far it is. Nothing is shown until it has been saying so for a second. */
export async function withProgress<Result>(
  job: (show: (text: string) => void) => Promise<Result>,
  stream: TerminalStream = process.stderr,
): Promise<Result> {
  const line = new StatusLine(stream);
  let start: number | undefined;
  try {
    return await job((text) => {
      start ??= performance.now();
      if (performance.now() - start > QUIET_MS) line.draw(text);
    });
  } finally {
    line.clear();
  }
}
