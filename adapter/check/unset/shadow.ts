import { FLAG, type RegisterOperand, sizeMask, WHOLE_REGISTERS } from '../../x86/instruction-facts';

/** Which bits of a value the program has never set, and what each byte of it is left over from. */
export interface Unset {
  readonly bits: number;
  /** Four `Origin`s, one in each byte. */
  readonly origins: number;
}

/** A byte of the entry state: four times the register's index plus the byte's, or one of the two below. */
export type Origin = number;
export const DIRECTION_FLAG: Origin = WHOLE_REGISTERS.length * 4;
export const STATUS_FLAGS: Origin = DIRECTION_FLAG + 4;

export const ALL_SET: Unset = { bits: 0, origins: 0 };
export const STATUS_MASK = FLAG.cf | FLAG.pf | FLAG.af | FLAG.zf | FLAG.sf | FLAG.of;

export function unsetFrom(origin: Origin, bits: number): Unset {
  return bits === 0 ? ALL_SET : { bits, origins: Math.imul(origin, 0x01010101) };
}

/** That of the lowest unset byte. */
export function originOf({ bits, origins }: Unset): Origin {
  const lowestBit = 31 - Math.clz32(bits & -bits);
  return (origins >>> (lowestBit & 0x18)) & 0xff;
}

export function originsOf({ bits, origins }: Unset): Origin[] {
  return [0, 8, 16, 24].filter((shift) => (bits >>> shift) & 0xff).map((shift) => (origins >>> shift) & 0xff);
}

/** Beside each register, flag and byte of memory, whether it has been set. */
export class Shadow {
  private readonly bits = Int32Array.from(WHOLE_REGISTERS, (name) => {
    if (name === 'cs') return 0;
    return name === 'edx' ? ~0xff : sizeMask(name.length === 3 ? 4 : 2);
  });
  private readonly origins = Int32Array.from(WHOLE_REGISTERS, (_, index) => 0x03020100 + index * 0x04040404);
  private flagBits = STATUS_MASK | FLAG.df;
  private statusOrigin = STATUS_FLAGS;
  /** Physical address to the origin and, in the low byte, the bits. Set bytes are absent. */
  private readonly memory = new Map<number, number>();

  register({ index, shift, size }: RegisterOperand): Unset {
    const bits = (this.bits[index] >>> shift) & sizeMask(size);
    return bits === 0 ? ALL_SET : { bits, origins: this.origins[index] >>> shift };
  }

  setRegister({ index, shift, size }: RegisterOperand, { bits, origins }: Unset): void {
    const mask = sizeMask(size) << shift;
    this.bits[index] = (this.bits[index] & ~mask) | ((bits << shift) & mask);
    this.origins[index] = (this.origins[index] & ~mask) | ((origins << shift) & mask);
  }

  flags(mask: number): Unset {
    const bits = this.flagBits & mask;
    if (!(bits & FLAG.df)) return unsetFrom(this.statusOrigin, bits);
    return { bits, origins: this.statusOrigin | (DIRECTION_FLAG << 8) };
  }

  setFlags(mask: number, value: Unset): void {
    const bits = value.bits & mask;
    this.flagBits = (this.flagBits & ~mask) | bits;
    if (bits & STATUS_MASK) this.statusOrigin = originOf({ bits, origins: value.origins });
  }

  /** At most four bytes. */
  load(address: number, size: number): Unset {
    if (this.memory.size === 0) return ALL_SET;
    let [bits, origins] = [0, 0];
    for (let index = 0; index < Math.min(size, 4); index++) {
      const cell = this.memory.get(address + index) ?? 0;
      bits |= (cell & 0xff) << (index * 8);
      origins |= (cell >> 8) << (index * 8);
    }
    return bits === 0 ? ALL_SET : { bits, origins };
  }

  store(address: number, size: number, { bits, origins }: Unset): void {
    for (let index = 0; index < Math.min(size, 4); index++) {
      const byte = (bits >>> (index * 8)) & 0xff;
      if (byte !== 0) this.memory.set(address + index, (((origins >>> (index * 8)) & 0xff) << 8) | byte);
    }
  }

  markSet(address: number, length: number): void {
    if (this.memory.size === 0) return;
    for (let at = address; at < address + length; at++) this.memory.delete(at);
  }
}
