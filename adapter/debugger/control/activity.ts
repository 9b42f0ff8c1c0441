import { Signal } from '../../common/signal';
import type { ConsoleLog } from '../console-log';
import type { RunnerListener } from './live-runner';

const PROGRESS_MILLISECONDS = 100;

/** Tells the console and the panels what a running machine is doing. */
export class Activity implements RunnerListener {
  readonly progress = new Signal();
  isWaitingForKey = false;
  private lastProgress = 0;

  constructor(private readonly consoleLog: ConsoleLog) {}

  get isLive(): boolean {
    return this.consoleLog.isListening;
  }

  log(message: string): void {
    this.consoleLog.say(message);
  }

  live(isLive: boolean): void {
    this.consoleLog.isListening = isLive;
    this.isWaitingForKey = false;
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
    this.consoleLog.announce('Waiting for a key. Press one in the Screen panel, or enter `type TEXT` here.');
    this.reportProgress();
  }

  private reportProgress(): void {
    this.lastProgress = performance.now();
    this.progress.fire();
  }
}
