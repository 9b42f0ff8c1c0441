import type { Machine } from '../../emulator';
import { plural } from '../common/format';
import { Signal } from '../common/signal';

export interface Output {
  /** `guest` is what the program prints; `debugger` is what is said about it. */
  source: 'guest' | 'debugger';
  /** Whole lines. */
  text: string;
}

const PREFIXES = { screen: '', serial: 'COM1: ', 'debug-port': 'port 0xe9: ' };
const LONGEST_LINE = 500;
/** A burst may be this long; after that, lines pass at a rate that an editor's console can take. */
const BURST_LINES = 2000;
const LINES_PER_SECOND = 200;
/** A BIOS call that is made again and again, as for a held key or a retry, has so many lines and then a count. */
const MOST_EQUAL_CALLS = 3;
/** What echoing one key prints, at most: Backspace, a space and Backspace. */
const LONGEST_ECHO = 3;

/** Turns BIOS calls and the guest's output into lines for the debug console, at a bounded rate. */
export class ConsoleLog {
  readonly output = new Signal<Output>();
  /** Off while history is replayed. */
  isListening = false;
  /** Calls that print or poll are worth a line only when stepped over. */
  showsRoutineCallsUntil = 0;
  private readonly partial = new Map<keyof typeof PREFIXES, string>();
  private pending: Output[] = [];
  private allowance = BURST_LINES;
  private lastFlush = performance.now();
  private dropped = 0;
  private lastCall = { text: '', count: 0 };
  private printedSinceWait = 0;
  private lastPrinted?: string;
  private printedBeforeStop?: string;

  constructor(machine: Machine) {
    machine.on('bios-call', ({ text, routine }) => {
      if (!this.isListening || (routine && machine.steps >= this.showsRoutineCallsUntil)) return;
      this.noteCall(text);
    });
    machine.on('boot', ({ protocol, text }) => this.isListening && this.say(`${protocol}: ${text}`));
    machine.on('device', ({ text }) => this.isListening && this.noteCall(text));
    machine.on('output', ({ channel, text }) => {
      if (!this.isListening) return;
      // A stop on an `out` is made by undoing it, so it runs twice; it prints once.
      const output = `${machine.steps} ${text}`;
      if (output !== this.printedBeforeStop) this.print(channel, text);
      this.lastPrinted = output;
    });
  }

  /** A line that may be dropped in a flood. */
  say(text: string): void {
    this.endRepeats();
    this.queue('debugger', text);
  }

  /** A line that is never dropped, after all that came before it. */
  announce(text: string): void {
    this.finish();
    this.output.fire({ source: 'debugger', text: `${text}\n` });
  }

  /** Sends the whole lines. */
  flush(): void {
    const now = performance.now();
    const earned = ((now - this.lastFlush) / 1000) * LINES_PER_SECOND;
    this.allowance = Math.min(BURST_LINES, this.allowance + earned);
    this.lastFlush = now;
    const { pending } = this;
    this.pending = [];
    for (const output of pending) this.output.fire(output);
    if (this.allowance >= LINES_PER_SECOND) this.reportDropped();
  }

  /** For a program that has begun to wait: sends a prompt with no line end, but lets an echo grow. */
  showPrompt(): void {
    if (this.printedSinceWait > LONGEST_ECHO) this.endLines();
    this.printedSinceWait = 0;
    this.flush();
  }

  /** Sends everything, a prompt with no line end too. */
  finish(): void {
    this.endRepeats();
    this.printedSinceWait = 0;
    this.printedBeforeStop = this.lastPrinted;
    this.endLines();
    this.flush();
    this.reportDropped();
  }

  private noteCall(text: string): void {
    if (text !== this.lastCall.text) this.endRepeats();
    this.lastCall.text = text;
    if (++this.lastCall.count <= MOST_EQUAL_CALLS) this.queue('debugger', text);
  }

  private endRepeats(): void {
    const unshown = this.lastCall.count - MOST_EQUAL_CALLS;
    this.lastCall = { text: '', count: 0 };
    if (unshown > 0) this.queue('debugger', `(the same call ${plural(unshown, 'more time')})`);
  }

  private print(channel: keyof typeof PREFIXES, text: string): void {
    this.printedSinceWait += text.length;
    text.split('\n').forEach((piece, index) => {
      if (index > 0) this.endLine(channel);
      let line = this.partial.get(channel) ?? '';
      // Control characters other than these could drive the user's terminal.
      for (const character of piece.replace(/[^\P{Cc}\t\b]/gu, '')) {
        if (line.length >= LONGEST_LINE) {
          this.queue('guest', PREFIXES[channel] + line);
          line = '';
        }
        line = character === '\b' ? line.slice(0, -1) : line + character;
      }
      this.partial.set(channel, line);
    });
  }

  private endLines(): void {
    for (const channel of this.partial.keys()) this.endLine(channel);
  }

  private endLine(channel: keyof typeof PREFIXES): void {
    const line = this.partial.get(channel);
    this.partial.delete(channel);
    if (!line) return;
    this.endRepeats();
    this.queue('guest', PREFIXES[channel] + line);
  }

  private queue(source: Output['source'], line: string): void {
    if (this.allowance < 1 || this.dropped > 0) {
      this.dropped++;
      return;
    }
    this.allowance--;
    const last = this.pending.at(-1);
    // The guest's lines are many; a BIOS call or a log point is an event of its own.
    if (source === 'guest' && last?.source === source) last.text += `${line}\n`;
    else this.pending.push({ source, text: `${line}\n` });
  }

  private reportDropped(): void {
    if (this.dropped === 0) return;
    const text = `(${plural(this.dropped, 'line')} came too fast to show)\n`;
    this.dropped = 0;
    this.output.fire({ source: 'debugger', text });
  }
}
