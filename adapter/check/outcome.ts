import { type Idle, IdleWatch, type Machine, type RunResult } from '../../emulator';
import { toBinaryString } from '../common/bytes';
import type { Verdict } from './observe/watched-run';

export interface Ending {
  /** `busy`: it goes on changing the screen or memory between waits on the clock. */
  kind: Exclude<RunResult['kind'], 'requested' | 'idle'> | Verdict['kind'] | 'busy';
  message: string;
  /** For a fault: the processor raised it, as opposed to an instruction that the emulator lacks. */
  isException?: boolean;
  /** For a limit: the work was spent before the instructions were. */
  isCutShort?: boolean;
}

export interface Outcome extends Ending {
  /** The last instruction outside the BIOS. */
  address?: number;
  /** Rows of text, without the blank ones at the end. */
  screen: string[];
  /** All that a user could see. */
  output: string;
  /** What the run cost, by its `WorkMeter`. */
  work: number;
}

/** In the guest's time, and longer than any boot menu's time-out. */
const PATIENCE_MILLISECONDS = 60_000;

export const watchIdling = (machine: Machine) => new IdleWatch(machine, PATIENCE_MILLISECONDS / 2);

function idleEnding(idle: Idle, watch: IdleWatch): Ending | undefined {
  const { waitsForKey, takesKeys, memoryUnchangedFor } = watch.observe(idle);
  if (idle.quietMilliseconds < PATIENCE_MILLISECONDS) return undefined;
  if (waitsForKey) return endingOf({ kind: 'key-wait' }, watch);
  if (!takesKeys && memoryUnchangedFor >= PATIENCE_MILLISECONDS / 2)
    return { kind: 'halt', message: 'Sleeps' };
  return { kind: 'busy', message: 'Still runs after a minute of its own time' };
}

export function endingOf(result: RunResult, watch: IdleWatch): Ending | undefined {
  switch (result.kind) {
    case 'limit':
    case 'requested':
      return undefined;
    case 'idle':
      return idleEnding(result, watch);
    case 'key-wait':
      return { kind: 'key-wait', message: 'Waits for a key' };
    case 'halt':
      return { kind: 'halt', message: 'Halts' };
    case 'loop':
      return { kind: 'loop', message: 'Ends in a loop' };
    case 'reboot':
      return { kind: 'reboot', message: 'Reboots' };
    case 'no-boot':
      return result;
    case 'fault':
      return { kind: 'fault', message: result.message, isException: result.chain.length > 0 };
  }
}

export function outcomeOf(machine: Machine, ending: Ending, work: number, address?: number): Outcome {
  const rows = machine.screenText();
  const screen = rows.slice(0, rows.findLastIndex(Boolean) + 1);
  const contents = machine.screen();
  const picture = contents.kind === 'graphics' ? toBinaryString(contents.pixels) : '';
  const output = [screen.join('\n'), machine.serialText, machine.debugPortText, picture].join('\f');
  return { ...ending, address, screen, output, work };
}

export function isSameOutcome(a: Outcome, b: Outcome): boolean {
  // A wait, or a run that is cut short, may end at any instruction of its loop.
  const endsInPlace = a.kind === 'loop' || a.kind === 'halt' || a.kind === 'fault';
  return a.kind === b.kind && a.output === b.output && (!endsInPlace || a.address === b.address);
}

/** A run that was stopped on its way may only have come less far than the other. */
export function surelyEndsOtherwise(a: Outcome, b: Outcome): boolean {
  if (isSameOutcome(a, b) || (a.kind === 'limit' && b.kind === 'limit')) return false;
  return !mayHaveCaughtUp(a, b) && !mayHaveCaughtUp(b, a);
}

/** The same program costs more on some profiles, as where it must read a sector at a time. */
const mayHaveCaughtUp = (stopped: Outcome, other: Outcome): boolean =>
  stopped.isCutShort === true && stopped.work < 4 * other.work;

/** Such as `Halts; the screen ends with "ok".` */
export function describeOutcome({ message, screen }: Outcome): string {
  const lastRow = screen.at(-1)?.trim();
  return `${message.replace(/\.$/, '')}${lastRow ? `; the screen ends with "${lastRow}"` : ''}.`;
}
