import { createMachine, type Launch } from '../../adapter/launch';
import type { TourStop } from './tour-stops';

/** Far more than the example's whole boot. */
const MOST_STEPS = 200_000;

/** The step at which a boot of `launch` reaches the stop, found on a machine of its own. */
export function momentOf(stop: TourStop, launch: Launch): number {
  const [{ debugInfo, name }] = launch.images;
  const label = debugInfo?.symbols.find((symbol) => symbol.name === stop.label)?.offset ?? Infinity;
  const entry = debugInfo?.lines.find(
    ({ offset, keyword }) => offset >= label && (stop.operation?.test(keyword) ?? true),
  );
  if (!debugInfo || !entry) throw new Error(`The tour stops at ${stop.label}, which ${name} no longer has.`);
  const address = (stop.copyAt ?? debugInfo.segments[0].address) + entry.offset;

  const machine = createMachine(launch);
  try {
    let entered = false;
    machine.on('program-entry', () => (entered = true));
    while (!entered || machine.cpu.linearPc !== address) {
      if (machine.steps >= MOST_STEPS || !['limit', 'idle'].includes(machine.run(1).kind)) {
        throw new Error(`With this source and disk, ${name} does not get as far as "${stop.title}".`);
      }
    }
    return machine.steps + (stop.thenSteps ?? 0);
  } finally {
    machine.release();
  }
}
