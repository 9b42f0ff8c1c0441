import { type Idle, IdleWatch, type Machine } from '../../../emulator';
import type { Stop } from './boot';

/** In the guest's time, and longer than any boot menu's timeout. */
const ONE_MINUTE = 60_000;
const TEN_MINUTES = 10 * ONE_MINUTE;

export const KEY_WAIT: Stop = { reason: 'key-wait', message: 'Waiting for a key. Type some with --keys.' };
const ASLEEP: Stop = {
  reason: 'halt',
  message: 'Asleep: it has done nothing but wait on the clock for ten minutes.',
};
const PROBABLY_KEY_WAIT: Stop = {
  reason: 'key-wait',
  message: 'It has a keyboard handler, and has shown nothing new for ten minutes. Type keys with --keys.',
};

/** Decides when a run that spends its time in waits should end. */
export class WaitJudge {
  private readonly watch: IdleWatch;

  constructor(
    machine: Machine,
    private readonly wishes: { hasGoal: boolean; hasOwnLimit: boolean },
  ) {
    this.watch = new IdleWatch(machine, ONE_MINUTE);
  }

  stopFor(idle: Idle): Stop | undefined {
    const { screenUnchangedFor, memoryUnchangedFor, takesKeys, waitsForKey } = this.watch.observe(idle);
    const isBusy = memoryUnchangedFor < ONE_MINUTE;
    if (isBusy && this.wishes.hasGoal) return undefined;
    if (waitsForKey) return KEY_WAIT;
    if (memoryUnchangedFor >= TEN_MINUTES) return ASLEEP;
    if (!isBusy || idle.quietMilliseconds < TEN_MINUTES) return undefined;
    if (takesKeys && screenUnchangedFor >= TEN_MINUTES) return PROBABLY_KEY_WAIT;
    if (this.wishes.hasOwnLimit) return undefined;
    // At a few instructions a tick, the default limit is weeks of the guest's time away.
    const changing = screenUnchangedFor < ONE_MINUTE ? 'the screen' : 'memory';
    const advice = `--until, --until-text or --max-instructions runs it further${takesKeys ? ', and --keys types' : ''}`;
    return {
      reason: 'limit',
      message: `Still running after ten minutes of its own time, and still changing ${changing}. ${advice}.`,
    };
  }
}
