// The deflate format of RFC 1951.
import { type ByteReader, FormatError } from './byte-reader';

const LONGEST_CODE = 15;
const END_OF_BLOCK = 256;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** A Huffman code: how many codes there are of each length, and the symbols in the order of their codes. */
interface Code {
  counts: Uint16Array;
  symbols: number[];
}

function codeOf(lengths: readonly number[]): Code {
  const counts = new Uint16Array(LONGEST_CODE + 1);
  for (const length of lengths) counts[length]++;
  const symbols = [...lengths.keys()]
    .filter((symbol) => lengths[symbol] > 0)
    .sort((a, b) => lengths[a] - lengths[b]);
  return { counts, symbols };
}

const repeated = (count: number, value: number): number[] => new Array<number>(count).fill(value);
const damaged = () => new FormatError('a compressed section cannot be expanded');

class Inflater {
  private held = 0;
  private heldCount = 0;
  private written = 0;

  constructor(
    private readonly input: ByteReader,
    private readonly output: Uint8Array,
  ) {}

  run(): void {
    for (let isLast = false; !isLast;) {
      isLast = this.bits(1) === 1;
      const kind = this.bits(2);
      if (kind === 0) this.copyStored();
      else if (kind === 1)
        this.expand(
          codeOf([...repeated(144, 8), ...repeated(112, 9), ...repeated(24, 7), ...repeated(8, 8)]),
          codeOf(repeated(30, 5)),
        );
      else if (kind === 2) this.expand(...this.readCodes());
      else throw damaged();
    }
  }

  private bits(count: number): number {
    for (; this.heldCount < count; this.heldCount += 8) this.held |= this.input.u8() << this.heldCount;
    const value = this.held & ((1 << count) - 1);
    this.held >>>= count;
    this.heldCount -= count;
    return value;
  }

  private symbol({ counts, symbols }: Code): number {
    // `rank` counts from the first code of this length.
    for (let length = 1, rank = 0, passed = 0; length <= LONGEST_CODE; length++) {
      rank = rank * 2 + this.bits(1);
      if (rank < counts[length]) return symbols[passed + rank];
      rank -= counts[length];
      passed += counts[length];
    }
    throw damaged();
  }

  /** Gives where the bytes go. */
  private reserve(count: number): number {
    if (this.written + count > this.output.length) throw damaged();
    return (this.written += count) - count;
  }

  private copyStored(): void {
    this.held = this.heldCount = 0;
    const length = this.input.u32() & 0xffff;
    this.output.set(this.input.take(length), this.reserve(length));
  }

  private readCodes(): [Code, Code] {
    const [literals, distances, given] = [this.bits(5) + 257, this.bits(5) + 1, this.bits(4) + 4];
    const ownLengths = repeated(LENGTH_ORDER.length, 0);
    for (const symbol of LENGTH_ORDER.slice(0, given)) ownLengths[symbol] = this.bits(3);
    const code = codeOf(ownLengths);
    const lengths: number[] = [];
    while (lengths.length < literals + distances) {
      const symbol = this.symbol(code);
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...repeated(3 + this.bits(2), lengths.at(-1) ?? 0));
      else lengths.push(...repeated(symbol === 17 ? 3 + this.bits(3) : 11 + this.bits(7), 0));
    }
    return [codeOf(lengths.slice(0, literals)), codeOf(lengths.slice(literals))];
  }

  /** Lengths and distances come in groups of `1 << groupBits` symbols, each group with one more extra bit. */
  private ranged(symbol: number, groupBits: number): number {
    const extra = (symbol >> groupBits) - 1;
    const group = 1 << groupBits;
    return extra <= 0 ? symbol : ((group + (symbol % group)) << extra) + this.bits(extra);
  }

  private expand(literals: Code, distances: Code): void {
    const { output } = this;
    for (let symbol = this.symbol(literals); symbol !== END_OF_BLOCK; symbol = this.symbol(literals)) {
      if (symbol < END_OF_BLOCK) {
        output[this.reserve(1)] = symbol;
        continue;
      }
      const length = symbol === 285 ? 258 : 3 + this.ranged(symbol - 257, 2);
      const distance = 1 + this.ranged(this.symbol(distances), 1);
      if (distance > this.written) throw damaged();
      for (let at = this.reserve(length); at < this.written; at++) output[at] = output[at - distance];
    }
  }
}

export function inflate(input: ByteReader, size: number): Uint8Array {
  const output = new Uint8Array(size);
  new Inflater(input, output).run();
  return output;
}
