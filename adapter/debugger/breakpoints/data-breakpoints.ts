import type { Machine, MemoryAccess, Unsubscribe } from '../../../emulator';
import { littleEndian } from '../../common/bytes';
import { hex, hexBytes } from '../../common/format';
import { UserError } from '../../common/user-error';
import { isPaging, type PhysicalRange, physicalRanges } from '../../x86/linear-memory';
import type { Lifetime } from '../c/values/place';
import { changeWithin, differ, formatWatched } from '../c/watched';
import type { Trigger } from './trigger';
import type { Target } from './types';

type DataTarget = Extract<Target, { kind: 'data' }>;

const MOST_SHOWN_BYTES = 8;

export function watchData(machine: Machine, target: DataTarget, trigger: Trigger): Unsubscribe {
  const { memory } = machine;
  // With A20 off the range would fold onto low memory, and stay there after the gate opens.
  const ranges = isPaging(machine) ? physicalRanges(machine, target.address, target.length) : [target];
  if (ranges.length === 0 || ranges[0].address >= memory.size) {
    throw new UserError(`There is no memory at ${hex(target.address)}.`);
  }
  const watches = ranges.map((range) =>
    memory.watch({
      address: range.address,
      length: Math.min(range.length, memory.size - range.address),
      read: target.access !== 'write',
      write: target.access !== 'read',
      onAccess(access) {
        const { number, call, name = hex(target.address) } = target;
        if (call && hasReturned(machine, call)) return;
        const change = number && changeWithin(machine, ranges, range, access, true);
        if (change && number.bits && access.write && !differ(change.before, change.after, number.bits))
          return;
        if (!trigger.applies()) return;
        const message = change
          ? describe(access, name, formatWatched(change.before, number), formatWatched(change.after, number))
          : describeAccess(access, range, target.name);
        trigger.fire({ reason: 'data breakpoint', message }, machine.steps + 1, machine.steps);
      },
    }),
  );
  return () => watches.forEach((unwatch) => unwatch());
}

/** While another thread runs, the call is not on the stack, and yet its variables may be written. */
function hasReturned({ cpu }: Machine, { entered, thread }: Lifetime): boolean {
  return cpu.thread === thread && !cpu.callStack().some((call) => call.entered === entered);
}

function describeAccess(access: MemoryAccess, range: PhysicalRange, name?: string): string {
  const start = Math.max(access.address, range.address);
  const length = Math.min(access.address + access.length, range.address + range.length) - start;
  const show = (bytes: Uint8Array): string => {
    const part = bytes.subarray(start - access.address).subarray(0, length);
    if (length <= 4) return hex(littleEndian(part), length * 2);
    return hexBytes(part.subarray(0, MOST_SHOWN_BYTES)) + (length > MOST_SHOWN_BYTES ? ' …' : '');
  };
  const place = name ? `${hex(start)} (${name})` : hex(start);
  return describe(access, place, show(access.before), show(access.after));
}

function describe({ write }: MemoryAccess, place: string, before: string, after: string): string {
  return write
    ? `Write to ${place}: old value ${before}, new value ${after}.`
    : `Read of ${place}: value ${after}.`;
}
