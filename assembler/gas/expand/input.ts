import { FatalError, type Site, SourceError } from '../../diagnostics';
import { grouped, LIMITS, mebibytes } from '../../limits';
import { Cursor, type Word } from '../../parse/cursor';
import { type MacroCalls, type MappedText, slice } from '../../source/mapped-text';
import type { StatementSplitter } from '../parse/statements';

export interface Frame {
  kind: 'file' | 'macro' | 'repeat';
  calls: MacroCalls;
  /** Where it was opened. */
  site: Site;
  /** How many conditionals were open then. */
  conditionalDepth: number;
  /** The text of each round in turn, and then undefined.  */
  round: (number: number) => Iterable<MappedText> | undefined;
}

interface OpenFrame extends Frame {
  roundsDone: number;
  statements: StatementSplitter | undefined;
}

/** GNU as looks for the end of a block behind plain labels only: not behind `1:` or `\name:`. */
const LABEL = /[A-Za-z_.$][\w.$]*\s*:/y;

/** The stack of files, macros and repeats that statements are read from. */
export class Input {
  private readonly frames: OpenFrame[] = [];
  private statementsRead = 0;
  private charactersExpanded = 0;

  constructor(
    private readonly split: (lines: Iterator<MappedText>, calls: MacroCalls) => StatementSplitter,
    private readonly onFrameEnd: (frame: Frame) => void,
  ) {}

  get includeDepth(): number {
    return this.frames.filter(({ kind }) => kind === 'file').length;
  }

  push(frame: Frame): void {
    if (frame.kind !== 'file' && this.frames.length - this.includeDepth > LIMITS.macroDepth) {
      throw new FatalError(`macros and repeats are nested more than ${LIMITS.macroDepth} deep`, frame.site);
    }
    const { kind, calls, site, conditionalDepth, round } = frame;
    this.frames.push({ kind, calls, site, conditionalDepth, round, roundsDone: 0, statements: undefined });
  }

  /** Counts text that a macro or repeat is about to produce. */
  spendText(characters: number, site: Site): void {
    this.charactersExpanded += characters;
    if (this.charactersExpanded > LIMITS.expandedText) {
      throw new FatalError(
        `macros and repeats produce more than the limit of ${mebibytes(LIMITS.expandedText)} of text`,
        site,
      );
    }
  }

  next(): Cursor | undefined {
    for (let frame = this.frames.at(-1); frame; frame = this.frames.at(-1)) {
      const cursor = this.nextIn(frame);
      if (cursor) return cursor;
      const lines = frame.round(frame.roundsDone++);
      if (lines) {
        this.count(frame);
        frame.statements = this.split(lines[Symbol.iterator](), frame.calls);
      } else {
        this.frames.pop();
        this.onFrameEnd(frame);
      }
    }
    return undefined;
  }

  private nextIn(frame: OpenFrame): Cursor | undefined {
    const statement = frame.statements?.next();
    if (!statement) return undefined;
    this.count(frame);
    if (frame.kind !== 'file') this.spendText(statement.text.length, frame.site);
    return new Cursor(statement, frame.calls);
  }

  private count({ site }: Frame): void {
    if (++this.statementsRead > LIMITS.statements) {
      throw new FatalError(
        `more than ${grouped(LIMITS.statements)} statements, counting macros and repeats`,
        site,
      );
    }
  }

  /** Takes the statements up to the `closer` that matches `opening`, without reading them. */
  takeBlock(opening: Word, openers: readonly string[], closer: string): MappedText[] {
    const frame = this.frames[this.frames.length - 1];
    const block: MappedText[] = [];
    let depth = 1;
    for (let cursor = this.nextIn(frame); cursor; cursor = this.nextIn(frame)) {
      while (cursor.match(LABEL));
      const word = cursor.word();
      const name = word?.name.toLowerCase() ?? '';
      if (openers.includes(name)) depth++;
      if (word && name === closer && --depth === 0) return [...block, slice(cursor.source, 0, word.index)];
      block.push(cursor.source);
    }
    throw new SourceError(`this ${opening.name} has no ${closer}`, opening);
  }

  /** Leaves the innermost macro or repeat. Undefined if there is none. */
  exitExpansion(): Frame | undefined {
    const index = this.frames.findLastIndex(({ kind }) => kind !== 'file');
    return index < 0 ? undefined : this.frames.splice(index)[0];
  }

  stop(): void {
    this.frames.length = 0;
  }
}
