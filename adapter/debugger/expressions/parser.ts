import { UserError } from '../../common/user-error';
import type { Notation } from '../../x86/notation';
import { findRegister, isSegment } from '../../x86/registers';
import { type Token, tokenize } from './tokens';

export type Node =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'unary'; operator: string; operand: Node }
  | { kind: 'binary'; operator: string; left: Node; right: Node }
  | { kind: 'choice'; test: Node; yes: Node; no: Node }
  /** The linear address of `segment:offset`. */
  | { kind: 'far'; segment: Node; offset: Node }
  /** `byte[…]`, `word[…]` or `dword[…]`. */
  | { kind: 'memory'; size: number; address: Node }
  | OperandNode
  | BracketsNode;

/** An Intel memory operand, such as `byte [es:di+2]`. Without a size, it takes its instruction's. */
export interface BracketsNode {
  kind: 'brackets';
  size?: number;
  segment?: Node;
  offset: Node;
}

/** Whose spellings apply where they differ. */
export interface Dialect {
  notation: Notation;
  isFromSource: boolean;
}

/** An AT&T memory operand. Register names are in lower case, without `%`. */
export interface OperandNode {
  kind: 'operand';
  segment?: string;
  displacement?: Node;
  base?: string;
  index?: string;
  scale: number;
}

const SIZES = new Map([
  ['byte', 1],
  ['word', 2],
  ['dword', 4],
]);
/** They choose an encoding, and change no value. */
const INTEL_HINTS = /^(?:ptr|offset|short|near|far|strict|nosplit|abs|a16|a32)$/i;
const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< <= > >=', '<< >>', '+ -', '* / %'];
const PRECEDENCE = new Map(LEVELS.flatMap((level, rank) => level.split(' ').map((name) => [name, rank])));
const ADDITIVE = LEVELS.indexOf('+ -');
const ADDRESS_REGISTER = /^%(bx|bp|si|di|e[abcd]x|e[sd]i|e[sb]p)$/i;
const DEEPEST_NESTING = 100;

export function parseExpression(text: string, dialect: Dialect): Node {
  return new Parser(tokenize(text, dialect.notation), dialect).parse();
}

const bare = (token: Token): string => token.text.replace('%', '').toLowerCase();

class Parser {
  private position = 0;
  private nesting = 0;
  /** Within `byte[…]`, `%es:0x510` is an address and not what it holds. */
  private brackets = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly dialect: Dialect,
  ) {}

  parse(): Node {
    if (this.tokens.length === 0) throw new UserError('The expression is empty.');
    // The star of an indirect jump belongs to the instruction.
    this.accept('*');
    const node = this.expression();
    if (this.peek()) throw new UserError(`Unexpected '${this.peek()?.text}'.`);
    return node;
  }

  private expression(): Node {
    const first = this.binary(0);
    if (this.accept('?')) {
      const yes = this.binary(0);
      this.expect(':');
      return { kind: 'choice', test: first, yes, no: this.nested(() => this.expression()) };
    }
    return this.accept(':') ? { kind: 'far', segment: first, offset: this.binary(0) } : first;
  }

  private binary(lowest: number): Node {
    let left = this.unary();
    for (;;) {
      // The whole sum before the parenthesis is the displacement, as in `table+4(%si)`.
      if (lowest <= ADDITIVE && this.atRegisterList()) left = this.operand(undefined, left);
      const token = this.peek();
      const rank = token?.kind === 'operator' ? PRECEDENCE.get(token.text) : undefined;
      if (!token || rank === undefined || rank < lowest) return left;
      this.position++;
      const right = this.binary(rank + 1);
      const addsOperands = left.kind === 'operand' && this.atRegisterList();
      left = {
        kind: 'binary',
        operator: token.text,
        left,
        right: addsOperands ? this.operand(undefined, right) : right,
      };
    }
  }

  private unary(): Node {
    const operator = ['-', '+', '~', '!', '$'].find((each) => this.accept(each));
    if (!operator) return this.primary();
    return { kind: 'unary', operator, operand: this.nested(() => this.unary()) };
  }

  private primary(): Node {
    if (this.atRegisterList()) return this.operand();
    if (this.accept('[')) return this.bracketed();
    const token = this.next();
    if (token.kind === 'number') return { kind: 'number', value: token.value };
    if (token.kind === 'far') {
      const [segment, offset] = [token.segment, token.offset].map((value): Node => ({
        kind: 'number',
        value,
      }));
      return { kind: 'far', segment, offset };
    }
    if (token.kind === 'operator') {
      if (token.text !== '(') throw new UserError(`Unexpected '${token.text}'.`);
      return this.enclosed(')');
    }
    const size = SIZES.get(token.text.toLowerCase());
    if (this.isIntel && (size || INTEL_HINTS.test(token.text)) && this.qualifiesNext()) {
      const qualified = this.nested(() => this.unary());
      return qualified.kind === 'brackets' ? { ...qualified, size: size ?? qualified.size } : qualified;
    }
    if (size && this.accept('[')) {
      this.brackets++;
      const address = this.enclosed(']');
      this.brackets--;
      return { kind: 'memory', size, address };
    }
    const name: Node = { kind: 'name', name: token.text };
    return isSegment(bare(token)) && this.accept(':') ? this.afterSegment(name, bare(token)) : name;
  }

  private get isIntel(): boolean {
    return this.dialect.notation !== 'att';
  }

  /**
   * Whether a word such as `byte` is Intel's, and so belongs to the operand after it. Typed with no space and a
   * plain number, `word[0x900]` is the debugger's own form in every syntax, and takes a linear address.
   */
  private qualifiesNext(): boolean {
    const [next, inner, closing] = [0, 1, 2].map((ahead) => this.peek(ahead));
    if (next?.text !== '[') return next !== undefined && next.kind !== 'operator';
    const isPlain = (inner?.kind === 'number' && closing?.text === ']') || inner?.kind === 'register';
    return this.dialect.isFromSource || (next.kind === 'operator' && next.followsSpace === true) || !isPlain;
  }

  /** After the `[`. */
  private bracketed(): BracketsNode {
    this.brackets++;
    const inner = this.enclosed(']');
    this.brackets--;
    if (inner.kind === 'far') return { kind: 'brackets', segment: inner.segment, offset: inner.offset };
    return { kind: 'brackets', offset: inner };
  }

  /** `%es:(%di)` and `%es:0x510` are operands; `%es:%di` is an address. */
  private afterSegment(segment: Node, name: string): Node {
    const following = this.peek();
    const isAddress = this.brackets > 0 || (following && findRegister(following.text));
    const offset = this.nested(() => this.binary(ADDITIVE));
    if (offset.kind === 'operand') return { ...offset, segment: name };
    if (offset.kind === 'brackets') return { ...offset, segment };
    // In NASM only brackets reach into memory.
    if (this.dialect.notation === 'nasm') return { kind: 'far', segment, offset };
    return isAddress ? { kind: 'far', segment, offset } : this.operand(name, offset);
  }

  private operand(segment?: string, displacement?: Node): OperandNode {
    const node: OperandNode = { kind: 'operand', segment, displacement, scale: 1 };
    if (!this.atRegisterList()) return node;
    this.position++;
    if (this.peek()?.kind === 'register') node.base = bare(this.next());
    if (this.accept(',')) {
      if (this.peek()?.kind === 'register') node.index = bare(this.next());
      if (!node.index || this.accept(',')) {
        const scale = this.next();
        if (scale.kind !== 'number') throw new UserError(`Expected a scale, not '${scale.text}'.`);
        node.scale = scale.value;
      }
    }
    this.expect(')');
    return node;
  }

  private atRegisterList(): boolean {
    const [open, first, second] = [0, 1, 2].map((ahead) => this.peek(ahead)?.text ?? '');
    return open === '(' && (first === ',' || (ADDRESS_REGISTER.test(first) && /^[,)]$/.test(second)));
  }

  private enclosed(closing: string): Node {
    const node = this.nested(() => this.expression());
    this.expect(closing);
    return node;
  }

  private nested(parse: () => Node): Node {
    if (++this.nesting > DEEPEST_NESTING) throw new UserError('The expression is nested too deeply.');
    const node = parse();
    this.nesting--;
    return node;
  }

  private peek(ahead = 0): Token | undefined {
    return this.tokens.at(this.position + ahead);
  }

  private next(): Token {
    const token = this.peek();
    if (!token) throw new UserError('The expression ends too soon.');
    this.position++;
    return token;
  }

  private accept(operator: string): boolean {
    const found = this.peek()?.kind === 'operator' && this.peek()?.text === operator;
    if (found) this.position++;
    return found;
  }

  private expect(operator: string): void {
    if (!this.accept(operator)) throw new UserError(`Expected '${operator}'.`);
  }
}
