import { Signal } from '../../common/signal';
import type { ConsoleLog } from '../console-log';
import type { RunnerListener } from './live-runner';

const PROGRESS_MILLISECONDS = 100;

/** Tells the console and the panels what a running machine is doing. */
export class Activity implements RunnerListener {
  readonly progress = new Signal();
  isWaitingForKey = false;
  private lastProgress = 0;
  /** A program may wait for every key of a line, so the console says so once each time it is set going. */
  private hasToldOfWait = false;

  constructor(private readonly consoleLog: ConsoleLog) {}

  get isLive(): boolean {
    return this.consoleLog.isListening;
  }

  log(message: string): void {
    this.consoleLog.say(message);
  }

  live(isLive: boolean): void {
    this.consoleLog.isListening = isLive;
    this.isWaitingForKey = this.hasToldOfWait = false;
    this.lastProgress = performance.now();
  }

  resting(): void {
    this.consoleLog.flush();
    if (performance.now() - this.lastProgress >= PROGRESS_MILLISECONDS) this.reportProgress();
  }

  waitingForKey(isWaiting: boolean): void {
    if (isWaiting === this.isWaitingForKey) return;
    this.isWaitingForKey = isWaiting;
    if (!isWaiting) return;
    if (this.hasToldOfWait) this.consoleLog.showPrompt();
    else
      this.consoleLog.announce(
        'Waiting for a key. Press one in the Screen panel, or enter `type TEXT` here.',
      );
    this.hasToldOfWait = true;
    this.reportProgress();
  }

  private reportProgress(): void {
    this.lastProgress = performance.now();
    this.progress.fire();
  }
}
