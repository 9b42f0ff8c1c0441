import { FatalError, quote } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import { enquote, toByteString } from '../strings';
import { isOther, madeFor, Slot, SPACE, spell, type Token } from '../tokens';
import { cleanArguments, splitArguments } from './define-arguments';
import { type Define, type Parameter, takesArguments } from './defines';
import { isPaste, needsPasting, pasteDefines } from './paste';
import type { State } from './state';

/** The tokens of a number, as `%assign` gives them: a minus sign is a token of its own. */
export function numberTokens(use: Token, value: bigint | number): Token[] {
  if (value >= 0) return [madeFor(use, 'number', String(value))];
  return [madeFor(use, 'other', '-'), madeFor(use, 'number', String(-value))];
}

export const stringToken = (use: Token, bytes: string): Token => madeFor(use, 'string', enquote(bytes));

/** The text of tokens as the bytes of a string. Only strings are bytes already. */
export function spelledBytes(tokens: readonly Token[], state: State): string {
  state.spendOnText(tokens);
  const open = tokens.find(({ kind, text }) => kind === 'broken' && text[0] === '%');
  if (open) throw state.error(`this ${open.text.slice(0, 2)} is not closed`, open);
  return tokens
    .map((token) =>
      token.kind === 'string'
        ? token.text
        : toByteString(spell(token.kind === 'special' ? state.resolved(token) : token)),
    )
    .join('');
}

/** In tokens. Pasting reads text anew, and a define may paste its own name without end. */
const PASTE_COST = 30;

const mayNeedPasting = (token: Token): boolean =>
  token.kind === 'context-local' || token.kind === 'directive' || isPaste(token);

/**
 * Expands defines. The rest of the line is a stack, with its next token on top. A body goes on to it from its
 * last token to its first, and each name is expanded as it lands, so that it can take what follows as arguments.
 */
export class Expander {
  private depth = 0;

  constructor(private readonly state: State) {}

  /** Gives the same array if nothing changes. */
  expand(tokens: readonly Token[]): readonly Token[] {
    const { tokensMade } = this.state;
    for (let round = 0; ; round++) {
      const expanded = this.expandOnce(tokens);
      if (!expanded && (round > 0 || !tokens.some(mayNeedPasting))) return tokens;
      this.state.spendOnText(expanded ?? tokens);
      const goesOn = needsPasting(expanded ?? tokens);
      tokens = pasteDefines(expanded ?? tokens);
      // What expands to nothing leaves a space behind.
      if (tokens.length === 0) return [SPACE];
      if (!goesOn) return tokens;
      this.state.spendTokens(PASTE_COST);
      if (round > 1 && this.state.tokensMade - tokensMade > LIMITS.tokensInLine) {
        const message = `pasting goes on beyond the limit of ${grouped(LIMITS.tokensInLine)} tokens for a line`;
        throw new FatalError(message, this.state.siteOf(this.state.line.tokens[0]));
      }
    }
  }

  /** Does the work of one expansion inside those that are under way. */
  nested<T>(use: Token, work: () => T): T {
    if (this.depth >= LIMITS.defineDepth)
      throw new FatalError(`defines are nested more than ${LIMITS.defineDepth} deep`, this.state.siteOf(use));
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  private expandOnce(tokens: readonly Token[]): Token[] | undefined {
    let first = 0;
    while (first < tokens.length && this.state.definesFor(tokens[first]).length === 0) first++;
    if (first === tokens.length) return undefined;
    const result = tokens.slice(0, first);
    const stack = tokens.slice(first).reverse();
    let changed = false;
    while (stack.length > 0) {
      const rest = this.expandTop(stack);
      changed ||= rest !== undefined;
      for (const end = rest ?? stack.length - 1; stack.length > end;) result.push(stack.pop()!);
    }
    return changed ? result : undefined;
  }

  /** If a call is on top, puts its expansion there, and gives how much of the stack is still to be expanded. */
  private expandTop(stack: Token[]): number | undefined {
    const candidates = this.state.definesFor(stack[stack.length - 1]);
    return candidates.length > 0 ? this.expandCall(stack, candidates) : undefined;
  }

  private expandCall(stack: Token[], candidates: readonly Define[]): number | undefined {
    const use = stack[stack.length - 1];
    let [define] = candidates;
    let operands: Token[][] = [];
    let rest = stack.length - 1;
    if (define.parameters.length > 0) {
      const call = this.readCall(stack, candidates);
      if (!call) return undefined;
      [define, operands, rest] = call;
    }
    if (define.busy) return undefined;
    this.state.names.mention(define.record, use);
    stack.length = rest;
    const following = stack[rest - 1];
    define.busy = !define.arity;
    try {
      this.nested(use, () => {
        const prepared = this.prepare(define, operands, use);
        const body = typeof define.body === 'function' ? define.body(use, prepared) : define.body;
        this.pushBody(stack, body, define, use, prepared);
      });
    } finally {
      define.busy = false;
    }
    // When a body takes its arguments from the line, NASM 2.16 leaves the rest of that line as it is.
    return stack[rest - 1] === following ? rest : 0;
  }

  private readCall(stack: Token[], candidates: readonly Define[]): [Define, Token[][], number] | undefined {
    const { state } = this;
    const use = stack[stack.length - 1];
    let open = stack.length - 2;
    while (stack[open] === SPACE) open--;
    if (!isOther(stack[open], '(')) return undefined;
    const call = splitArguments(stack, open);
    if (!call) throw state.error(`this call of ${quote(use.text)} has no closing bracket`, use);
    const [operands, close] = call;
    state.spendTokens(open - close);
    const define = candidates.find((candidate) => takesArguments(candidate, operands.length));
    if (define) return [define, operands, close];
    state.warn(
      'pp-macro-params-single',
      `${quote(use.text)} does not take ${argumentCount(operands.length)}`,
      use,
    );
    return undefined;
  }

  private prepare({ parameters }: Define, operands: Token[][], use: Token): Token[][] {
    if (parameters.length === 0) return operands;
    return cleanArguments(operands, parameters, use).map((operand, index) =>
      this.convert(operand, parameters[Math.min(index, parameters.length - 1)], use),
    );
  }

  private convert(tokens: Token[], { evaluated, ifEmpty, quoted }: Parameter, use: Token): Token[] {
    if (ifEmpty !== undefined && tokens.length === 0) return numberTokens(use, ifEmpty);
    if (evaluated) tokens = numberTokens(use, this.state.wholeNumber(this.expand(tokens), use));
    if (!quoted) return tokens;
    const expanded = this.expand(tokens);
    if (quoted === 'once' && expanded.length === 1 && expanded[0].kind === 'string') return [expanded[0]];
    return [stringToken(use, spelledBytes(expanded, this.state))];
  }

  private pushBody(stack: Token[], body: readonly Token[], define: Define, use: Token, operands: Token[][]) {
    this.state.spendTokens(body.length + 1);
    let commaWanted = false;
    const push = (token: Token) => {
      const below = stack.length;
      stack.push(token);
      this.expandTop(stack);
      commaWanted ||= stack.length < below || stack.slice(below).some((pushed) => pushed !== SPACE);
    };
    const place = (token: Token, isArgument: boolean) => {
      if (token.kind !== 'special' || token.text === '%+' || token.text[1] === '!') {
        push(isArgument ? token : token.standingFor(use));
      } else if (token.text !== '%,') {
        stack.push(madeFor(use, 'name', token.text.endsWith('??') ? define.name : use.text));
        commaWanted = true;
      } else if (commaWanted) {
        stack.push(madeFor(use, 'other', ','));
      }
    };
    for (let index = body.length - 1; index >= 0; index--) {
      const token = body[index];
      if (token instanceof Slot) {
        // A function passes on what it is given, which under `%xdefine` may be a parameter.
        if (define.arity) stack.push(token);
        const operand = define.arity ? [] : operands[token.number];
        this.state.spendTokens(operand.length);
        commaWanted = false;
        for (let inner = operand.length - 1; inner >= 0; inner--) place(operand[inner], true);
      } else place(token, false);
    }
  }
}

export const argumentCount = (count: number): string => `${count} argument${count === 1 ? '' : 's'}`;
