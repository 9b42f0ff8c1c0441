import { hex } from '../wording';
import type { SegmentState } from './types';

/** Byte 5 of a descriptor. */
export enum Access {
  Accessed = 0x01,
  /** Writable for data, readable for code. */
  ReadWrite = 0x02,
  /** Expand-down for data, conforming for code. */
  DownOrConforming = 0x04,
  Code = 0x08,
  CodeOrData = 0x10,
  Present = 0x80,
  RealMode = 0x93,
  Virtual8086 = 0xf3,
}

export const privilegeOf = (access: number): number => (access >> 5) & 3;
export const isCode = (access: number): boolean => (access & 0x18) === 0x18;
export const isData = (access: number): boolean => (access & 0x18) === 0x10;
export const isConforming = (access: number): boolean => (access & 0x1c) === 0x1c;
export const isExpandDown = (access: number): boolean => (access & 0x1c) === 0x14;
export const isWritable = (access: number): boolean => (access & 0x1a) === 0x12;
export const isReadable = (access: number): boolean => isData(access) || (access & 0x1a) === 0x1a;

/** A segment register and its descriptor cache. */
export class Segment {
  selector = 0;
  /** Signed, like every 32-bit value inside the processor. */
  base = 0;
  /** Unsigned. */
  limit = 0;
  access = 0;
  big = false;
  /** The bits of ESP in use when this is the stack. */
  pointerMask = 0xffff;
  /** An access of any size at an offset below these (unsigned) needs no further check. */
  readBound = 0;
  writeBound = 0;

  constructor(readonly name: string) {}

  load(selector: number, base: number, limit: number, access: number, big: boolean): void {
    this.selector = selector;
    this.base = base | 0;
    this.limit = limit;
    this.access = access;
    this.big = big;
    this.pointerMask = big ? -1 : 0xffff;
    const bound = isExpandDown(access) ? 0 : Math.max(limit - 2, 0) | 0;
    this.readBound = isReadable(access) ? bound : 0;
    this.writeBound = isWritable(access) ? bound : 0;
  }

  /** The limit and the size bit stay as they were, which is what makes unreal mode work. */
  loadReal(selector: number): void {
    const access = isExpandDown(this.access) ? this.access : Access.RealMode;
    this.load(selector, selector << 4, this.limit, access, this.big);
  }

  loadVirtual(selector: number): void {
    this.load(selector, selector << 4, 0xffff, Access.Virtual8086, false);
  }

  loadNull(selector: number): void {
    this.load(selector, 0, this.limit, 0, this.big);
  }

  assign({ selector, base, limit, access, big }: SegmentState): void {
    this.load(selector, base, limit, access, big);
  }

  state(): SegmentState {
    const { selector, base, limit, access, big } = this;
    return { selector, base: base >>> 0, limit, access, big };
  }

  /** Why the access is not allowed, if it is not. */
  objection(signedOffset: number, size: number, write: boolean): string | undefined {
    const { name, access, limit } = this;
    if (!(access & Access.Present)) return `${name} holds the null selector`;
    if (write && !isWritable(access)) {
      return `${name} holds a ${isCode(access) ? 'code' : 'read-only'} segment, which cannot be written`;
    }
    if (!isReadable(access)) return `${name} holds an execute-only segment, which cannot be read`;
    const offset = signedOffset >>> 0;
    const last = offset + size - 1;
    if (isExpandDown(access)) {
      const top = this.pointerMask >>> 0;
      if (offset > limit && last <= top) return undefined;
      return `offset ${hex(offset)} is outside expand-down ${name}, which spans ${hex(limit + 1)} to ${hex(top)}`;
    }
    if (last <= limit) return undefined;
    if (offset > limit) return `offset ${hex(offset)} is past ${name}'s limit ${hex(limit)}`;
    return `a ${size}-byte access at offset ${hex(offset)} runs past ${name}'s limit ${hex(limit)}`;
  }
}
