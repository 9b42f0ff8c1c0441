import type { Key, KeyMove, Machine, RegisterName } from '../../../emulator';

/** What comes from outside the machine. Everything else follows from these and the launch. */
export type Input =
  | { kind: 'key'; key: Key }
  | { kind: 'key-move'; move: KeyMove }
  | { kind: 'register'; name: RegisterName; value: number }
  | { kind: 'memory'; address: number; bytes: Uint8Array };

export interface LoggedInput {
  steps: number;
  input: Input;
}

export function applyInput(machine: Machine, input: Input): void {
  if (input.kind === 'key') machine.pressKey(input.key);
  else if (input.kind === 'key-move') machine.moveKey(input.move);
  else if (input.kind === 'register') machine.cpu.set(input.name, input.value);
  else machine.memory.poke(input.address, input.bytes);
}

/**
 * What an input in the past comes to. The keys that were down at that moment were let go in the future that
 * it discards, so they are let go now.
 */
export function withLostReleases(machine: Machine, input: Input): Input[] {
  // The user is still holding keys, and their releases will come.
  if (input.kind === 'key-move' && !input.move.down) return [input];
  const releases = machine.heldKeys.map((scanCode): Input => ({
    kind: 'key-move',
    move: { scanCode, down: false },
  }));
  // An edit comes first because it may be refused, and a key last because Shift would change it.
  return input.kind === 'key' || input.kind === 'key-move' ? [...releases, input] : [input, ...releases];
}
