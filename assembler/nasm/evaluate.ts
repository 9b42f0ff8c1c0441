import { quote, type Site, SourceError, unsupported } from '../diagnostics';
import type { Expression, SymbolUse } from './expression';
import { floatFunctionValue, type FloatMode } from './floats';
import { characterValue } from './numbers';
import { type Hint, isNumber, NO_TERMS, numberSum, type Sum, UNKNOWN } from './sum';
import type { Warn } from './warnings';

/** What an expression can ask of the place where it stands. */
export interface Scope {
  readonly bits: number;
  readonly floatMode: FloatMode;
  /** `$` */
  here(): Sum;
  /** `$$` */
  start(): Sum;
  /** A `critical` use must have a value even in the first pass. */
  valueOf(use: SymbolUse, critical: boolean): Sum;
  readonly warn: Warn;
}

/** A fault in arithmetic. Unlike an instruction that does not fit, it counts in any pass. */
export class ArithmeticError extends SourceError {}

const wrap = (value: bigint): bigint => BigInt.asIntN(64, value);
const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const truth = (condition: boolean): bigint => (condition ? 1n : 0n);

/** The operators that take only numbers. */
const ON_NUMBERS: Readonly<Record<string, (left: bigint, right: bigint) => bigint>> = {
  '||': (left, right) => truth(left !== 0n || right !== 0n),
  '^^': (left, right) => truth((left !== 0n) !== (right !== 0n)),
  '&&': (left, right) => truth(left !== 0n && right !== 0n),
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '&': (left, right) => left & right,
  '<<': (left, right) => wrap(left << (right & 63n)),
  '<<<': (left, right) => wrap(left << (right & 63n)),
  '>>': (left, right) => wrap(unsigned(left) >> (right & 63n)),
  '>>>': (left, right) => left >> (right & 63n),
  '/': (left, right) => wrap(unsigned(left) / unsigned(right)),
  '%': (left, right) => wrap(unsigned(left) % unsigned(right)),
  '//': (left, right) => wrap(left / right),
  '%%': (left, right) => left % right,
};

/** NASM compares by the sign of the 64-bit difference. */
const ON_DIFFERENCE: Readonly<Record<string, (difference: bigint) => boolean>> = {
  '<': (difference) => difference < 0n,
  '<=': (difference) => difference <= 0n,
  '>': (difference) => difference > 0n,
  '>=': (difference) => difference >= 0n,
  '<=>': (difference) => difference > 0n,
};

function scaleTerms<T extends { factor: bigint }>(terms: readonly T[], by: bigint): readonly T[] {
  if (terms.length === 0) return terms;
  return terms.map((term) => ({ ...term, factor: wrap(term.factor * by) })).filter(({ factor }) => factor);
}

function notANumber(operator: string, operands: Sum[], site: Site): SourceError {
  const message = operands.some(({ registers }) => registers.length > 0)
    ? `'${operator}' cannot be applied to a register`
    : `'${operator}' cannot be applied to an address; use its distance from the start of its section, as in (label - $$)`;
  return new ArithmeticError(message, site);
}

const isNumberOrUnknown = (sum: Sum): boolean => sum.bases.length === 0 && sum.registers.length === 0;

/** Works out expressions as sums, so that `[label + ebx*5]` and `end - start` both come out right. */
export class Evaluator {
  private critical = false;
  private firstRegister: string | undefined;
  private hintKind: Hint['kind'] = 'base';
  /** Results that have no number in them, not even a 0. Adding one to a number does not count as summing. */
  private readonly bare = new Set<Sum>();
  /** For a result that is unknown, how many times the unknown is in it, if not once. */
  private readonly unknownFactors = new Map<Sum, bigint>();

  constructor(private readonly scope: Scope) {}

  evaluate(expression: Expression, critical = false): Sum {
    this.critical = critical;
    this.firstRegister = undefined;
    this.hintKind = 'base';
    if (this.bare.size > 0) this.bare.clear();
    if (this.unknownFactors.size > 0) this.unknownFactors.clear();
    const sum = this.valueOf(expression);
    if (sum.registers.length === 0) return sum;
    return { ...sum, hint: { register: this.firstRegister!, kind: this.hintKind } };
  }

  private valueOf(expression: Expression): Sum {
    const { scope } = this;
    switch (expression.kind) {
      case 'number':
        if (expression.tooLarge)
          scope.warn('number-overflow', 'this number does not fit in 64 bits', expression.tooLarge);
        return expression.value;
      case 'symbol':
        return scope.valueOf(expression, this.critical);
      case 'register':
        return this.register(expression.name);
      case 'here':
        return scope.here();
      case 'start':
        return scope.start();
      case 'characters':
        return this.characters(expression.bytes, expression.site);
      case 'float':
        return numberSum(wrap(floatFunctionValue(expression.format, expression.literal, scope)));
      case 'unary':
        return this.unary(expression.operator, this.valueOf(expression.operand), expression.site);
      case 'binary': {
        const { operator, left, right, site } = expression;
        if (operator === 'wrt') throw unsupported(quote(operator), site);
        return this.binary(operator, this.valueOf(left), this.valueOf(right), site);
      }
      case 'choice': {
        const condition = this.valueOf(expression.condition);
        const [ifTrue, ifFalse] = [this.valueOf(expression.ifTrue), this.valueOf(expression.ifFalse)];
        if (!isNumberOrUnknown(condition)) throw notANumber('?', [condition], expression.site);
        if (condition.unknown) return UNKNOWN;
        return condition.number === 0n ? ifFalse : ifTrue;
      }
    }
  }

  private register(name: string): Sum {
    this.firstRegister ??= name;
    const registers = [{ name, factor: 1n }];
    const sum = { number: 0n, registers, bases: NO_TERMS, unknown: false, hint: undefined };
    this.bare.add(sum);
    return sum;
  }

  private characters(bytes: string, site: Site): Sum {
    const most = this.scope.bits === 64 ? 8 : 4;
    if (bytes.length > most)
      this.scope.warn('other', `as a number, this string keeps only its first ${most} characters`, site);
    return numberSum(characterValue(bytes.slice(0, most)));
  }

  private unary(operator: string, operand: Sum, site: Site): Sum {
    if (operator === '+') return operand;
    if (operator === '-') return this.scale(operand, -1n);
    if (operator === 'seg') throw new ArithmeticError('a flat binary has no segments for seg to give', site);
    if (!isNumberOrUnknown(operand)) throw notANumber(operator, [operand], site);
    if (operand.unknown) return UNKNOWN;
    if (operator === '~') return numberSum(~operand.number);
    if (operator === '!') return numberSum(truth(operand.number === 0n));
    return numberSum(this.logarithm(operator, unsigned(operand.number), site));
  }

  private logarithm(operator: string, value: bigint, site: Site): bigint {
    const floor = BigInt(value.toString(2).length - 1);
    if (value === 1n << floor) return floor;
    const message = `${value} is not a power of two`;
    if (operator === 'ilog2e') throw new ArithmeticError(message, site);
    if (operator.endsWith('w')) this.scope.warn('other', message, site);
    return operator.startsWith('ilog2c') && value > 0n ? floor + 1n : floor;
  }

  private binary(operator: string, left: Sum, right: Sum, site: Site): Sum {
    if (operator === '+') return this.add(left, right);
    if (operator === '-') return this.add(left, this.scale(right, -1n));
    if (operator === '*') return this.multiply(left, right, site);
    const calculate = ON_NUMBERS[operator];
    if (!calculate) return this.compare(operator, this.add(left, this.scale(right, -1n)), site);
    if (!isNumberOrUnknown(left) || !isNumberOrUnknown(right))
      throw notANumber(operator, [left, right], site);
    if (right.number === 0n && !right.unknown && (operator[0] === '/' || operator[0] === '%'))
      throw new ArithmeticError('division by zero', site);
    return left.unknown || right.unknown ? UNKNOWN : numberSum(calculate(left.number, right.number));
  }

  private compare(operator: string, difference: Sum, site: Site): Sum {
    if (difference.unknown) return UNKNOWN;
    const holds = ON_DIFFERENCE[operator];
    if (!holds) {
      const equal = isNumber(difference) && difference.number === 0n;
      return numberSum(truth(equal === (operator[0] === '=')));
    }
    if (!isNumber(difference)) throw notANumber(operator, [difference], site);
    if (operator !== '<=>' || difference.number >= 0n) return numberSum(truth(holds(difference.number)));
    this.scope.warn('other', "NASM 2.16 does not give -1 for '<=>': the whole expression counts as 0", site);
    return UNKNOWN;
  }

  private multiply(left: Sum, right: Sum, site: Site): Sum {
    const [factor, scaled] = isNumber(left) ? [left, right] : [right, left];
    if (!isNumber(factor)) {
      if (isNumberOrUnknown(left) && isNumberOrUnknown(right)) return UNKNOWN;
      throw new ArithmeticError("one side of '*' must be a number that is known by this line", site);
    }
    if (this.hintKind === 'base' && scaled.registers.some(({ name }) => name === this.firstRegister))
      this.hintKind = 'scaled';
    return this.scale(scaled, factor.number);
  }

  private scale(sum: Sum, by: bigint): Sum {
    const scaled = {
      number: wrap(sum.number * by),
      registers: scaleTerms(sum.registers, by),
      bases: scaleTerms(sum.bases, by),
      unknown: sum.unknown,
      hint: undefined,
    };
    if (this.isBare(sum)) this.bare.add(scaled);
    if (sum.unknown) this.unknownFactors.set(scaled, this.unknownFactor(sum) * by);
    return scaled;
  }

  private isBare(sum: Sum): boolean {
    return this.bare.size > 0 && this.bare.has(sum);
  }

  private add(left: Sum, right: Sum): Sum {
    const registers = this.addTerms(left.registers, right.registers, 'name');
    if (left.unknown || right.unknown) return this.addUnknown(left, right, registers);
    const number = wrap(left.number + right.number);
    const bases = this.addTerms(left.bases, right.bases, 'base');
    const sum = { number, registers, bases, unknown: false, hint: undefined };
    const numbers = Number(!this.isBare(left)) + Number(!this.isBare(right));
    if (numbers === 2 && number !== 0n) this.hintKind = 'summed';
    else if (numbers !== 1) this.bare.add(sum);
    return sum;
  }

  /** NASM takes all symbols that have no value yet for one and the same, so their difference is a known 0. */
  private addUnknown(left: Sum, right: Sum, registers: Sum['registers']): Sum {
    const factor = this.unknownFactor(left) + this.unknownFactor(right);
    const both = left.unknown && right.unknown;
    const sum = { number: 0n, registers, bases: NO_TERMS, unknown: !both || factor !== 0n, hint: undefined };
    if (sum.unknown) this.unknownFactors.set(sum, factor);
    else this.bare.add(sum);
    if (both && sum.unknown) this.hintKind = 'summed';
    return sum;
  }

  private unknownFactor(sum: Sum): bigint {
    return sum.unknown ? (this.unknownFactors.get(sum) ?? 1n) : 0n;
  }

  private addTerms<T extends { factor: bigint }>(left: readonly T[], right: readonly T[], key: keyof T) {
    if (left.length === 0 || right.length === 0) return left.length === 0 ? right : left;
    const terms = [...left];
    for (const term of right) {
      const index = terms.findIndex((other) => other[key] === term[key]);
      const factor = index < 0 ? 0n : wrap(terms[index].factor + term.factor);
      if (index < 0) terms.push(term);
      else if (factor === 0n) terms.splice(index, 1);
      else [terms[index], this.hintKind] = [{ ...term, factor }, 'summed'];
    }
    return terms;
  }
}
