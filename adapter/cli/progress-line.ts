/** Short work shows nothing. */
const FIRST_DELAY = 400;
const REDRAW_DELAY = 100;
const ERASE_LINE = '\r\x1b[K';

interface Stream {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that is redrawn in place. On a file or a pipe it writes nothing. */
export class ProgressLine {
  private nextDrawing?: number;
  private isShown = false;

  constructor(
    private readonly stream: Stream,
    private readonly now = () => performance.now(),
  ) {}

  show(text: string): void {
    const { isTTY, columns } = this.stream;
    const now = this.now();
    this.nextDrawing ??= now + FIRST_DELAY;
    if (!isTTY || now < this.nextDrawing) return;
    this.nextDrawing = now + REDRAW_DELAY;
    this.isShown = true;
    // A line that wraps could not be erased.
    this.stream.write(ERASE_LINE + (columns ? text.slice(0, columns - 1) : text));
  }

  clear(): void {
    if (this.isShown) this.stream.write(ERASE_LINE);
    this.isShown = false;
    this.nextDrawing = undefined;
  }
}
