import { closeSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const POLL_MS = 50;

/**
 * One file for a child's standard output and error, read as it grows. Two pipes would lose the order of
 * their lines, and with it which folder an error's path counts from.
 */
export class OutputLog {
  private readonly folder = mkdtempSync(join(tmpdir(), 'bootscope-'));
  readonly descriptor = openSync(join(this.folder, 'output'), 'w');
  private readonly reader = openSync(join(this.folder, 'output'), 'r');
  private readonly decoder = new TextDecoder();
  private readonly chunk = new Uint8Array(64 * 1024);
  private readonly timer = setInterval(() => this.read(), POLL_MS);

  constructor(private readonly onText: (text: string) => void) {}

  close(): void {
    clearInterval(this.timer);
    while (this.read());
    closeSync(this.reader);
    closeSync(this.descriptor);
    try {
      rmSync(this.folder, { recursive: true });
    } catch {
      // On Windows, a tool that is still running holds the file.
    }
  }

  private read(): boolean {
    const count = readSync(this.reader, this.chunk);
    if (count > 0) this.onText(this.decoder.decode(this.chunk.subarray(0, count), { stream: true }));
    return count > 0;
  }
}
