import { quote, type Site, SourceError, textOf } from '../../diagnostics';
import { invalidAddress } from '../../encode/addressing';
import type { Register } from '../../encode/registers';
import type { Cursor, Word } from '../../parse/cursor';
import type { Expression } from '../../parse/expression';
import type { Value } from '../../symbols/values';
import { parseBinary, parseExpression, parseOperand } from '../parse/expression';
import { IntelExpressions } from '../parse/intel-expression';
import { INTEL_DISTANCES, INTEL_SIZES } from '../parse/intel-words';
import type { GasUnit } from '../unit';
import { addsInParentheses, arrange, isSum, meaningOf, type Term } from './intel-addresses';
import type { GasMemory, GasOperand } from './types';

export interface IntelOperand {
  operand: GasOperand;
  /** From `near ptr` or `far ptr`. */
  distance: string | undefined;
  /** It is in memory only because it names a symbol. As the target of a jump it is that address itself. */
  plain: boolean;
}

const PTR = /ptr\b/iy;

function segmentInBrackets(site: Site): SourceError {
  const text = textOf(site).replace(/\[\s*(%?\w+\s*:)\s*/, '$1[');
  const repairs = text === textOf(site) ? [] : [{ site, text }];
  return new SourceError(
    'the segment goes before the brackets, and the registers inside them',
    site,
    undefined,
    repairs,
  );
}

/** Reads one operand as an expression, and notes the registers, brackets and words that it meets on the way. */
class OperandReader extends IntelExpressions {
  /** The leaves that stand for registers. In the displacement they count as 0. */
  private readonly registers = new Map<Expression, Register>();
  private segment: Register | undefined;
  private size = 0;
  private distance: string | undefined;
  /** It has brackets or a segment, outside `offset`. */
  private marked = false;
  private brackets = 0;
  private outsideBrackets = false;
  private offsets = 0;
  private afterOffset: Expression | undefined;
  private readonly namesOutsideOffset: string[] = [];
  /** The expressions that stand in brackets. */
  private readonly bracketed = new Set<Expression>();
  private afterPtr: Expression | undefined;

  constructor(private readonly unit: GasUnit) {
    super();
  }

  read(cursor: Cursor): IntelOperand {
    const start = cursor.mark();
    const expression = parseExpression(cursor, this);
    const site = cursor.siteFrom(start);
    const { distance, size, segment } = this;
    const register = this.registers.get(expression);
    if (register && !this.marked && !this.hasOffset) {
      if (distance || size) throw new SourceError(`${register.name} has a size of its own`, site);
      return { operand: { kind: 'register', register, indirect: false, site }, distance, plain: false };
    }
    const terms = this.findTerms(expression, undefined, site);
    if (this.outsideBrackets && segment) throw segmentInBrackets(site);
    if (this.outsideBrackets || (terms.length > 0 && this.hasOffset && !this.marked))
      throw new SourceError('a register can be part of a sum only in an address, in brackets', site);
    if (terms.length === 0 && this.bracketed.size > 0 && (this.hasOffset || !this.addsBrackets(expression)))
      throw new SourceError('GNU as would ignore these brackets; put them around the whole address', site);
    const value = this.unit.binder.bind(expression);
    const named = !this.marked && this.readsMemory(expression, value, site);
    if (!this.marked && !value.symbol) this.checkNumber(expression, site);
    if (!this.marked && !named)
      return { operand: { kind: 'immediate', value, size, indirect: false, site }, distance, plain: true };
    const displacement = terms.length > 0 && !value.symbol && value.addend === 0n ? undefined : value;
    const operand: GasMemory = {
      kind: 'memory',
      segment,
      displacement,
      ...arrange(terms, site),
      size,
      parenthesised: terms.length > 0,
      indirect: false,
      site,
    };
    return { operand, distance, plain: !this.marked };
  }

  private get hasOffset(): boolean {
    return this.afterOffset !== undefined;
  }

  /** `offset` and `ptr` cover one term. GNU as puts off most arithmetic on that, and so misses the short forms. */
  private checkNumber(expression: Expression, site: Site): void {
    const term = this.afterOffset ?? this.afterPtr;
    if (!term || term === expression) return;
    if (isSum(expression) && expression.left === term && expression.right.kind === 'number') return;
    const word = this.afterOffset ? 'offset' : 'ptr';
    throw new SourceError(`${word} covers only the term after it; put the whole number in parentheses`, site);
  }

  /** Whether some brackets are a term of the sum. */
  private addsBrackets(expression: Expression): boolean {
    if (this.bracketed.has(expression)) return true;
    if (!isSum(expression)) return false;
    return (
      this.addsBrackets(expression.left) ||
      (expression.operator === '+' && this.addsBrackets(expression.right))
    );
  }

  private readsMemory(expression: Expression, value: Value, site: Site): boolean {
    const { binder, symbols } = this.unit;
    const isConstant = (name: string) => {
      const definition = symbols.find(name)?.definition;
      return definition?.kind === 'value' && !definition.value.symbol;
    };
    if (!value.symbol || this.namesOutsideOffset.every(isConstant)) return false;
    // `ptr` binds to the first term, and makes memory of the whole only if that is an address.
    const meaning = meaningOf(this.afterPtr ? binder.bind(this.afterPtr) : value);
    if (meaning === 'memory' && !this.hasOffset) return true;
    const escapesOffset = this.afterOffset && addsInParentheses(expression, this.afterOffset);
    if (meaning === 'number' && !this.afterPtr && !escapesOffset) return false;
    throw new SourceError(
      'write this as [...] if it is in memory, or as offset (...) if it is a number',
      site,
    );
  }

  override readOperand(cursor: Cursor, depth: number): Expression | undefined {
    if (cursor.peek() === '[') return this.readBrackets(cursor, depth);
    const register = this.unit.binder.readRegister(cursor);
    if (register?.class === 'segment' && cursor.accept(':')) {
      this.segment ??= register;
      return this.readAfterSegment(cursor, depth);
    }
    if (register) {
      const leaf: Expression = { kind: 'number', value: 0n };
      this.registers.set(leaf, register);
      this.outsideBrackets ||= this.brackets === 0;
      return leaf;
    }
    const expression = super.readOperand(cursor, depth);
    const name = this.offsets === 0 && !expression ? cursor.match(AT_NAME)?.[1] : undefined;
    if (name) this.namesOutsideOffset.push(name);
    return expression;
  }

  private readAfterSegment(cursor: Cursor, depth: number): Expression {
    const { brackets } = this;
    this.marked ||= this.offsets === 0;
    this.brackets = 0;
    const operand = parseOperand(cursor, depth + 1, this);
    this.brackets = brackets;
    return operand;
  }

  private readBrackets(cursor: Cursor, depth: number): Expression {
    cursor.expect('[');
    this.marked ||= this.offsets === 0;
    this.brackets++;
    const inner = parseBinary(cursor, 0, depth + 1, this);
    this.brackets--;
    cursor.expect(']');
    if (this.offsets === 0) this.bracketed.add(inner);
    return inner;
  }

  protected override readAfterWord(word: Word, cursor: Cursor, depth: number): Expression | undefined {
    const name = word.name.toLowerCase();
    if (name === 'flat' && cursor.accept(':')) return this.readAfterSegment(cursor, depth);
    if (name === '$' && this.offsets === 0) this.namesOutsideOffset.push(name);
    if (name === 'short') return parseOperand(cursor, depth + 1, this);
    if (name === 'offset') {
      this.offsets++;
      const operand = parseOperand(cursor, depth + 1, this);
      this.offsets--;
      this.afterOffset = operand;
      return operand;
    }
    if (!INTEL_SIZES.has(name) && !INTEL_DISTANCES.has(name)) return super.readAfterWord(word, cursor, depth);
    if (!cursor.match(PTR)) {
      if (cursor.peek() === '[' && INTEL_SIZES.has(name)) this.warnOfMissingPtr(word);
      return super.readAfterWord(word, cursor, depth);
    }
    if (!this.size && !this.distance) {
      this.size = INTEL_SIZES.get(name) ?? 0;
      this.distance = this.size ? undefined : name;
    }
    const operand = parseOperand(cursor, depth + 1, this);
    if (this.offsets === 0) this.afterPtr = operand;
    return operand;
  }

  private warnOfMissingPtr(word: Word): void {
    const message = `without ptr, ${quote(word.name)} is a number that GNU as adds to the address`;
    this.unit.reporter.warning(message, word, [{ site: word, text: `${word.name} ptr` }]);
  }

  /** `4[bx][si]` is a sum. */
  override readIndex(cursor: Cursor, depth: number): Expression | undefined {
    return cursor.peek() === '[' ? this.readBrackets(cursor, depth) : undefined;
  }

  private findTerms(expression: Expression, scale: bigint | undefined, site: Site): Term[] {
    const register = this.registers.get(expression);
    if (register) return [{ register, scale }];
    if (this.registers.size === 0 || (expression.kind !== 'binary' && expression.kind !== 'unary')) return [];
    const sides = expression.kind === 'binary' ? [expression.left, expression.right] : [expression.operand];
    const [left, right = []] = sides.map((side) => this.findTerms(side, scale, site));
    const operator = expression.kind === 'binary' ? expression.operator : undefined;
    if (operator === '+' || (operator === '-' && right.length === 0) || left.length + right.length === 0)
      return [...left, ...right];
    const multiplies = operator === '*' && (left.length === 0 || right.length === 0);
    const factor = multiplies ? this.unit.binder.bind(sides[left.length > 0 ? 1 : 0]) : undefined;
    if (!factor || factor.symbol)
      throw invalidAddress(
        { site },
        'a register can only be added, or multiplied by a number that is known at this line',
      );
    return [...left, ...right].map((term) => ({ ...term, scale: (term.scale ?? 1n) * factor.addend }));
  }
}

/** Looks ahead to a symbol or a numeric label. */
const AT_NAME = /(?=([^\d\s(+~!-][\w.$]*|\d+[bf]\b))/y;

export const parseIntelOperand = (cursor: Cursor, unit: GasUnit): IntelOperand =>
  new OperandReader(unit).read(cursor);
