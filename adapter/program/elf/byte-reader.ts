import { unsignedFrom } from '../../common/bytes';

/** A file that does not hold what its format promises. The message completes "The file is damaged: ...". */
export class FormatError extends Error {}

/** Runs `read`, and gives `fallback` if what it reads is damaged. */
export function unlessDamaged<T, F>(read: () => T, fallback: F): T | F {
  try {
    return read();
  } catch (error) {
    if (error instanceof FormatError) return fallback;
    throw error;
  }
}

/** Longer than any real name. Without a limit, each of many names in a damaged table could be the whole table. */
const LONGEST_STRING = 4096;
const LONGEST_NUMBER = 19;
const utf8 = new TextDecoder();

/** The text from `offset` to the next zero. Empty outside the table. */
export function stringAt(table: Uint8Array, offset: number, longest = LONGEST_STRING): string {
  if (!(offset >= 0 && offset < table.length)) return '';
  const rest = table.subarray(offset, offset + longest);
  const end = rest.indexOf(0);
  return utf8.decode(end < 0 ? rest : rest.subarray(0, end));
}

/** Reads little-endian fields one after another, and throws a `FormatError` at the end of the bytes. */
export class ByteReader {
  constructor(
    readonly bytes: Uint8Array,
    public position = 0,
    readonly end = bytes.length,
  ) {}

  get isAtEnd(): boolean {
    return this.position >= this.end;
  }

  /** Passes over `count` bytes, and gives the position of the first. */
  skip(count: number): number {
    const start = this.position;
    if (!(count >= 0 && start >= 0 && start + count <= this.end))
      throw new FormatError('a table is cut short');
    this.position += count;
    return start;
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.position);
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  u16(): number {
    const at = this.skip(2);
    return this.bytes[at] | (this.bytes[at + 1] << 8);
  }

  u32(): number {
    const { bytes } = this;
    const at = this.skip(4);
    return (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> 0;
  }

  /** Eight bytes are read as signed, so that a canonical address in the top half stays exact. */
  word(size: number): number {
    if (size === 4) return this.u32();
    if (size === 8) return this.u32() + (this.u32() | 0) * 2 ** 32;
    return this.take(size).reduceRight((value, byte) => value * 256 + byte, 0);
  }

  bigWord(size: number): bigint {
    return unsignedFrom(this.take(size));
  }

  /** LEB128, as DWARF writes numbers. It is exact up to 2^53. */
  unsigned(): number {
    let value = 0;
    for (let count = 0, scale = 1; count < LONGEST_NUMBER; count++, scale *= 128) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new FormatError('a number has no end');
  }

  signed(): number {
    const first = this.bytes[this.position];
    return first < 0x80 ? (this.u8() << 25) >> 25 : Number(this.bigNumber(true));
  }

  bigNumber(isSigned: boolean): bigint {
    const start = this.position;
    this.unsigned();
    const digits = this.bytes.subarray(start, this.position);
    const value = digits.reduceRight((sum, byte) => (sum << 7n) | BigInt(byte & 0x7f), 0n);
    return isSigned ? BigInt.asIntN(digits.length * 7, value) : value;
  }

  /** Passes over a text and its zero, and gives the position of the text. */
  skipString(): number {
    const zero = this.bytes.indexOf(0, this.position);
    return this.skip(zero < 0 ? Infinity : zero + 1 - this.position);
  }

  string(): string {
    return stringAt(this.bytes, this.skipString());
  }
}
