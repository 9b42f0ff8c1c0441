import { UserError } from '../../../common/user-error';

export interface Token {
  kind: 'number' | 'character' | 'string' | 'name' | 'operator';
  text: string;
}

/** The text is not C at all, so it may be meant as assembly. */
export class NotC extends UserError {}

const LONGEST_EXPRESSION = 2000;
const KINDS = ['number', 'character', 'string', 'name', 'operator'] as const;
const PATTERN = new RegExp(
  String.raw`\s*(?:${[
    String.raw`(0[xX][\w.]*(?:(?<=[pP])[+-]\w+)?|\.?\d(?:[eE][+-]|[\w.])*)`,
    String.raw`('(?:\\.|[^\\'])+')`,
    String.raw`("(?:\\.|[^\\"])*")`,
    String.raw`([A-Za-z_$][\w$]*(?:::[A-Za-z_]\w*)*)`,
    String.raw`(->|\+\+|--|&&|\|\||(?:<<|>>|[-+*/%&|^<>=!])=?|[~?:()[\].,])`,
  ].join('|')})`,
  'y',
);

/** The tokens of an expression, and how far they have been read. */
export class Tokens {
  private readonly list: Token[] = [];
  private position = 0;

  constructor(text: string) {
    if (text.length > LONGEST_EXPRESSION) {
      throw new UserError(`An expression can have at most ${LONGEST_EXPRESSION} characters.`);
    }
    const source = text.replace(/[\s;]+$/, '');
    for (let at = 0; at < source.length; at = PATTERN.lastIndex) {
      PATTERN.lastIndex = at;
      const match = PATTERN.exec(source);
      if (!match) throw new NotC(`Unexpected '${source.slice(at).trimStart()[0]}'.`);
      this.list.push({ kind: KINDS[match.slice(1).findIndex(Boolean)], text: match[0].trimStart() });
    }
    if (this.list.length === 0) throw new UserError('The expression is empty.');
  }

  peek(ahead = 0): Token | undefined {
    return this.list.at(this.position + ahead);
  }

  next(): Token {
    const token = this.peek();
    if (!token) throw new NotC('The expression ends too soon.');
    this.position++;
    return token;
  }

  accept(text: string): boolean {
    const found = this.peek()?.text === text;
    if (found) this.position++;
    return found;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw new NotC(`Expected '${text}'.`);
  }

  name(): string {
    const { kind, text } = this.next();
    if (kind !== 'name') throw new NotC(`Expected a name, not '${text}'.`);
    return text;
  }
}
