import { quote, type Reporter, type Site, SourceError, textOf } from '../diagnostics';
import type { Mode } from '../encode/instruction';
import type { Register } from '../encode/registers';
import type { ObjectFile } from '../layout/object-file';
import { LIMITS } from '../limits';
import type { Cursor, Word } from '../parse/cursor';
import type { BinaryOperator, Expression } from '../parse/expression';
import { Evaluator, isSymbol, NotAbsolute, type Resolved, type StepBudget } from '../symbols/evaluate';
import type { SymbolTable } from '../symbols/symbol-table';
import {
  calculate,
  constant,
  type Definition,
  nameless,
  type SymbolVersion,
  type Value,
  wrap,
} from '../symbols/values';
import { parseBareRegister, parseRegister } from './instruction/registers';
import type { Dialect } from './instruction/types';
import { parseExpression } from './parse/expression';
import { IntelExpressions } from './parse/intel-expression';

const INTEL_EXPRESSIONS = new IntelExpressions();

function placeOf({ symbol }: Value) {
  return symbol?.definition?.kind === 'place' && symbol.binding !== 'weak' ? symbol.definition : undefined;
}

/**
 * Turns expressions into values as each statement is read. It folds exactly what GNU as folds at that
 * point, no more: only a value known by then gets an instruction's short form.
 */
export class Binder {
  /** Grows whenever a label or `.` is read, or a symbol that was worked out from one. */
  placesRead = 0;
  private formulaDepth = 0;
  private hasRegisterAliases = false;

  constructor(
    private readonly symbols: SymbolTable,
    private readonly output: ObjectFile,
    private readonly reporter: Reporter,
    private readonly budget: StepBudget,
    private readonly mode: Mode,
    private readonly dialect: Dialect,
  ) {}

  readExpression(cursor: Cursor): Expression {
    return parseExpression(cursor, this.dialect.intel ? INTEL_EXPRESSIONS : undefined);
  }

  readValue(cursor: Cursor): Value {
    return this.bind(this.readExpression(cursor));
  }

  /** For what must be known at once: a condition, a count, an alignment. */
  readConstant(cursor: Cursor): bigint {
    const start = cursor.mark();
    const value = this.readValue(cursor);
    if (!value.symbol) return wrap(value.addend);
    const site = cursor.siteFrom(start);
    let missing: SymbolVersion | undefined;
    try {
      const { base, offset, subtracted }: Resolved = new Evaluator('fragment', this.budget).evaluate(
        value,
        site,
      );
      if (!base && !subtracted) return offset;
      if (isSymbol(base)) missing = base;
    } catch (error) {
      if (!(error instanceof NotAbsolute)) throw error;
      missing = error.undefinedSymbol;
    }
    if (missing) {
      const { name } = missing;
      throw new SourceError(`${quote(name)} must be defined before this line`, site, {
        kind: 'undefined-symbol',
        name,
      });
    }
    const reason = 'it depends on an address, or on a distance across a jump, .org or alignment';
    throw new SourceError(`${quote(textOf(site))} must be a constant here, but ${reason}`, site);
  }

  /** A register, if one is next. */
  readRegister(cursor: Cursor): Register | undefined {
    const { bits } = this.mode;
    const bare = this.dialect.bareRegisters ? parseBareRegister(cursor, bits) : undefined;
    return bare ?? parseRegister(cursor, bits) ?? this.readRegisterAlias(cursor);
  }

  /** Consumes a name that `.set` has made stand for a register. */
  private readRegisterAlias(cursor: Cursor): Register | undefined {
    if (!this.hasRegisterAliases) return undefined;
    const start = cursor.index;
    const word = cursor.word();
    const definition = word && this.symbols.find(word.name)?.definition;
    if (word && definition?.kind === 'register') {
      this.symbols.mention(word);
      return definition.register;
    }
    cursor.index = start;
    return undefined;
  }

  registerDefinition(register: Register): Definition {
    this.hasRegisterAliases = true;
    return { kind: 'register', register };
  }

  /** A symbol set to a label plus a number is itself a label. */
  definitionOf(value: Value, site: Site): Definition {
    const place = placeOf(value);
    if (!place || BigInt.asIntN(48, value.addend) !== value.addend) return { kind: 'value', value, site };
    return { kind: 'place', fragment: place.fragment, offset: place.offset + Number(value.addend) };
  }

  bind(expression: Expression): Value {
    switch (expression.kind) {
      case 'number':
        // What needs more than 64 bits is left whole, for `.octa`.
        return constant(expression.value >> 64n ? expression.value : wrap(expression.value));
      case 'name':
        return this.bindName(expression.word);
      case 'numeric-label':
        return this.use(this.symbols.mentionNumeric(expression.word, expression.forward), expression.word);
      case 'unary': {
        const { operator, site } = expression;
        const operand = this.bind(expression.operand);
        if (operator === '-') return this.operate('-', constant(0n), operand, site);
        if (operator === '~') return this.operate('^', operand, constant(-1n), site);
        return this.operate('&', this.operate('==', operand, constant(0n), site), constant(1n), site);
      }
      case 'binary':
        return this.operate(
          expression.operator,
          this.bind(expression.left),
          this.bind(expression.right),
          expression.site,
        );
    }
  }

  private bindName(word: Word): Value {
    if (word.name === '.') return this.use({ name: '.', definition: this.output.here(word) }, word);
    const symbol = this.symbols.mention(word);
    return symbol.formula ? this.bindFormula(symbol.formula, word) : this.use(symbol, word);
  }

  private bindFormula(formula: Expression, word: Word): Value {
    if (this.formulaDepth >= LIMITS.formulaDepth) {
      throw new SourceError(`${quote(word.name)} is defined in terms of itself, or of too many others`, word);
    }
    this.budget.spend(1000, word);
    this.formulaDepth++;
    try {
      const value = this.bind(formula);
      return nameless({ kind: 'value', value, site: word });
    } finally {
      this.formulaDepth--;
    }
  }

  private use(symbol: SymbolVersion, site: Site): Value {
    const { definition } = symbol;
    this.budget.spend(16, site);
    if (symbol.measured) this.placesRead++;
    if (!definition && symbol.earlyUses) symbol.earlyUses.push(site);
    else if (!definition) symbol.earlyUses = [site];
    else if (definition.kind === 'place') this.placesRead++;
    else if (definition.kind === 'value' && !definition.value.symbol) return definition.value;
    return { symbol, addend: 0n };
  }

  private operate(operator: BinaryOperator, left: Value, right: Value, site: Site): Value {
    if (!right.symbol && !left.symbol) return constant(this.fold(operator, left.addend, right.addend, site));
    if (operator === '+' || operator === '-') {
      const addend = calculate(operator, left.addend, right.addend);
      if (!right.symbol) return { symbol: left.symbol, addend };
      if (operator === '+' && !left.symbol) return { symbol: right.symbol, addend };
      if (operator === '-') {
        if (left.symbol === right.symbol && left.symbol?.name) return constant(addend);
        const [to, from] = [placeOf(left), placeOf(right)];
        if (to && to.fragment === from?.fragment) return constant(addend + BigInt(to.offset - from.offset));
      }
    }
    this.budget.spend(16, site);
    return nameless({ kind: 'operation', operator, left, right, site });
  }

  private fold(operator: BinaryOperator, left: bigint, right: bigint, site: Site): bigint {
    if (wrap(left) !== left || wrap(right) !== right)
      throw new SourceError('a number here needs more than 64 bits', site);
    if ((operator === '/' || operator === '%') && right === 0n) {
      this.reporter.warning('division by zero; dividing by 1 instead, as GNU as does', site);
      return calculate(operator, left, 1n);
    }
    if ((operator === '<<' || operator === '>>') && (right < 0n || right > 63n)) {
      this.reporter.warning(`a shift by ${right} gives 0`, site);
    }
    return calculate(operator, left, right);
  }
}
