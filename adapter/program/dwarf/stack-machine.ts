// The arithmetic of DWARF's expressions.
import { FormatError } from '../elf/byte-reader';
import { OP } from './constants';

export interface IntegerType {
  size: number;
  /** Undefined for a value without a type, which each operation reads in its own way. */
  isSigned?: boolean;
}

/** `bits` is never negative. */
export type Operand = IntegerType & { bits: bigint };

const DEEPEST = 64;

const signed = ({ bits, size }: Operand): bigint => BigInt.asIntN(size * 8, bits);
const signedUnlessTyped = (operand: Operand): bigint =>
  operand.isSigned === false ? operand.bits : signed(operand);
export const valueOf = (operand: Operand): bigint => (operand.isSigned ? signed(operand) : operand.bits);
const shiftOf = ({ bits }: Operand): bigint => (bits > 128n ? 128n : bits);

function divisor(value: bigint): bigint {
  if (value === 0n) throw new FormatError('an expression divides by zero');
  return value;
}

const UNARY: Record<number, ((a: Operand) => bigint) | undefined> = {
  [OP.abs]: (a) => (signedUnlessTyped(a) < 0n ? -a.bits : a.bits),
  [OP.neg]: (a) => -a.bits,
  [OP.not]: (a) => ~a.bits,
};

const BINARY: Record<number, ((a: Operand, b: Operand) => bigint) | undefined> = {
  [OP.and]: (a, b) => a.bits & b.bits,
  [OP.or]: (a, b) => a.bits | b.bits,
  [OP.xor]: (a, b) => a.bits ^ b.bits,
  [OP.plus]: (a, b) => a.bits + b.bits,
  [OP.minus]: (a, b) => a.bits - b.bits,
  [OP.mul]: (a, b) => a.bits * b.bits,
  [OP.div]: (a, b) => signedUnlessTyped(a) / divisor(signedUnlessTyped(b)),
  [OP.mod]: (a, b) => valueOf(a) % divisor(valueOf(b)),
  [OP.shl]: (a, b) => a.bits << shiftOf(b),
  [OP.shr]: (a, b) => a.bits >> shiftOf(b),
  [OP.shra]: (a, b) => signed(a) >> shiftOf(b),
};

const COMPARISONS: Record<number, ((a: bigint, b: bigint) => boolean) | undefined> = {
  [OP.eq]: (a, b) => a === b,
  [OP.ne]: (a, b) => a !== b,
  [OP.lt]: (a, b) => a < b,
  [OP.le]: (a, b) => a <= b,
  [OP.gt]: (a, b) => a > b,
  [OP.ge]: (a, b) => a >= b,
};

/** Which operands each operation puts back, counted from the top, in place of as many as it takes. */
const SHUFFLES: Record<number, { takes: number; gives: number[] } | undefined> = {
  [OP.dup]: { takes: 1, gives: [0, 0] },
  [OP.drop]: { takes: 1, gives: [] },
  [OP.over]: { takes: 2, gives: [1, 0, 1] },
  [OP.swap]: { takes: 2, gives: [0, 1] },
  [OP.rot]: { takes: 3, gives: [0, 2, 1] },
};

export class OperandStack {
  private readonly items: Operand[] = [];

  constructor(private readonly addressSize: number) {}

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  push(value: bigint, { size, isSigned }: IntegerType = { size: this.addressSize }): void {
    if (this.items.length >= DEEPEST) throw new FormatError('an expression is too deep');
    this.items.push({ bits: BigInt.asUintN(size * 8, value), size, isSigned });
  }

  peek(depth = 0): Operand {
    const item = this.items.at(-1 - depth);
    if (!item) throw new FormatError('an expression lacks an operand');
    return item;
  }

  pop(): Operand {
    const top = this.peek();
    this.items.pop();
    return top;
  }

  /** False if the operation needs more than the stack. */
  apply(opcode: number): boolean {
    const [unary, binary, compare, shuffle] = [
      UNARY[opcode],
      BINARY[opcode],
      COMPARISONS[opcode],
      SHUFFLES[opcode],
    ];
    if (shuffle) {
      const taken = Array.from({ length: shuffle.takes }, () => this.pop());
      for (const index of shuffle.gives) this.push(taken[index].bits, taken[index]);
    } else if (unary) {
      const operand = this.pop();
      this.push(unary(operand), operand);
    } else if (binary) {
      const [b, a] = [this.pop(), this.pop()];
      this.push(binary(a, b), a);
    } else if (compare) {
      const [b, a] = [this.pop(), this.pop()];
      this.push(BigInt(compare(signedUnlessTyped(a), signedUnlessTyped(b))));
    }
    return Boolean(unary ?? binary ?? compare ?? shuffle);
  }
}
