import { Breakpoints } from '../breakpoints/breakpoints';
import { ReversibleMachine } from '../time/reversible-machine';
import type { Hit } from './stop';

/** Log points passed in one stretch of history; more would only be dropped by the console. */
const MOST_LOGS = 1000;

/** Goes back to the last hits before now, printing log points as they are passed. Empty if there are none. */
export async function goToLastHits(
  { machine, replayer }: ReversibleMachine,
  breakpoints: Breakpoints,
  log: (message: string) => void,
): Promise<Hit[]> {
  const origin = machine.steps;
  let latest: Hit[] = [];
  let logs: Hit[] = [];
  const onHit = (hit: Hit): void => {
    if (hit.backward >= origin) return;
    if (hit.logOnly) {
      if (logs.push(hit) > 2 * MOST_LOGS) logs = logs.slice(-MOST_LOGS);
    } else if (hit.backward > (latest.at(0)?.backward ?? -1)) latest = [hit];
    else latest.push(hit);
  };
  await replayer.goToLast({
    begin: () => breakpoints.arm(onHit),
    end() {
      breakpoints.arm(undefined);
      const moment = latest.at(0)?.backward;
      const passed = logs.filter((hit) => hit.backward >= (moment ?? 0));
      for (const { stop } of passed.reverse()) log(stop.message ?? '');
      logs = [];
      return moment;
    },
  });
  return latest;
}
