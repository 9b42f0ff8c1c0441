import { CP437, type Machine, type RunResult } from '../../../emulator/index';

const TEXT_MEMORY = { address: 0xb8000, length: 0x8000 };
const COLUMNS = 80;
/** Text can also come into view with no write, as when the display changes pages. */
const STEPS_PER_LOOK = 1 << 20;
const WAITS_PER_LOOK = 16;

/** Stops the machine as soon as some text has been printed, or written straight to the screen. */
export class TextWatch {
  hasAppeared = false;
  /** One of the text's letters has been written to the screen since the last look. */
  private mayHaveAppeared = false;
  private waits = 0;
  private readonly tails = new Map<string, string>();

  constructor(
    private readonly machine: Machine,
    private readonly text: string,
  ) {
    machine.on('output', ({ channel, text: printed }) => {
      const tail = (this.tails.get(channel) ?? '') + printed.replaceAll('\r', '');
      this.tails.set(channel, tail.slice(-text.length));
      if (tail.includes(text)) this.stop();
    });
    // Reading the screen is slow, so only a write of the text's last letter leads to it.
    const last = text.trimEnd().charCodeAt(text.trimEnd().length - 1);
    machine.memory.watch({
      ...TEXT_MEMORY,
      read: false,
      write: true,
      onAccess: ({ after }) => {
        this.mayHaveAppeared ||= after.some((code) => text.includes(CP437[code]));
        if (after.includes(last) && this.isOnScreen()) this.stop();
      },
    });
  }

  afterRun({ kind }: RunResult, isLast: boolean): void {
    const isDue =
      kind === 'idle'
        ? this.mayHaveAppeared || ++this.waits % WAITS_PER_LOOK === 0
        : this.machine.steps % STEPS_PER_LOOK === 0;
    if (!isDue && !isLast) return;
    this.mayHaveAppeared = false;
    this.hasAppeared ||= this.isOnScreen();
  }

  private isOnScreen(): boolean {
    const rows = this.machine.screenText();
    const wrapped = rows.map((row) => row.padEnd(COLUMNS)).join('');
    return wrapped.includes(this.text) || rows.join('\n').includes(this.text);
  }

  private stop(): void {
    this.hasAppeared = true;
    this.machine.requestStop();
  }
}
