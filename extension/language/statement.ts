// The parts of a line. `start` and `end` count from 0.

export interface Token {
  text: string;
  start: number;
  end: number;
}

export interface Statement {
  start: number;
  end: number;
  labels: Token[];
  prefixes: Token[];
  /** The mnemonic, macro or directive; `#define`, `%define` and the like too; `=` in an assignment. */
  operation?: Token;
  operands: Token[];
}

/** A register, name or number, with the part it plays in its statement. */
export interface Word extends Token {
  role: 'label' | 'prefix' | 'operation' | 'operand';
  statement: Statement;
  operand?: Token;
}

export function touches({ start, end }: { start: number; end: number }, position: number): boolean {
  return start <= position && position <= end;
}

export function token(text: string, start: number): Token {
  return { text, start, end: start + text.length };
}

const OPERAND = /(?:\([^()]*\)|[^,\s])(?:\([^()]*\)|[^,])*/g;

/** Takes tokens from the front of a statement's code, which lies at `start` on its line. */
export class StatementReader {
  private position = 0;

  constructor(
    private readonly code: string,
    private readonly start: number,
  ) {}

  get rest(): string {
    return this.code.slice(this.position);
  }

  /** One token for each group of `pattern`, which needs the flag `d`; none if it does not match. */
  take(pattern: RegExp): Token[] {
    const match = pattern.exec(this.rest);
    if (!match?.indices) return [];
    const offset = this.start + this.position;
    this.position += match[0].length;
    return match.indices.slice(1).map((span, group) => token(match[group + 1], offset + (span?.[0] ?? 0)));
  }

  takeAll(pattern: RegExp): Token[] {
    const tokens: Token[] = [];
    for (let [next] = this.take(pattern); next; [next] = this.take(pattern)) tokens.push(next);
    return tokens;
  }

  /** The statement that has these parts, and the rest of the code as its operands. */
  finish(parts: Pick<Statement, 'labels' | 'prefixes' | 'operation'>): Statement {
    const { code, start, position } = this;
    const operands = [...this.rest.matchAll(OPERAND)].map((match) =>
      token(match[0].trimEnd(), start + position + match.index),
    );
    return { start, end: start + code.length, ...parts, operands };
  }
}
