import { FatalError, quote } from '../../diagnostics';
import { grouped, LIMITS } from '../../limits';
import type { SourceSet } from '../../source/source-set';
import type { MacroDefinition } from './definition';
import { replaceParameters } from './replace';
import { type Token, tokenError, tokenSite } from './tokens';

/** Where the arguments of a macro go on after the end of the line. */
export interface Continuation {
  startsWithParenthesis(): boolean;
  nextLine(): Token[] | undefined;
}

export interface MacroTable {
  find(name: string): MacroDefinition | undefined;
  /** Told of each use of a macro's name. */
  refer(token: Token): void;
}

/** The tokens still to be read, last first. A definition among them marks the end of its expansion. */
type Pending = (Token | MacroDefinition)[];

export const BUILT_IN = new Set(['__LINE__', '__FILE__', '__COUNTER__']);

export class Expander {
  private readonly inUse = new Set<MacroDefinition>();
  private readonly lineShifts = new Map<string, number>();
  private produced = 0;
  private counter = 0;

  constructor(
    private readonly macros: MacroTable,
    private readonly sources: SourceSet,
    private readonly tokenLimit: number = LIMITS.expandedTokens,
  ) {}

  /** In a condition, the name after `defined` is left alone. */
  expand(tokens: Token[], continuation?: Continuation, inCondition = false): Token[] {
    this.inUse.clear();
    return this.expandAll(tokens, continuation, inCondition, 0);
  }

  /** `#line`: `__LINE__` is to be `next` in the line after the directive. */
  renumber(directive: Token, next: number): void {
    const { file, line } = this.sources.locate(directive.position);
    this.lineShifts.set(file, next - line - 1);
  }

  private take(pending: Pending): Token | undefined {
    for (let next = pending.pop(); next; next = pending.pop()) {
      if ('body' in next) {
        this.inUse.delete(next);
      } else {
        const macro = next.kind === 'name' && this.inUse.size > 0 ? this.macros.find(next.text) : undefined;
        return macro && this.inUse.has(macro) ? { ...next, painted: true } : next;
      }
    }
    return undefined;
  }

  private expandAll(
    tokens: Token[],
    continuation: Continuation | undefined,
    inCondition: boolean,
    depth: number,
  ): Token[] {
    const pending: Pending = tokens.toReversed();
    const result: Token[] = [];
    let spaceOwed = false;
    for (let token = this.take(pending); token; token = this.take(pending)) {
      if (spaceOwed) token = { ...token, spaceBefore: true };
      spaceOwed = false;
      const guarded = inCondition && result.at(result.at(-1)?.text === '(' ? -2 : -1)?.text === 'defined';
      const expandable = token.kind === 'name' && !token.painted && !guarded;
      const macro = expandable ? this.macros.find(token.text) : undefined;
      if (!macro || (macro.parameters && !this.atParenthesis(pending, continuation))) {
        result.push(expandable && BUILT_IN.has(token.text) ? this.builtIn(token) : token);
        continue;
      }
      this.macros.refer(token);
      const written = macro.parameters ? this.readArguments(macro, token, pending, continuation) : [];
      const replacement = this.replace(macro, token, written, depth);
      if (replacement.length > 0) replacement[0] = { ...replacement[0], spaceBefore: false };
      spaceOwed = token.spaceBefore;
      this.inUse.add(macro);
      pending.push(macro);
      for (let index = replacement.length - 1; index >= 0; index--) pending.push(replacement[index]);
    }
    return result;
  }

  private replace(
    macro: MacroDefinition,
    name: Token,
    written: (Token[] | undefined)[],
    depth: number,
  ): Token[] {
    if (depth + (name.calls?.length ?? 0) > LIMITS.expressionDepth) {
      throw new FatalError(`macros are nested more than ${LIMITS.expressionDepth} deep`, tokenSite(name));
    }
    const spend = (count: number) => {
      this.produced += count;
      if (this.produced <= this.tokenLimit) return;
      throw new FatalError(
        `macros produce more than the limit of ${grouped(this.tokenLimit)} tokens`,
        tokenSite(name),
      );
    };
    const calls = [
      { macro: name.text, location: this.sources.locate(name.anchor ?? name.position) },
      ...(name.calls ?? []),
    ];
    spend(written.reduce((sum, argument) => sum + (argument?.length ?? 0), 1 + (calls.length >> 3)));
    const expanded: Token[][] = [];
    const replacement = replaceParameters(macro, {
      written,
      expanded: (index) =>
        (expanded[index] ??= this.expandAll(written[index] ?? [], undefined, false, depth + 1)),
      calls,
      spend,
    });
    // A macro from outside the source has no text to point at, so its use stands in for it.
    if (this.sources.fileAt(macro.name.position).path !== '') return replacement;
    return replacement.map((token) => ({
      ...token,
      position: name.position,
      generated: true,
      anchor: name.anchor,
      calls: name.calls,
    }));
  }

  private atParenthesis(pending: Pending, continuation: Continuation | undefined): boolean {
    const next = pending.findLast((item): item is Token => !('body' in item));
    return next ? next.text === '(' : (continuation?.startsWithParenthesis() ?? false);
  }

  private readArguments(
    macro: MacroDefinition,
    name: Token,
    pending: Pending,
    continuation: Continuation | undefined,
  ) {
    const wanted = macro.parameters?.length ?? 0;
    const written: Token[][] = [[]];
    for (let depth = 0; ;) {
      const token = this.take(pending);
      if (!token) {
        const line = continuation?.nextLine();
        if (!line) throw tokenError(`the arguments of ${quote(name.text)} have no closing parenthesis`, name);
        if (line.length > 0) line[0].spaceBefore = true;
        for (const next of line.reverse()) pending.push(next);
        continue;
      }
      if (token.text === '(' && depth++ === 0) continue;
      if (token.text === ')' && --depth === 0) break;
      if (token.text === ',' && depth === 1 && !(macro.variadic && written.length === wanted))
        written.push([]);
      else written[written.length - 1].push(token);
    }
    if (written.length === 1 && written[0].length === 0 && wanted === (macro.variadic ? 1 : 0)) return [];
    if (written.length === wanted || (macro.variadic && written.length === wanted - 1)) return written;
    throw tokenError(
      `${quote(name.text)} takes ${wanted} argument${wanted === 1 ? '' : 's'}, not ${written.length}`,
      name,
    );
  }

  private builtIn(token: Token): Token {
    const { file, line } = token.calls?.at(-1)?.location ?? this.sources.locate(token.position);
    if (token.text === '__FILE__')
      return { ...token, text: JSON.stringify(file), kind: 'quoted', generated: true };
    return {
      ...token,
      text: String(token.text === '__LINE__' ? line + (this.lineShifts.get(file) ?? 0) : this.counter++),
      kind: 'number',
      generated: true,
    };
  }
}
