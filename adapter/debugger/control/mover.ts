import { errorMessage } from '../../common/format';
import { Signal } from '../../common/signal';
import { UserError } from '../../common/user-error';
import type { Breakpoints } from '../breakpoints/breakpoints';
import type { ConsoleLog } from '../console-log';
import { Paused } from '../time/traveller';
import type { Engine } from './engine';
import type { Stop } from './stop';

/** Holds the one move that can be under way: begins it, lets Pause end it, and tells how it stopped. */
export class Mover {
  readonly continued = new Signal();
  readonly stopped = new Signal<Stop>();
  lastStop?: Stop;
  private move?: Promise<Stop>;

  constructor(
    private readonly engine: Engine,
    private readonly breakpoints: Breakpoints,
    private readonly log: ConsoleLog,
  ) {}

  get isMoving(): boolean {
    return this.move !== undefined;
  }

  /** Throws at once if the machine is already moving. `work` starts after the caller's turn. */
  begin(work: () => Promise<Stop>): Promise<Stop> {
    if (this.move) throw new UserError('The machine is running. Pause it first.');
    this.engine.pacer.begin();
    this.move = Promise.resolve().then(() => this.carryOut(work));
    return this.move;
  }

  /** Pauses, and resolves when the machine stands still. */
  async halt(): Promise<void> {
    while (this.move) {
      this.engine.pacer.pause();
      await this.move;
    }
  }

  private async carryOut(work: () => Promise<Stop>): Promise<Stop> {
    this.continued.fire();
    let stop: Stop;
    try {
      await this.recountHits();
      stop = await work();
    } catch (error) {
      stop = {
        reason: 'pause',
        message: error instanceof Paused ? undefined : `Bootscope failed: ${errorMessage(error)}`,
      };
    }
    this.log.finish();
    if (stop.message) this.log.announce(stop.message);
    this.move = undefined;
    this.lastStop = stop;
    this.stopped.fire(stop);
    return stop;
  }

  private async recountHits(): Promise<void> {
    const { hitCounts } = this.breakpoints;
    if (!hitCounts.isStale) return;
    const { machine, history, traveller } = this.engine;
    const now = machine.steps;
    hitCounts.isStale = false;
    history.startOver();
    await traveller.seek(now);
  }
}
