// C's binary operators, with its conversions.
import { UserError } from '../../../common/user-error';
import type { Program } from '../frames/program';
import { convert, isTrue, type Scalar, wrap } from '../values/scalars';
import { typeName } from '../values/type-names';
import {
  commonType,
  INT,
  integerType,
  isFloat,
  isInteger,
  type PointerType,
  promoted,
  sizeOf,
} from '../values/types';
import { type Operand, operandOf, type Term } from './term';

const COMPARISONS: Partial<Record<string, (a: Scalar, b: Scalar) => boolean>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};

const ON_INTEGERS: Record<string, (a: bigint, b: bigint) => bigint> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / divisor(b),
  '%': (a, b) => a % divisor(b),
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
};

const ON_FLOATS: Partial<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
};

function divisor(value: bigint): bigint {
  if (value === 0n) throw new UserError('Division by zero.');
  return value;
}

export const truth = (value: boolean): bigint => (value ? 1n : 0n);

/** After the integer promotions. */
export function promotedOperand(term: Term, addressSize: number): Operand {
  const { type, read } = operandOf(term, addressSize);
  return { type: type.kind === 'pointer' ? type : promoted(type, term.bitCount), read };
}

/** Both in the type that C computes in. Beside a pointer, an integer counts as an address. */
export function balanced(a: Operand, b: Operand): [Operand, Operand] {
  const pointer = [a.type, b.type].find(({ kind }) => kind === 'pointer');
  if (pointer && (isFloat(a.type) || isFloat(b.type)))
    throw new UserError('A pointer and a float do not mix.');
  const type = pointer ?? commonType(promoted(a.type), promoted(b.type));
  const converted = (each: Operand): Operand =>
    each.type === type ? each : { type, read: (frame) => convert(each.read(frame), type) };
  return [converted(a), converted(b)];
}

export function binaryTerm(operator: string, left: Term, right: Term, program: Program): Term {
  if (operator === ',') return right;
  const [a, b] = [left, right].map((term) => promotedOperand(term, program.info.addressSize));
  if (operator === '&&' || operator === '||') {
    const decides = operator === '||';
    return {
      type: INT,
      compute: (frame) => truth(isTrue(a.read(frame)) === decides ? decides : isTrue(b.read(frame))),
    };
  }
  const compare = COMPARISONS[operator];
  if (compare) {
    const [x, y] = balanced(a, b);
    return { type: INT, compute: (frame) => truth(compare(x.read(frame), y.read(frame))) };
  }
  const term =
    a.type.kind === 'pointer' || b.type.kind === 'pointer'
      ? pointerArithmetic(operator, a, b, program)
      : operator === '<<' || operator === '>>'
        ? shift(operator, a, b)
        : arithmetic(operator, a, b);
  if (term) return term;
  throw new UserError(
    `'${operator}' cannot be applied to ${typeName(left.type)} and ${typeName(right.type)}.`,
  );
}

function arithmetic(operator: string, a: Operand, b: Operand): Term | undefined {
  const [x, y] = balanced(a, b);
  const { type } = x;
  if (isInteger(type)) {
    const apply = ON_INTEGERS[operator];
    return { type, compute: (frame) => wrap(apply(x.read(frame) as bigint, y.read(frame) as bigint), type) };
  }
  const apply = ON_FLOATS[operator];
  return (
    apply && {
      type,
      compute: (frame) => convert(apply(x.read(frame) as number, y.read(frame) as number), type),
    }
  );
}

function shift(operator: '<<' | '>>', a: Operand, b: Operand): Term | undefined {
  const { type } = a;
  if (!isInteger(type) || !isInteger(b.type)) return undefined;
  return {
    type,
    compute(frame) {
      const [value, count] = [a.read(frame) as bigint, b.read(frame) as bigint];
      if (count < 0 || count >= type.size * 8) {
        throw new UserError(`C does not define a shift of ${typeName(type)} by ${count} bits.`);
      }
      return wrap(operator === '<<' ? value << count : value >> count, type);
    },
  };
}

function pointerArithmetic(operator: string, a: Operand, b: Operand, program: Program): Term | undefined {
  if (operator === '+' && a.type.kind !== 'pointer') return pointerArithmetic(operator, b, a, program);
  const { type } = a;
  if (type.kind !== 'pointer' || (operator !== '+' && operator !== '-')) return undefined;
  const stride = strideOf(type, program);
  if (isInteger(b.type)) {
    const step = operator === '+' ? stride : -stride;
    return {
      type,
      compute: (frame) => wrap((a.read(frame) as bigint) + (b.read(frame) as bigint) * step, type),
    };
  }
  if (operator === '+' || b.type.kind !== 'pointer' || strideOf(b.type, program) !== stride) return undefined;
  const difference = integerType(type.size, true);
  return {
    type: difference,
    compute: (frame) =>
      wrap((a.read(frame) as bigint) - (b.read(frame) as bigint), difference) / divisor(stride),
  };
}

/** As in GNU C, a pointer to `void` or to a function counts in bytes. */
function strideOf({ target }: PointerType, program: Program): bigint {
  const type = program.resolve(target);
  return BigInt(type.kind === 'void' || type.kind === 'function' ? 1 : sizeOf(type));
}
