import { hex } from '../../wording';
import { raise, Vector } from '../faults';
import { Access, isCode, isData, isReadable, isWritable, privilegeOf, type Segment } from '../segment';
import type { CpuState } from '../state';

/** The low five bits of the access byte. Gates and TSSs add `Wide` for their 32-bit forms. */
export const SystemType = {
  Tss: 1,
  Ldt: 2,
  BusyTss: 3,
  CallGate: 4,
  TaskGate: 5,
  InterruptGate: 6,
} as const;

export const WIDE = 8;
export const BUSY = 2;
export const LOCAL_TABLE = 4;

const SYSTEM_NAMES = [
  'an empty or reserved descriptor',
  'a TSS',
  'an LDT',
  'a busy TSS',
  'a call gate',
  'a task gate',
  'an interrupt gate',
  'a trap gate',
];

export const isNull = (selector: number): boolean => (selector & 0xfffc) === 0;
export const rplOf = (selector: number): number => selector & 3;

export class Descriptor {
  readonly access: number;

  constructor(
    readonly selector: number,
    /** Linear. */
    readonly address: number,
    readonly low: number,
    readonly high: number,
  ) {
    this.access = (high >> 8) & 0xff;
  }

  get dpl(): number {
    return privilegeOf(this.access);
  }

  get present(): boolean {
    return (this.access & Access.Present) !== 0;
  }

  get base(): number {
    return (this.low >>> 16) | ((this.high & 0xff) << 16) | (this.high & 0xff000000);
  }

  get limit(): number {
    const limit = (this.low & 0xffff) | (this.high & 0xf0000);
    return this.high & 0x800000 ? limit * 0x1000 + 0xfff : limit;
  }

  /** A `SystemType` whatever its width; 0 for code, data and reserved types. */
  get systemType(): number {
    const type = this.access & 7;
    const hasWideForm = type !== SystemType.Ldt && type !== SystemType.TaskGate;
    return this.access & Access.CodeOrData || (this.access & WIDE && !hasWideForm) ? 0 : type;
  }

  /** The size of what a gate pushes. */
  get gateSize(): number {
    return this.access & WIDE ? 4 : 2;
  }

  get gateSelector(): number {
    return this.low >>> 16;
  }

  get gateOffset(): number {
    return (this.low & 0xffff) | (this.access & WIDE ? this.high & 0xffff0000 : 0);
  }

  /** Such as `a read-only data segment`. */
  get description(): string {
    const { access } = this;
    if (isCode(access)) return isReadable(access) ? 'a code segment' : 'an execute-only code segment';
    if (isData(access)) return isWritable(access) ? 'a data segment' : 'a read-only data segment';
    return SYSTEM_NAMES[this.systemType];
  }

  /** Raises a fault about this descriptor; `complaint` follows `selector 0x28`. */
  reject(vector: number, complaint: string): never {
    raise(vector, `selector ${hex(this.selector)} ${complaint}`, this.selector & 0xfffc);
  }

  rejectType(vector: number, wanted: string): never {
    this.reject(vector, `names ${this.description}, not ${wanted}`);
  }

  requirePresent(vector: number = Vector.SegmentNotPresent): void {
    if (!this.present) this.reject(vector, `names ${this.description} that is not present`);
  }

  /** Data, gates and TSSs are open to their own level and the more privileged ones. */
  isWithinReach(cpl: number): boolean {
    return this.dpl >= Math.max(cpl, rplOf(this.selector));
  }

  requireWithinReach(vector: number, cpl: number): void {
    if (this.isWithinReach(cpl)) return;
    const asker = this.dpl < cpl ? `CPL ${cpl}` : `its RPL ${rplOf(this.selector)}`;
    this.reject(vector, `has DPL ${this.dpl}, out of reach of ${asker}`);
  }

  copyTo(segment: Segment, selector: number, access: number): void {
    segment.load(selector, this.base, this.limit, access, (this.high & 0x400000) !== 0);
  }
}

export function descriptorAt(s: CpuState, selector: number, address: number): Descriptor {
  return new Descriptor(
    selector,
    address | 0,
    s.mmu.readSystem(address, 4),
    s.mmu.readSystem(address + 4, 4),
  );
}

/** The descriptor that a selector names, or why there is none. */
export function findDescriptor(s: CpuState, selector: number): Descriptor | string {
  const local = (selector & LOCAL_TABLE) !== 0;
  if (local && isNull(s.ldtr.selector)) return 'is for the LDT, and none is loaded';
  const { base, limit } = local ? s.ldtr : s.gdtr;
  if ((selector | 7) > limit) return `is past the ${local ? 'LDT' : 'GDT'}'s limit ${hex(limit)}`;
  return descriptorAt(s, selector, base + (selector & ~7));
}

/** As `findDescriptor`, raising `vector`; `purpose` says where the selector was to go. */
export function readDescriptor(s: CpuState, selector: number, vector: number, purpose: string): Descriptor {
  if (isNull(selector)) raise(vector, `the null selector cannot be loaded into ${purpose}`, 0);
  const found = findDescriptor(s, selector);
  if (typeof found === 'string') raise(vector, `selector ${hex(selector)} ${found}`, selector & 0xfffc);
  return found;
}

/** For TSSs and LDTs, which only the GDT may hold. */
export function readGlobalDescriptor(
  s: CpuState,
  selector: number,
  vector: number,
  purpose: string,
): Descriptor {
  if (selector & LOCAL_TABLE) {
    raise(
      vector,
      `selector ${hex(selector)} is for the LDT, but ${purpose} loads from the GDT`,
      selector & 0xfffc,
    );
  }
  return readDescriptor(s, selector, vector, purpose);
}

/** Loads a checked code or data descriptor, and sets its accessed bit. */
export function commit(
  s: CpuState,
  segment: Segment,
  descriptor: Descriptor,
  selector = descriptor.selector,
): void {
  const access = descriptor.access | Access.Accessed;
  if (access !== descriptor.access) s.mmu.writeSystem(descriptor.address + 5, 1, access);
  descriptor.copyTo(segment, selector, access);
}
