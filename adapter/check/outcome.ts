import type { Machine, RunResult } from '../../emulator';
import { toBinaryString } from '../common/bytes';
import type { Verdict } from './observe/watched-run';

export interface Ending {
  kind: Exclude<RunResult['kind'], 'requested' | 'idle'> | Verdict['kind'];
  message: string;
  /** For a fault: the processor raised it, as opposed to an instruction that the emulator lacks. */
  isException?: boolean;
}

export interface Outcome extends Ending {
  /** The last instruction outside the BIOS. */
  address?: number;
  /** Rows of text, without the blank ones at the end. */
  screen: string[];
  /** All that a user could see. */
  output: string;
}

/** In the guest's time, and longer than any boot menu's time-out. */
const PATIENCE_MILLISECONDS = 60_000;

export function endingOf(result: RunResult): Ending | undefined {
  switch (result.kind) {
    case 'limit':
    case 'requested':
      return undefined;
    case 'idle':
      if (result.quietMilliseconds < PATIENCE_MILLISECONDS) return undefined;
      return result.pollsKeyboard ? endingOf({ kind: 'key-wait' }) : { kind: 'halt', message: 'Sleeps' };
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

export function outcomeOf(machine: Machine, ending: Ending, address?: number): Outcome {
  const rows = machine.screenText();
  const screen = rows.slice(0, rows.findLastIndex(Boolean) + 1);
  const contents = machine.screen();
  const picture = contents.kind === 'graphics' ? toBinaryString(contents.pixels) : '';
  const output = [screen.join('\n'), machine.serialText, machine.debugPortText, picture].join('\f');
  return { ...ending, address, screen, output };
}

export function isSameOutcome(a: Outcome, b: Outcome): boolean {
  // A wait, or a run that is cut short, may end at any instruction of its loop.
  const endsInPlace = a.kind === 'loop' || a.kind === 'halt' || a.kind === 'fault';
  return a.kind === b.kind && a.output === b.output && (!endsInPlace || a.address === b.address);
}

/** Two runs that were cut short may only have come unequally far. */
export function surelyEndsOtherwise(a: Outcome, b: Outcome): boolean {
  return !isSameOutcome(a, b) && !(a.kind === 'limit' && b.kind === 'limit');
}

/** Such as `Halts; the screen ends with "ok".` */
export function describeOutcome({ message, screen }: Outcome): string {
  const lastRow = screen.at(-1)?.trim();
  return `${message.replace(/\.$/, '')}${lastRow ? `; the screen ends with "${lastRow}"` : ''}.`;
}
