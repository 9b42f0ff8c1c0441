import { FatalError, quote, type Repair, type Site, SourceError, unsupported } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import { Conditionals } from '../../parse/conditionals';
import type { MacroCalls, Position } from '../../source/mapped-text';
import type { SourceSet } from '../../source/source-set';
import type { Unit } from '../../unit';
import { TokenCursor } from '../cursor';
import { type Expression, parseExpression } from '../expression';
import type { Names } from '../names';
import { isNumber, type Sum } from '../sum';
import { NOWHERE, siteOf, SPACE, type Token, withoutSpaces } from '../tokens';
import type { Warn } from '../warnings';
import { type Define, DefineTable } from './defines';
import { Expander } from './expander';
import { type Expansion, type Frame, Input } from './input';
import { lineOf, type LineReader, type SourceLine } from './lines';
import { MacroTable } from './macros';

/** What the preprocessor needs of the assembler, which reads each line before the next one is expanded. */
export interface Host {
  readonly format: string;
  readonly bits: number;
  /** The value of `__?PASS?__`. */
  passNumber(): number;
  /** Every symbol in it must have a value. */
  evaluate(expression: Expression): Sum;
  /** Both count only in the last pass, when the symbols have their values. */
  readonly warn: Warn;
  lateError(message: string, site: Site): void;
}

/** What `%push` makes. */
export interface Context {
  name: string;
  /** Makes its `%$` labels unique. */
  id: number;
  defines: DefineTable;
}

/** What `%stacksize` chooses, and how far `%arg` and `%local` have come. */
export interface StackFrame {
  pointer: string;
  slot: number;
  nextArgument: number;
  locals: number;
}

const NO_DEFINES: readonly Define[] = [];

/** All that the preprocessor knows at one line. */
export class State {
  readonly sources: SourceSet;
  readonly defines = new DefineTable();
  /** The `%` functions, by their name in lower case. */
  readonly functions = new Map<string, readonly Define[]>();
  readonly macros = new MacroTable();
  readonly contexts: Context[] = [];
  readonly conditionals: Conditionals;
  readonly expander = new Expander(this);
  readonly input = new Input((frame) => this.endFrame(frame));
  readonly packages = new Set<string>();
  /** By file, what `%line` has said: the line after `after` is numbered `first`. */
  readonly renumbered = new Map<string, { after: number; first: number; step: number; file: string }>();
  /** By their start, the lines that were passed over or put by, and so may never be obeyed. */
  readonly setAside = new Map<Position, SourceLine>();
  stack: StackFrame | undefined;
  line = lineOf([], 0, 0);
  calls: MacroCalls = [];
  nextId = 0;
  keepsEmptyArguments = false;
  followsAliases = true;
  tokensMade = 0;

  constructor(
    readonly unit: Unit,
    readonly names: Names,
    readonly host: Host,
  ) {
    this.sources = unit.sources;
    this.conditionals = new Conditionals('%', unit.crossReference, unit.reporter);
  }

  push(kind: Frame['kind'], lines: LineReader, expansion: Expansion | undefined, calls: MacroCalls): void {
    const conditionalDepth = this.conditionals.depth;
    this.input.frames.push({ kind, lines, expansion, calls, conditionalDepth, leftEarly: false });
  }

  private endFrame({ kind, expansion, conditionalDepth, leftEarly }: Frame): void {
    if (leftEarly) this.conditionals.unwind(conditionalDepth);
    if (kind === 'file') this.conditionals.expectDepth(conditionalDepth);
    else if (kind === 'macro') expansion!.macro.running--;
  }

  siteOf(token: Token): Site {
    return siteOf(token, this.calls);
  }

  /** Where a token stands in the current line, even if it is an argument that is written elsewhere. */
  placeOf(token: Token): Position {
    return placeInLine(token, this.line);
  }

  error(message: string, token: Token, repairs?: readonly Repair[]): SourceError {
    return new SourceError(message, this.siteOf(token), undefined, repairs);
  }

  warn(warningClass: string, message: string, token: Token): void {
    this.host.warn(warningClass, message, this.siteOf(token));
  }

  /** Warns of tokens that a directive does not look at. */
  ignore(tokens: readonly Token[]): void {
    const first = tokens.find((token) => token !== SPACE);
    if (first) this.warn('pp-trailing', `from ${quote(first.text)} on, this line is ignored`, first);
  }

  spendTokens(count: number): void {
    if ((this.tokensMade += count) <= LIMITS.nasmTokens) return;
    const message = `macros expand to more than the limit of ${grouped(LIMITS.nasmTokens)} tokens`;
    throw new FatalError(message, this.siteOf(this.line.tokens[0]));
  }

  /** For tokens that may be pasted or quoted, and so grow: a long one counts as several. */
  spendOnText(tokens: readonly Token[]): void {
    for (const { text } of tokens) this.spendTokens(1 + (text.length >> 3));
  }

  /** The context that `%$name` or `%$$name` belongs to, and the name in it. */
  contextOf(token: Token): [Context, name: string] {
    const name = token.text.replace(/^%\$+/, '');
    const context = this.contexts.at(name.length + 1 - token.text.length);
    if (!context) throw this.error(`${quote(token.text)} needs a context; %push makes one`, token);
    return [context, name];
  }

  /** Where a name is defined, and under what. */
  tableOf(token: Token): [DefineTable, name: string] {
    if (token.kind !== 'context-local') return [this.defines, token.text];
    const [{ defines }, name] = this.contextOf(token);
    return [defines, name];
  }

  definesFor(token: Token): readonly Define[] {
    const { kind, text } = token;
    if (kind === 'name') {
      const found = this.defines.find(text);
      return this.followsAliases ? found : found.filter(({ isAlias }) => !isAlias);
    }
    if (kind === 'directive') return this.functions.get(text.toLowerCase()) ?? NO_DEFINES;
    if (kind !== 'context-local') return NO_DEFINES;
    const [table, name] = this.tableOf(token);
    return table.find(name);
  }

  /** The token as the assembler sees it: a `%$name` that is no define is a label. */
  resolved(token: Token): Token {
    if (token.kind === 'special' && token.text[1] === '!')
      throw unsupported('reading the environment with %!', this.siteOf(token));
    if (token.kind !== 'context-local') return token;
    const [{ id }, name] = this.contextOf(token);
    return token.renamed(`..@${id}.${name}`);
  }

  /** A cursor over tokens that are expanded already; `owner` is what needs them. */
  cursorOver(tokens: readonly Token[], owner: Token): TokenCursor {
    const cursor = new TokenCursor(
      [owner, ...withoutSpaces(tokens).map((token) => this.resolved(token))],
      this.calls,
    );
    cursor.next();
    return cursor;
  }

  readNumber(cursor: TokenCursor): bigint {
    const start = cursor.index;
    const sum = this.host.evaluate(parseExpression(cursor));
    if (isNumber(sum)) return sum.number;
    const message = 'the preprocessor needs a number here, not an address or a register';
    throw new SourceError(message, cursor.siteFrom(start));
  }

  /** The value of a directive's expression. Like NASM, it only warns of what follows that. */
  number(tokens: readonly Token[], owner: Token): bigint {
    const cursor = this.cursorOver(this.expander.expand(tokens), owner);
    const value = this.readNumber(cursor);
    this.ignore(cursor.tokens.slice(cursor.index));
    return value;
  }

  /** The value of expanded tokens that must be one expression. */
  wholeNumber(tokens: readonly Token[], owner: Token): bigint {
    const cursor = this.cursorOver(tokens, owner);
    const value = this.readNumber(cursor);
    cursor.expectEnd();
    return value;
  }
}

/** For a token that is written elsewhere, the first parameter of the line, or else the line's start. */
export function placeInLine({ shown: { position } }: Token, { start, end, tokens }: SourceLine): Position {
  if (position >= start && position <= end) return position;
  const standIn = tokens.find(({ kind }) => kind === 'parameter') ?? tokens[0];
  return standIn.shown.position === NOWHERE ? start : standIn.shown.position;
}
