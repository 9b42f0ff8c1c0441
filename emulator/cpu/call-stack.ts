import { type Parked, userKey, withParked } from './parked-calls';
import type { Segment } from './segment';
import type { CallRecord } from './types';

const KINDS = ['near', 'far', 'software-interrupt', 'hardware-interrupt', 'exception'] as const;

/** Indexes `KINDS`. */
export enum CallKind {
  Near,
  Far,
  SoftwareInterrupt,
  HardwareInterrupt,
  Exception,
}

/** The words of one frame. */
enum Field {
  /** Two words: a double. */
  Entered,
  StackAddress = 2,
  Level,
  Depth,
  /** CS's selector, then its size bit, the kind and the vector. */
  Origin,
  Eip,
  CsBase,
  /** In a stack's base: the address at which the stack before it was left. */
  Target,
  Count = 10,
}

/** The floor has no call to describe, so it keeps in the same words how ring 3 was last left. */
enum FloorField {
  HasLeftUser = Field.Target,
  UserStackPointer = Field.CsBase,
  UserEip = Field.Eip,
}

/** As a frame's kind: no call, but the place at which a newly loaded stack began. */
const STACK_BASE = 7;

const USER_LEVEL = 3;
const BIG = 1 << 16;
const CAPACITY = 1024;
const NO_FRAME = -1;

/** Where a call or an interrupt came from. */
export type Caller = Pick<Segment, 'selector' | 'base' | 'big'>;

const NO_CALLER: Caller = { selector: 0, base: 0, big: false };

export interface SavedCalls {
  words: Int32Array;
  parked: readonly Parked[];
}

/** A stack pointer that is loaded this little below what is in use is making room, on the same stack. */
const NEARBY = 256;

/**
 * The calls that have not returned. A frame ends when the stack pointer rises past its return address,
 * by whatever means. Each privilege level has a stack of its own, so addresses compare only within a level.
 */
export class CallStack {
  private readonly words = new Int32Array((CAPACITY + 1) * Field.Count);
  private readonly doubles = new Float64Array(this.words.buffer);
  /** Where the innermost frame starts. Frame 0 is a floor that no level owns. */
  private top = 0;
  private level = 0;
  private parked: readonly Parked[] = [];
  /** The innermost frame's stack address, if it is of the current level. */
  guard = NO_FRAME;

  stopBelowDepth = 0;

  /** `onShallow` is called when frames end and leave fewer than `stopBelowDepth`. */
  constructor(private readonly onShallow: () => void) {
    this.words[Field.Level] = 4;
  }

  get depth(): number {
    return this.words[this.top + Field.Depth];
  }

  /** A thread is known by the moment at which it began. */
  get thread(): number {
    return this.doubles[Field.Entered >> 1];
  }

  /** When the stack in use was loaded, if it is a new one that holds no calls yet. */
  get newStackSince(): number | undefined {
    return this.isBase(this.top) ? this.doubles[(this.top + Field.Entered) >> 1] : undefined;
  }

  /** The EIP of the innermost call. */
  get callerEip(): number | undefined {
    return this.depth > 0 && !this.isBase(this.top) ? this.words[this.top + Field.Eip] : undefined;
  }

  /** There are calls, and all were made in an outer ring: the kernel has dropped its own frames. */
  get areAllOuter(): boolean {
    return this.top > 0 && this.guard === NO_FRAME;
  }

  get has32BitCaller(): boolean {
    for (let at = this.top; at > 0; at -= Field.Count) if (this.words[at + Field.Origin] & BIG) return true;
    return false;
  }

  /** With which ring 3 was last left, by this thread. */
  get userStackPointer(): number | undefined {
    return this.words[FloorField.HasLeftUser] ? this.words[FloorField.UserStackPointer] : undefined;
  }

  leaveUser(stackPointer: number, returnEip: number): void {
    this.words[FloorField.HasLeftUser] = 1;
    this.words[FloorField.UserStackPointer] = stackPointer;
    this.words[FloorField.UserEip] = returnEip;
  }

  enter(
    kind: CallKind,
    from: Caller,
    eip: number,
    target: number,
    stackAddress: number,
    vector: number,
    entered: number,
  ): void {
    this.release(stackAddress);
    if (this.top === CAPACITY * Field.Count) this.forgetMiddle();
    const { words } = this;
    const at = this.top + Field.Count;
    this.doubles[(at + Field.Entered) >> 1] = entered;
    words[at + Field.Target] = target;
    words[at + Field.CsBase] = from.base;
    words[at + Field.Eip] = eip;
    words[at + Field.Origin] = from.selector | (from.big ? BIG : 0) | (kind << 17) | (vector << 20);
    words[at + Field.Depth] = words[this.top + Field.Depth] + 1;
    words[at + Field.Level] = this.level;
    words[at + Field.StackAddress] = stackAddress;
    this.top = at;
    this.guard = stackAddress;
  }

  /** The stack has been given up as far as this linear address. */
  release(address: number): void {
    while (address >>> 0 >= this.guard >>> 0 && this.guard !== NO_FRAME) {
      this.top -= Field.Count;
      this.framesEnded();
    }
  }

  /** The same, by a pop. Gives true if that took what this thread never pushed: another thread's registers. */
  pop(address: number): boolean {
    let hasPassedBase = false;
    while (address >>> 0 >= this.guard >>> 0 && this.guard !== NO_FRAME) {
      hasPassedBase ||= this.isBase(this.top);
      this.top -= Field.Count;
      this.framesEnded();
    }
    return hasPassedBase;
  }

  /** As `release`, unless it would call `onShallow` or pass a stack's base: then it only gives false. */
  releaseQuietly(address: number): boolean {
    const { words } = this;
    for (let at = this.top; words[at + Field.Level] === this.level; at -= Field.Count) {
      if (address >>> 0 < words[at + Field.StackAddress] >>> 0) break;
      if (words[at - Field.Count + Field.Depth] < this.stopBelowDepth || this.isBase(at)) return false;
    }
    this.release(address);
    return true;
  }

  /** Moving outwards ends the frames of the inner levels. */
  setLevel(level: number): void {
    this.level = level;
    while (this.words[this.top + Field.Level] < level) this.top -= Field.Count;
    this.framesEnded();
  }

  /** How many stacks back this address lies: 0 on the one in use, whose top is at `top`. -1 if on none. */
  stacksBackTo(address: number, top: number): number {
    const { words } = this;
    let [low, high] = [top >>> 0, top >>> 0];
    let count = 0;
    const holds = (): boolean => low - NEARBY <= address >>> 0 && address >>> 0 <= high;
    for (let at = this.top; words[at + Field.Level] === this.level; at -= Field.Count) {
      high = words[at + Field.StackAddress] >>> 0;
      low = Math.min(low, high);
      if (holds()) return count;
      if (!this.isBase(at)) continue;
      low = high = words[at + Field.Target] >>> 0;
      count++;
    }
    return holds() ? count : -1;
  }

  /** Notes that a stack begins at `address`, and that the one before was left at `left`. */
  beginStack(address: number, left: number, moment: number): void {
    const { depth, words } = this;
    if (this.isBase(this.top) && this.guard !== NO_FRAME) {
      // One that holds no calls is not worth keeping: a loop may load the stack pointer without end.
      left = words[this.top + Field.Target];
      this.top -= Field.Count;
      this.framesEnded();
    }
    this.enter(STACK_BASE as CallKind, NO_CALLER, 0, left, address, 0, moment);
    words[this.top + Field.Depth] = depth;
  }

  /** Keeps the calls for `resume`. */
  park(key: number): void {
    this.parked = withParked(this.parked, { key, level: this.level, words: this.copy() });
  }

  /** Gives false if no calls were parked with this key. */
  resume(key: Parked['key']): boolean {
    const found = this.parked.find((each) => each.key === key && each.level === this.level);
    if (!found) return false;
    this.parked = this.parked.filter((each) => each !== found);
    this.parkUser();
    this.restore({ words: found.words, parked: this.parked }, this.level);
    return true;
  }

  /** Starts a thread with no calls. */
  beginThread(moment: number): void {
    this.parkUser();
    this.top = 0;
    this.words[FloorField.HasLeftUser] = 0;
    this.doubles[Field.Entered >> 1] = moment;
    this.framesEnded();
  }

  clear(): void {
    this.beginThread(0);
    this.parked = [];
  }

  records(): CallRecord[] {
    const records: CallRecord[] = [];
    for (let at: number = Field.Count; at <= this.top; at += Field.Count) {
      if (this.isBase(at)) continue;
      const frame = this.words.subarray(at);
      const origin = frame[Field.Origin];
      const kind = KINDS[(origin >> 17) & 7];
      records.push({
        kind,
        cs: origin & 0xffff,
        eip: frame[Field.Eip] >>> 0,
        address: (frame[Field.CsBase] + frame[Field.Eip]) >>> 0,
        bits: origin & BIG ? 32 : 16,
        target: frame[Field.Target] >>> 0,
        stackAddress: frame[Field.StackAddress] >>> 0,
        entered: this.doubles[(at + Field.Entered) >> 1],
        ...(kind === 'near' || kind === 'far' ? {} : { vector: origin >> 20 }),
      });
    }
    return records;
  }

  save(): SavedCalls {
    return { words: this.copy(), parked: this.parked };
  }

  restore({ words, parked }: SavedCalls, level: number): void {
    this.words.set(words);
    this.top = words.length - Field.Count;
    this.parked = parked;
    this.setLevel(level);
  }

  /** A kernel may throw its own stack away, and still go back to the program. */
  private parkUser(): void {
    const { words, userStackPointer } = this;
    if (userStackPointer === undefined) return;
    let end: number = Field.Count;
    while (end <= this.top && words[end + Field.Level] === USER_LEVEL) end += Field.Count;
    const key = userKey(userStackPointer, words[FloorField.UserEip]);
    this.parked = withParked(this.parked, { key, level: USER_LEVEL, words: words.slice(0, end) });
  }

  private copy(): Int32Array {
    return this.words.slice(0, this.top + Field.Count);
  }

  private isBase(at: number): boolean {
    return ((this.words[at + Field.Origin] >> 17) & 7) === STACK_BASE;
  }

  private framesEnded(): void {
    const { words, top } = this;
    this.guard = words[top + Field.Level] === this.level ? words[top + Field.StackAddress] : NO_FRAME;
    if (words[top + Field.Depth] < this.stopBelowDepth) this.onShallow();
  }

  /** In runaway recursion, the outermost and the innermost frames are the ones worth keeping. */
  private forgetMiddle(): void {
    const quarter = (CAPACITY / 4) * Field.Count;
    this.words.copyWithin(2 * quarter, 3 * quarter);
    this.top -= quarter;
  }
}
