import { CYCLES_PER_SECOND } from './time';

/** Before the divider it counts a thousand million times a second, as in QEMU. */
const CYCLES_PER_COUNT = CYCLES_PER_SECOND / 1e9;

export interface ApicTimer {
  initialCount: number;
  /** As written to its register. */
  divider: number;
  startedAt: number;
}

/** Bits 0, 1 and 3 hold a power of two, less one. */
const divisorOf = ({ divider }: ApicTimer): number => 2 ** ((((divider & 3) | ((divider >> 1) & 4)) + 1) & 7);

/** In cycles. */
export const periodOf = (timer: ApicTimer): number =>
  (timer.initialCount + 1) * divisorOf(timer) * CYCLES_PER_COUNT;

export function currentCount(timer: ApicTimer, isPeriodic: boolean, now: number): number {
  const { initialCount, startedAt } = timer;
  const counted = Math.floor((now - startedAt) / (divisorOf(timer) * CYCLES_PER_COUNT));
  return Math.max(0, initialCount - (isPeriodic ? counted % (initialCount + 1) : counted));
}

/** The first time after `now` at which it runs out. */
export function nextExpiry(timer: ApicTimer, isPeriodic: boolean, now: number): number {
  const period = periodOf(timer);
  const rounds = Math.floor((now - timer.startedAt) / period);
  if (timer.initialCount === 0 || (rounds > 0 && !isPeriodic)) return Infinity;
  return Math.max(now + 1, Math.ceil(timer.startedAt + (rounds + 1) * period));
}
