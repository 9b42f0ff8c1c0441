import { Page } from '../../memory/pages';
import { hex, hexDigits } from '../../wording';
import { generalProtection, invalidOpcode } from '../faults';
import { maskOf, Reg } from '../registers';
import type { Segment } from '../segment';
import { followingCalls } from '../stack-switches';
import type { CpuState } from '../state';
import { type Handler, Instruction, Repeat } from './instruction';

export const MAX_INSTRUCTION_LENGTH = 15;

/** Reads the rest of an instruction through the decoder, and chooses its handler. */
export type Opcode = (d: Decoder, opcode: number) => Handler;

const BASES_16 = [Reg.Ebx, Reg.Ebx, Reg.Ebp, Reg.Ebp, Reg.Esi, Reg.Edi, Reg.Ebp, Reg.Ebx];
const INDEXES_16 = [Reg.Esi, Reg.Edi, Reg.Esi, Reg.Edi, Reg.Zero, Reg.Zero, Reg.Zero, Reg.Zero];
const ESP: number = Reg.Esp;
const EBP: number = Reg.Ebp;

/** Reads prefixes, ModRM bytes and immediates into an `Instruction`. Its steps chain. */
export class Decoder {
  i: Instruction;
  /** The reg field of the ModRM byte, and the whole byte. */
  field = 0;
  modrmByte = 0;
  /** The last of 0x66, 0xf2 and 0xf3, which choose among vector instructions. */
  variantPrefix = 0;
  private readonly bytes = new Uint8Array(MAX_INSTRUCTION_LENGTH);
  private length = 0;
  private address = 0;
  private override: Segment | undefined;
  private locked = false;
  private lockable = false;
  private target: number | undefined;

  constructor(
    readonly s: CpuState,
    private readonly opcodes: readonly Opcode[],
  ) {
    this.i = new Instruction(0, s.ds);
  }

  /** Decodes the instruction at CS:EIP, whose first byte is at `address`. Gives its branch target, if any. */
  decode(i: Instruction, address: number): number | undefined {
    this.i = i;
    this.address = address;
    this.length = this.variantPrefix = 0;
    this.override = this.target = undefined;
    this.locked = this.lockable = i.inMemory = false;
    i.reg = i.rm = i.base = i.index = Reg.Zero;
    i.regShift = i.rmShift = i.scale = i.displacement = i.immediate = i.variant = 0;
    i.repeat = Repeat.None;
    const opcode = this.prefixes();
    i.segment = this.override ?? this.s.ds;
    i.inner = this.opcodes[opcode](this, opcode);
    if (this.locked && !(this.lockable && i.inMemory)) {
      invalidOpcode('a lock prefix needs an instruction that reads and rewrites memory');
    }
    i.execute = i.reg === ESP || i.rm === ESP ? followingCalls(i) : i.inner;
    i.length = this.length;
    return this.target;
  }

  checkLimit(length: number): void {
    const { eip, cs } = this.s;
    if ((eip >>> 0) + length - 1 <= cs.limit) return;
    generalProtection(`execution at offset ${hex(eip)} runs past CS's limit ${hex(cs.limit)}`);
  }

  byte(): number {
    if (this.length === MAX_INSTRUCTION_LENGTH) generalProtection('an instruction is longer than 15 bytes');
    const { s } = this;
    this.checkLimit(this.length + 1);
    if (this.length > 0 && (++this.address & Page.OffsetMask) === 0) {
      this.address = s.mmu.translateFetch((s.cs.base + s.eip + this.length) | 0);
    }
    return (this.bytes[this.length++] = s.memory.peek(this.address));
  }

  /** A signed value of 1, 2 or 4 bytes. */
  signed(size: number): number {
    let value = 0;
    for (let at = 0; at < size; at++) value = (value >>> 8) | (this.byte() << 24);
    return value >> (32 - 8 * size);
  }

  invalid(): never {
    const text = Array.from(this.bytes.subarray(0, this.length), (byte) => hexDigits(byte, 2));
    invalidOpcode(`no instruction begins with the bytes ${text.join(' ')}`);
  }

  /** Ends a chain. */
  use(handler: Handler, variant = this.i.variant): Handler {
    this.i.variant = variant;
    return handler;
  }

  sized(size: number): this {
    const { i } = this;
    i.size = size;
    i.mask = maskOf(size);
    i.unused = 32 - 8 * size;
    return this;
  }

  /** Most opcodes come in pairs, the even one for bytes. */
  width(opcode: number): this {
    return opcode & 1 ? this : this.sized(1);
  }

  allowLock(allowed = true): this {
    this.lockable = allowed;
    return this;
  }

  repeatable(): this {
    if (this.variantPrefix === 0xf3) this.i.repeat = Repeat.WhileEqual;
    if (this.variantPrefix === 0xf2) this.i.repeat = Repeat.WhileUnequal;
    return this;
  }

  reg(register: number): this {
    const high = this.i.size === 1 && register >= 4;
    this.i.reg = high ? register - 4 : register;
    this.i.regShift = high ? 8 : 0;
    return this;
  }

  rm(register: number, size = this.i.size): this {
    const high = size === 1 && register >= 4;
    this.i.rm = high ? register - 4 : register;
    this.i.rmShift = high ? 8 : 0;
    return this;
  }

  /** Exchanges two register operands, so that both directions of an opcode share a handler. */
  swap(): this {
    const { i } = this;
    const { reg, regShift } = i;
    i.reg = i.rm;
    i.regShift = i.rmShift;
    i.rm = reg;
    i.rmShift = regShift;
    return this;
  }

  /** A ModRM byte whose reg field is a register. */
  modrm(rmSize = this.i.size): this {
    return this.group(rmSize).reg(this.field);
  }

  /** A ModRM byte whose reg field is something else, left in `field`. */
  group(rmSize = this.i.size): this {
    const modrm = (this.modrmByte = this.byte());
    const mod = modrm >> 6;
    this.field = (modrm >> 3) & 7;
    if (mod === 3) return this.rm(modrm & 7, rmSize);
    const { i } = this;
    i.inMemory = true;
    if (this.addressSize === 4) this.address32(mod, modrm & 7);
    else this.address16(mod, modrm & 7);
    if (mod !== 0) i.displacement = this.signed(mod === 1 ? 1 : this.addressSize);
    if (i.base === ESP || i.base === EBP) i.segment = this.override ?? this.s.ss;
    return this;
  }

  memoryOnly(mnemonic: string): this {
    if (!this.i.inMemory) invalidOpcode(`${mnemonic} needs a memory operand, not a register`);
    return this;
  }

  /** A memory operand that is only an offset. */
  offset(): this {
    this.i.inMemory = true;
    this.i.displacement = this.signed(this.addressSize);
    return this;
  }

  immediate(size = this.i.size): this {
    this.i.immediate = this.signed(size);
    return this;
  }

  unsignedImmediate(size = this.i.size): this {
    this.i.immediate = this.signed(size) & maskOf(size);
    return this;
  }

  /** Reads a branch's displacement. False if taking the branch needs checks: it leaves CS, or goes nowhere. */
  relative(size = this.i.size): boolean {
    const { i } = this;
    const displacement = this.signed(size);
    this.target = (i.eip + this.length + displacement) & i.mask;
    return this.target !== i.eip && this.target >>> 0 <= this.s.cs.limit;
  }

  private get addressSize(): number {
    return this.i.addressMask === -1 ? 4 : 2;
  }

  /** Gives the byte that follows them. */
  private prefixes(): number {
    const { s } = this;
    let bigOperand = s.cs.big;
    let bigAddress = s.cs.big;
    for (;;) {
      const byte = this.byte();
      if ((byte & 0xe7) === 0x26) this.override = s.segments[(byte >> 3) & 3];
      else if (byte === 0x64 || byte === 0x65) this.override = s.segments[byte - 0x60];
      else if (byte === 0x67) bigAddress = !s.cs.big;
      else if (byte === 0xf0) this.locked = true;
      else if (byte === 0xf2 || byte === 0xf3) this.variantPrefix = byte;
      else if (byte === 0x66) {
        bigOperand = !s.cs.big;
        this.variantPrefix ||= byte;
      } else {
        this.sized(bigOperand ? 4 : 2);
        this.i.addressMask = bigAddress ? -1 : 0xffff;
        return byte;
      }
    }
  }

  private address16(mod: number, rm: number): void {
    if (mod === 0 && rm === 6) {
      this.offset();
    } else {
      this.i.base = BASES_16[rm];
      this.i.index = INDEXES_16[rm];
    }
  }

  private address32(mod: number, rm: number): void {
    const { i } = this;
    let base = rm;
    if (rm === ESP) {
      const sib = this.byte();
      const index = (sib >> 3) & 7;
      base = sib & 7;
      i.scale = sib >> 6;
      if (index !== ESP) i.index = index;
    }
    if (mod === 0 && base === EBP) this.offset();
    else i.base = base;
  }
}
