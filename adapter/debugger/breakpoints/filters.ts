import { describeBiosRequest, type Machine, type Unsubscribe } from '../../../emulator';
import { hex, hexDigits } from '../../common/format';
import type { FirstEntries } from '../../sourcemap/first-entries';
import { isInBios } from '../../x86/linear-memory';
import type { Stop } from '../control/stop';
import type { Reader } from '../expressions/operators';
import type { Trigger } from './trigger';
import type { Filter } from './types';

/** Builds the filter's trigger, given the names that its condition may use. */
type MakeTrigger = (locals: Record<string, Reader>, subject?: string) => Trigger;

/** Starts to watch for one kind of event. Those that an instruction causes stop on it, before it runs. */
export function watchFilter(
  filter: Filter,
  machine: Machine,
  firstEntries: FirstEntries,
  makeTrigger: MakeTrigger,
): Unsubscribe {
  const fire = (trigger: Trigger, describe: () => string, ahead = 0, reason: Stop['reason'] = 'event') => {
    if (!trigger.applies()) return;
    trigger.fire({ reason, message: describe() }, machine.steps + ahead, machine.steps + ahead);
  };
  const isGuest = (): boolean => !isInBios(machine, machine.cpu.instructionAddress);
  const seen = { vector: 0, port: 0, value: 0, write: 0 };
  const locals = (...names: (keyof typeof seen)[]) =>
    Object.fromEntries(names.map((name) => [name, () => seen[name]]));

  switch (filter) {
    case 'faults': {
      const trigger = makeTrigger(locals('vector'), 'vector');
      return machine.on('fault', ({ fault }) => {
        seen.vector = fault.vector;
        fire(trigger, () => fault.message, 0, 'fault');
      });
    }
    case 'interrupts': {
      const trigger = makeTrigger(locals('vector'), 'vector');
      return machine.on('software-interrupt', ({ vector }) => {
        seen.vector = vector;
        if (isGuest()) fire(trigger, () => `About to call ${describeInterrupt(vector, machine)}.`);
      });
    }
    case 'ports': {
      const trigger = makeTrigger(locals('port', 'value', 'write'), 'port');
      return machine.on('port', ({ port, value, size, write }) => {
        Object.assign(seen, { port, value, write: Number(write) });
        const verb = write ? `write ${hex(value, size * 2)} to` : `read ${hex(value, size * 2)} from`;
        if (isGuest()) fire(trigger, () => `About to ${verb} port ${hex(port)}.`);
      });
    }
    case 'mode-switch': {
      const trigger = makeTrigger({});
      return machine.on('mode-switch', ({ from, to }) =>
        fire(trigger, () => `Switched from ${from} mode to ${to} mode.`, 1),
      );
    }
    case 'new-code': {
      const trigger = makeTrigger({});
      return firstEntries.entered.on(({ address, transfer }) => {
        const how = transfer.kind === 'load' ? 'loaded' : 'copied';
        fire(trigger, () => `Entered newly ${how} code at ${hex(address)} (${transfer.label}).`);
      });
    }
  }
}

export function describeInterrupt(vector: number, machine: Machine): string {
  const request = machine.cpu.mode === 'protected' ? undefined : describeBiosRequest(vector, machine);
  return request ?? `int ${hexDigits(vector, 2)}h`;
}

/** As a filter's condition, `0x13` or `0x10, 0x13` means those vectors or ports. */
export function expandShorthand(condition: string | undefined, subject?: string): string | undefined {
  const items = condition?.split(',').map((item) => item.trim().replace(/^(\d[\da-f]*)h$/i, '0x$1'));
  if (!subject || !items?.every((item) => /^(0x[\da-f]+|\d+)$/i.test(item))) return condition;
  return items.map((item) => `${subject} == ${item}`).join(' || ');
}
