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
  Target,
  Count = 10,
}

const CAPACITY = 1024;
const NO_FRAME = -1;

/** Where a call or an interrupt came from. */
export type Caller = Pick<Segment, 'selector' | 'base' | 'big'>;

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
    words[at + Field.Origin] = from.selector | (from.big ? 1 << 16 : 0) | (kind << 17) | (vector << 20);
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

  /** The same, unless it would call `onShallow`: then it does nothing and gives false. */
  releaseQuietly(address: number): boolean {
    const { words } = this;
    for (
      let at = this.top;
      this.stopBelowDepth > 0 && words[at + Field.Level] === this.level;
      at -= Field.Count
    ) {
      if (address >>> 0 < words[at + Field.StackAddress] >>> 0) break;
      if (words[at - Field.Count + Field.Depth] < this.stopBelowDepth) return false;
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

  clear(): void {
    this.top = 0;
    this.framesEnded();
  }

  records(): CallRecord[] {
    const records: CallRecord[] = [];
    for (let at: number = Field.Count; at <= this.top; at += Field.Count) {
      const frame = this.words.subarray(at);
      const origin = frame[Field.Origin];
      const kind = KINDS[(origin >> 17) & 7];
      records.push({
        kind,
        cs: origin & 0xffff,
        eip: frame[Field.Eip] >>> 0,
        address: (frame[Field.CsBase] + frame[Field.Eip]) >>> 0,
        bits: origin & (1 << 16) ? 32 : 16,
        target: frame[Field.Target] >>> 0,
        stackAddress: frame[Field.StackAddress] >>> 0,
        entered: this.doubles[(at + Field.Entered) >> 1],
        ...(kind === 'near' || kind === 'far' ? {} : { vector: origin >> 20 }),
      });
    }
    return records;
  }

  save(): Int32Array {
    return this.words.slice(0, this.top + Field.Count);
  }

  restore(saved: Int32Array, level: number): void {
    this.words.set(saved);
    this.top = saved.length - Field.Count;
    this.setLevel(level);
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
