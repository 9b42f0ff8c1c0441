import { Bda } from '../bios/data-area';
import type { Machine } from '../machine';
import type { MemorySnapshot } from '../memory/memory';
import type { Idle, ScreenContents } from '../types';

/** Looks are this part of the patience apart, or up to twice as far. */
const SHORTEST_GAP = 1 / 32;
/** Its multiples spread evenly, so the looks cannot fall into step with something that blinks. */
const GOLDEN_RATIO = 1.618034;
/** The bytes around the stack pointer that differ with where in its loop a program was interrupted. */
const STACK = { below: 256, above: 32 };
const MOST_STACKS = 256;

/** Durations are in the guest's milliseconds, and none is longer than `Idle.quietMilliseconds`. */
export interface Idleness {
  screenUnchangedFor: number;
  /** The screen, and all of memory but the BIOS's tick count. */
  memoryUnchangedFor: number;
  /** It has asked for a key of late, or has a handler for the keyboard. */
  takesKeys: boolean;
  waitsForKey: boolean;
}

interface Look {
  screen: ScreenContents;
  memory: MemorySnapshot;
  /** Physical. */
  stack: number;
}

/**
 * Tells a program that only waits from one that gets on with something between its waits, such as an
 * animation. It looks at the machine now and then, and changes nothing that the guest can see.
 */
export class IdleWatch {
  private last?: Look;
  private readonly stacksSeen = new Set<string>();
  private looks = 0;
  /** All on the scale of `Idle.quietMilliseconds`. */
  private at = neverSeen();

  /** A program must have been still for `patience` milliseconds before it is said to wait for a key. */
  constructor(
    private readonly machine: Machine,
    private readonly patience: number,
  ) {}

  /** To be given every `idle` result of a run that goes forward. */
  observe({ quietMilliseconds: now, pollsKeyboard, blocksOnKey, handlesKeyboard }: Idle): Idleness {
    const { patience } = this;
    if (now < this.at.latest) this.startOver();
    const { at } = this;
    at.latest = now;
    if (pollsKeyboard) at.poll = now;
    if (now >= Math.max(at.nextLook, patience * SHORTEST_GAP)) this.look(now);
    const screenUnchangedFor = now - at.screenChange;
    const memoryUnchangedFor = now - Math.max(at.screenChange, at.memoryChange);
    const polls = now - at.poll < patience / 2;
    return {
      screenUnchangedFor,
      memoryUnchangedFor,
      takesKeys: polls || handlesKeyboard,
      waitsForKey:
        (blocksOnKey && now >= patience) ||
        (polls && screenUnchangedFor >= patience) ||
        (handlesKeyboard && memoryUnchangedFor >= patience),
    };
  }

  private startOver(): void {
    this.at = neverSeen();
    this.last = undefined;
    this.stacksSeen.clear();
  }

  private look(now: number): void {
    const { machine, last, at, patience } = this;
    const screen = machine.screen();
    const stack = machine.cpu.physicalAddress(machine.cpu.linearStack) ?? 0;
    const isNewStack = this.isNewStack(stack);
    if (last) {
      if (!isSameScreen(screen, last.screen)) at.screenChange = now;
      if (isNewStack || !this.isSameMemory(last, stack)) at.memoryChange = now;
    } else if (now > 2 * patience * SHORTEST_GAP) {
      // It has been busy until now, unwatched.
      at.screenChange = now;
    }
    this.last = { screen, stack, memory: machine.memory.save() };
    const gap = patience * SHORTEST_GAP * (1 + ((++this.looks * GOLDEN_RATIO) % 1));
    // There is a look just before the patience runs out.
    const deadlines = [at.screenChange, at.memoryChange].map((change) => change + patience);
    at.nextLook = Math.min(now + gap, ...deadlines.filter((deadline) => deadline > now));
  }

  /** A loop that only waits has few different stacks. One with a counter there has ever new ones. */
  private isNewStack(stack: number): boolean {
    const { stacksSeen } = this;
    const contents = this.machine.memory.peekBytes(stack - STACK.below, STACK.below + STACK.above).join();
    if (stacksSeen.has(contents)) return false;
    if (stacksSeen.size >= MOST_STACKS) stacksSeen.clear();
    stacksSeen.add(contents);
    return true;
  }

  private isSameMemory(last: Look, stack: number): boolean {
    const isNear = (address: number, pointer: number) =>
      address >= pointer - STACK.below && address < pointer + STACK.above;
    return this.machine.memory.matches(
      last.memory,
      (address) =>
        address === Bda.ticks ||
        address === Bda.midnight ||
        isNear(address, stack) ||
        isNear(address, last.stack),
    );
  }
}

const neverSeen = () => ({ latest: 0, nextLook: 0, poll: -Infinity, screenChange: 0, memoryChange: 0 });

function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return index === a.length && index === b.length;
}

function isSameScreen(a: ScreenContents, b: ScreenContents): boolean {
  if (a.kind === 'text' && b.kind === 'text') {
    const isSameCursor = a.cursor?.row === b.cursor?.row && a.cursor?.column === b.cursor?.column;
    return isSameCursor && isSameBytes(a.cells, b.cells) && isSameBytes(a.palette, b.palette);
  }
  if (a.kind === 'graphics' && b.kind === 'graphics') {
    return isSameBytes(a.pixels, b.pixels) && isSameBytes(a.palette, b.palette);
  }
  return a.kind === b.kind;
}
