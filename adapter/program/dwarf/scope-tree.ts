// A unit's functions, with the blocks and inlined calls within them.
import { countWhile } from '../../common/search';
import type { Span } from '../compiled';
import type { LineEntry, SourceLocation } from '../debug-info';
import { lazy, remember } from '../lazy';
import { byOffset, endOf, holds, type Layout, spanAt } from '../linked/layout';
import type { Nesting } from '../linked/line-entries';
import { AT, TAG } from './constants';
import type { Entry } from './entry';
import { rangesOf } from './lists';
import type { Unit } from './unit';

export interface Scope {
  entry: Entry;
  spans: Span[];
  /** The offset of its first instruction. */
  start: number;
  inner: Scope[];
}

/** What the tree needs to know of its file. */
export interface ScopeSurroundings {
  layout: Layout;
  /** For code at address 0, where a linker also puts the functions that it has left out. */
  isReallyAtZero(entry: Entry, size: number): boolean;
  nameOf(entry: Entry): string;
  definitionOf(entry: Entry): SourceLocation | undefined;
  locationOf(
    entry: Entry,
    attributes: readonly [file: number, line: number, column: number],
  ): SourceLocation | undefined;
}

const DEEPEST = 400;
const CALL_SITE = [AT.callFile, AT.callLine, AT.callColumn] as const;

export const isCall = ({ entry }: Scope): boolean => entry.tag !== TAG.lexicalBlock;
const covers = (scope: Scope, offset: number): boolean => scope.spans.some((span) => holds(span, offset));

export class ScopeTree implements Nesting {
  readonly functions: Scope[] = [];
  private readonly placed: (Span & { scope: Scope })[];
  private readonly chains = new Map<Scope | undefined, LineEntry['expandedFrom']>();
  private readonly heads = new Map<Scope, SourceLocation | undefined>();
  /** For each file, the lines on which a function with a body starts, in order. */
  private readonly firstLines = new Map<string, number[]>();

  constructor(
    unit: Unit,
    private readonly file: ScopeSurroundings,
  ) {
    const open: (Scope | undefined)[] = [];
    unit.walk((entry, { length: depth }) => {
      const outer = open[depth - 1];
      const isFunction = entry.tag === TAG.subprogram;
      const isInner =
        outer && depth < DEEPEST && (entry.tag === TAG.lexicalBlock || entry.tag === TAG.inlinedSubroutine);
      const scope = isFunction || isInner ? this.scopeOf(entry) : undefined;
      const head = isFunction && !entry.flag(AT.declaration) ? file.definitionOf(entry) : undefined;
      if (head) remember(this.firstLines, head.file, () => []).push(head.line);
      if (scope) (isFunction ? this.functions : outer?.inner)?.push(scope);
      // What lies in a block without code of its own belongs to the scope around it.
      open[depth] = scope ?? (entry.tag === TAG.lexicalBlock ? outer : undefined);
    });
    for (const lines of this.firstLines.values()) lines.sort((a, b) => a - b);
    this.placed = this.functions
      .flatMap((scope) => scope.spans.map((span) => ({ ...span, scope })))
      .sort(byOffset);
  }

  private readonly allBoundaries = lazy(() => {
    const calls = this.functions.flatMap(callsWithin);
    const offsets = calls.flatMap(({ spans }) => spans.flatMap((span) => [span.offset, endOf(span)]));
    return [...new Set(offsets)].sort((a, b) => a - b);
  });

  get boundaries(): readonly number[] {
    return this.allBoundaries();
  }

  /** The function that holds this byte, then each block and inlined call that does, inwards. */
  pathTo(offset: number): Scope[] {
    const path = [];
    let scope = spanAt(this.placed, offset)?.scope;
    for (; scope; scope = scope.inner.find((each) => covers(each, offset))) path.push(scope);
    return path;
  }

  callsAt(offset: number): LineEntry['expandedFrom'] {
    const calls = this.pathTo(offset).filter(isCall);
    return remember(this.chains, calls.at(-1), () =>
      calls
        .slice(1)
        .map(({ entry }, index) => ({
          macro: this.file.nameOf(entry),
          location: this.file.locationOf(entry, CALL_SITE) ??
            this.headOf(calls[index]) ?? { file: '', line: 1, column: 1 },
        }))
        .reverse(),
    );
  }

  headAt(offset: number): SourceLocation | undefined {
    const innermost = this.pathTo(offset).findLast(isCall);
    return innermost && this.headOf(innermost);
  }

  /** DWARF does not say where a function's text ends, so a line is taken to be in the last one that starts before it. */
  isForeign({ file, line }: SourceLocation, offset: number): boolean {
    const head = this.headAt(offset);
    if (!head) return false;
    if (head.file !== file || line < head.line) return true;
    const starts = this.firstLines.get(file) ?? [];
    return starts[countWhile(starts, (start) => start <= line) - 1] > head.line;
  }

  private headOf(scope: Scope): SourceLocation | undefined {
    return remember(this.heads, scope, () => this.file.definitionOf(scope.entry));
  }

  private scopeOf(entry: Entry): Scope | undefined {
    const { layout } = this.file;
    const ranges = rangesOf(entry);
    if (
      entry.tag === TAG.subprogram &&
      ranges[0]?.start === 0 &&
      !this.file.isReallyAtZero(entry, ranges[0].end)
    )
      return undefined;
    const spans = ranges.flatMap((range) => layout.spanOf(range) ?? []);
    if (ranges.length === 0 || (spans.length === 0 && entry.tag === TAG.subprogram)) return undefined;
    const scope = { entry, spans, start: spans.at(0)?.offset ?? -1, inner: [] };
    const told = layout.offsetOf(entry.address(AT.entryPc) ?? NaN);
    // gcc may name as the entry of an inlined call an instruction that it has given to the caller.
    if (told !== undefined)
      scope.start = covers(scope, told)
        ? told
        : (spans.find((span) => span.offset > told)?.offset ?? scope.start);
    return scope;
  }
}

/** The scope itself if it is a function or an inlined call, and all such within it. */
export function callsWithin(scope: Scope): Scope[] {
  return [...(isCall(scope) ? [scope] : []), ...scope.inner.flatMap(callsWithin)];
}
