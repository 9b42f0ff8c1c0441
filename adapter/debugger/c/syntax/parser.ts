import { UserError } from '../../../common/user-error';
import type { DataType } from '../../../program/data-types';
import { findRegister, type RegisterView } from '../../../x86/registers';
import type { Scalar } from '../values/scalars';
import { type BaseType, INT } from '../values/types';
import { characterLiteral, numberLiteral, quotedBytes } from './literals';
import { NotC, Tokens } from './tokens';
import { parseType, startsType, type TypeNames } from './type-parser';

export type Node =
  | { kind: 'number'; value: Scalar; type: BaseType }
  | { kind: 'string'; bytes: Uint8Array }
  | { kind: 'name'; name: string }
  | { kind: 'register'; register: RegisterView }
  | { kind: 'unary'; operator: string; operand: Node }
  | { kind: 'binary'; operator: string; left: Node; right: Node }
  | { kind: 'choice'; test: Node; yes: Node; no: Node }
  | { kind: 'member'; record: Node; name: string }
  | { kind: 'index'; array: Node; index: Node }
  | { kind: 'cast'; type: DataType; operand: Node }
  | { kind: 'size'; of: { type: DataType } | { operand: Node } };

/** An expression or, with `assigned`, an assignment to it. */
export interface Statement {
  node: Node;
  assigned?: Node;
}

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((name) => [name, rank])));
const ASSIGNMENT = /^(?:<<|>>|[-+*/%&|^])?=$/;
const DEEPEST_NESTING = 100;
const ONE: Node = { kind: 'number', value: 1n, type: INT };

export function parseStatement(text: string, names: TypeNames): Statement {
  return new Parser(new Tokens(text), names).statement();
}

class Parser {
  private nesting = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly names: TypeNames,
  ) {}

  /** Only the outermost operator may change anything, so that an expression is safe to evaluate again and again. */
  statement(): Statement {
    const { tokens } = this;
    const prefix = this.increment();
    const node = this.expression();
    const step = prefix ?? this.increment();
    let assigned: Node | undefined;
    if (step) {
      assigned = { kind: 'binary', operator: step, left: node, right: ONE };
    } else if (ASSIGNMENT.test(tokens.peek()?.text ?? '')) {
      const operator = tokens.next().text.slice(0, -1);
      const right = this.choice();
      assigned = operator ? { kind: 'binary', operator, left: node, right } : right;
    }
    if (tokens.peek()) throw this.unexpected(tokens.next().text);
    return { node, assigned };
  }

  private increment(): string | undefined {
    return ['+', '-'].find((sign) => this.tokens.accept(sign + sign));
  }

  private expression(): Node {
    let left = this.choice();
    while (this.tokens.accept(',')) left = { kind: 'binary', operator: ',', left, right: this.choice() };
    return left;
  }

  private choice(): Node {
    const test = this.binary(0);
    if (!this.tokens.accept('?')) return test;
    const yes = this.enclosed(':');
    return { kind: 'choice', test, yes, no: this.nested(() => this.choice()) };
  }

  private binary(lowest: number): Node {
    let left = this.unary();
    for (;;) {
      const operator = this.tokens.peek()?.text ?? '';
      const rank = PRECEDENCE.get(operator);
      if (rank === undefined || rank < lowest) return left;
      this.tokens.next();
      left = { kind: 'binary', operator, left, right: this.binary(rank + 1) };
    }
  }

  private unary(): Node {
    const operand = (): Node => this.nested(() => this.unary());
    const operator = ['-', '+', '~', '!', '*', '&'].find((each) => this.tokens.accept(each));
    if (operator) return { kind: 'unary', operator, operand: operand() };
    const isSize = this.tokens.accept('sizeof');
    const type = this.typeInParentheses();
    if (isSize) return { kind: 'size', of: type ? { type } : { operand: operand() } };
    return type ? { kind: 'cast', type, operand: operand() } : this.postfix();
  }

  private typeInParentheses(): DataType | undefined {
    const { tokens, names } = this;
    if (tokens.peek()?.text !== '(' || !startsType(tokens.peek(1), names)) return undefined;
    tokens.next();
    const type = parseType(tokens, names);
    tokens.expect(')');
    return type;
  }

  private postfix(): Node {
    const { tokens } = this;
    for (let node = this.primary(); ;) {
      if (tokens.accept('.') || tokens.accept('->')) {
        node = { kind: 'member', record: node, name: tokens.name() };
      } else if (tokens.accept('[')) {
        node = { kind: 'index', array: node, index: this.enclosed(']') };
      } else if (tokens.accept('(')) {
        throw new NotC('Functions cannot be called from the debugger: that would run the machine.');
      } else {
        return node;
      }
    }
  }

  private primary(): Node {
    const { kind, text } = this.tokens.next();
    if (kind === 'number') return { kind, ...numberLiteral(text, this.names.addressSize) };
    if (kind === 'character') return { kind: 'number', value: characterLiteral(text), type: INT };
    if (kind === 'string') return { kind, bytes: Uint8Array.from([...quotedBytes(text), 0]) };
    if (text === '(') return this.enclosed(')');
    if (text === '%' || text.startsWith('$')) {
      const name = text === '%' ? this.tokens.name() : text.slice(1);
      const register = findRegister(name);
      if (!register) throw new NotC(`There is no register ${text[0]}${name}.`);
      return { kind: 'register', register };
    }
    if (kind === 'name') return { kind, name: text };
    throw this.unexpected(text);
  }

  private enclosed(closing: string): Node {
    const node = this.nested(() => this.expression());
    const { text } = this.tokens.peek() ?? {};
    if (text !== undefined && text !== closing) throw this.unexpected(text, closing);
    this.tokens.expect(closing);
    return node;
  }

  private unexpected(text: string, expected?: string): UserError {
    if (ASSIGNMENT.test(text) || text === '++' || text === '--') {
      return new UserError(`'${text}' cannot be part of a larger expression.`);
    }
    return new NotC(expected ? `Expected '${expected}', not '${text}'.` : `Unexpected '${text}'.`);
  }

  private nested(parse: () => Node): Node {
    if (++this.nesting > DEEPEST_NESTING) throw new UserError('The expression is nested too deeply.');
    const node = parse();
    this.nesting--;
    return node;
  }
}
