import { plural, withCommas } from '../common/format';
import type { DebugRun } from '../debugger';
import { Client, type Handlers } from './client';

const PROGRESS_ID = 'history';
const REPORT_MILLISECONDS = 500;

/** Tells the client of a search through the past that takes long, and lets the client cancel it. */
export class HistoryProgress {
  private timer?: ReturnType<typeof setInterval>;
  private isShown = false;

  readonly handlers: Handlers = {
    cancel: (args) => {
      if (args.optionalString('progressId') === PROGRESS_ID) this.client.currentRun?.pause();
    },
  };

  constructor(private readonly client: Client) {}

  follow(run: DebugRun): void {
    run.on('continued', () => {
      if (!this.client.takesProgress) return;
      this.end();
      const origin = run.machine.steps;
      this.timer = setInterval(() => this.report(run, origin), REPORT_MILLISECONDS);
    });
    run.on('stopped', () => this.end());
  }

  private report({ isReplaying, machine }: DebugRun, origin: number): void {
    if (!isReplaying) return;
    const distance = origin - machine.steps;
    const message =
      distance > 0
        ? `${plural(distance, 'instruction')} back`
        : `at instruction ${withCommas(machine.steps)}`;
    const progress = { progressId: PROGRESS_ID, message };
    if (this.isShown) this.client.sendEvent('progressUpdate', progress);
    else
      this.client.sendEvent('progressStart', { ...progress, title: 'Replaying the boot', cancellable: true });
    this.isShown = true;
  }

  private end(): void {
    clearInterval(this.timer);
    if (this.isShown) this.client.sendEvent('progressEnd', { progressId: PROGRESS_ID });
    this.isShown = false;
  }
}
