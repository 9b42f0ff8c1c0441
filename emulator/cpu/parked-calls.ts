/** The calls of a thread that is not running. */
export interface Parked {
  /** The stack pointer with which it will resume, the address of its TSS, or a `userKey`. */
  key: number | string;
  level: number;
  words: Int32Array;
}

const MOST_PARKED = 128;

/** Programs in ring 3 often have their stacks at one address, so the place of the return counts too. */
export const userKey = (stackPointer: number, eip: number): string => `${stackPointer | 0} ${eip | 0}`;

/** A new list, since snapshots share the old one. The longest parked are forgotten first. */
export function withParked(list: readonly Parked[], added: Parked): readonly Parked[] {
  return [...list.filter(({ key }) => key !== added.key).slice(1 - MOST_PARKED), added];
}
