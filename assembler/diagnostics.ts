import { LIMITS } from './limits';
import { type MacroCalls, type MappedText, originAt, type Position, verbatim } from './source/mapped-text';
import type { SourceSet } from './source/source-set';
import type { Diagnostic, Fix, SourceLocation, SourceSpan } from './types';

/** A stretch of a statement. It is turned into file, line and column only when somebody asks. */
export interface Site {
  source: MappedText;
  index: number;
  length: number;
  /** The assembler macros being expanded. */
  calls: MacroCalls;
}

export function siteAt(position: Position, length: number, calls: MacroCalls = []): Site {
  return { source: verbatim(' '.repeat(length), position), index: 0, length, calls };
}

export const textOf = ({ source, index, length }: Site): string => source.text.slice(index, index + length);

/** The C and assembler macros that produced the text at a site, innermost first. */
export function callsAt(site: Site): MacroCalls {
  const inner = originAt(site.source, site.index).calls;
  return inner ? [...inner, ...site.calls] : site.calls;
}

/** An edit that would mend an error: `text` in place of what is at `site`. */
export interface Repair {
  site: Site;
  text: string;
  /** "Change to ..." when absent. */
  title?: string;
}

/** Abandons one statement. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly site: Site,
    readonly reason?: Diagnostic['cause'],
    readonly repairs?: readonly Repair[],
  ) {
    super(message);
  }
}

/** Abandons the assembly: a limit was passed. */
export class FatalError extends Error {
  constructor(
    message: string,
    readonly site: Site,
  ) {
    super(message);
  }
}

/** For work whose errors do not matter, or are reported elsewhere. */
export function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof SourceError || error instanceof FatalError) return undefined;
    throw error;
  }
}

export const WAY_ROUND = 'build the program outside and set "disk" to the image';

export function unsupported(feature: string, site: Site): SourceError {
  const message = `${feature} is not supported; ${WAY_ROUND}`;
  return new SourceError(message, site, { kind: 'unsupported', feature });
}

/** Users' text for a message: quoted, and cut short. */
export function quote(text: string): string {
  const [line] = text.slice(0, 61).split('\n');
  return `'${line.length > 60 ? `${line.slice(0, 57)}...` : line}'`;
}

export const byteCount = (count: bigint | number): string => `${count} byte${Number(count) === 1 ? '' : 's'}`;

const MAX_RELATED = 10;

export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  private readonly seen = new Set<string>();
  private errorCount = 0;
  private remarkCount = 0;

  constructor(private readonly sources: SourceSet) {}

  get failed(): boolean {
    return this.errorCount > 0;
  }

  error(message: string, site: Site, cause?: Diagnostic['cause'], repairs?: readonly Repair[]): void {
    if (
      ++this.errorCount > LIMITS.errors * 100 ||
      this.diagnostics.length - this.remarkCount >= LIMITS.errors
    ) {
      throw new FatalError('too many errors; stopping here', site);
    }
    this.add('error', message, site, cause, repairs);
  }

  fatal({ message, site }: FatalError): void {
    this.errorCount++;
    this.add('error', message, site);
  }

  /** For a cause that explains everything reported so far. */
  replaceAll({ message, site, reason }: SourceError): void {
    this.diagnostics.length = 0;
    this.seen.clear();
    this.add('error', message, site, reason);
  }

  warning(message: string, site: Site, repairs?: readonly Repair[]): void {
    if (this.remarkCount < LIMITS.errors && this.add('warning', message, site, undefined, repairs))
      this.remarkCount++;
  }

  note(message: string, site: Site): void {
    if (this.remarkCount < LIMITS.errors && this.add('note', message, site)) this.remarkCount++;
  }

  /** Runs one piece of work, and reports the SourceError that ends it, if any. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.error(error.message, error.site, error.reason, error.repairs);
      return undefined;
    }
  }

  /** Where a statement stands: for a macro's argument, its place in the macro's body. */
  locationOf(site: Site): SourceLocation {
    const { anchor, position } = originAt(site.source, site.index);
    return this.sources.locate(anchor ?? position);
  }

  /** Where the text is written, as far as it is written in one piece. */
  spanOf(site: Site): SourceSpan {
    const first = originAt(site.source, site.index).position;
    const last = originAt(site.source, site.index + Math.max(site.length, 1) - 1).position;
    const rest = this.sources.fileAt(first).path === '' ? '' : this.sources.restOfLine(first);
    const inOneLine = last >= first && last - first < rest.length;
    const length = inOneLine ? last - first + 1 : Math.min(site.length, rest.trimEnd().length);
    return { ...this.sources.locate(first), length: Math.max(length, 1) };
  }

  private add(
    severity: Diagnostic['severity'],
    message: string,
    site: Site,
    cause?: Diagnostic['cause'],
    repairs: readonly Repair[] = [],
  ): boolean {
    const span = this.spanOf(site);
    const related = this.relatedTo(site);
    const key =
      cause?.kind === 'unsupported'
        ? cause.feature
        : JSON.stringify([message, span, related.at(-1)?.location]);
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    const fixes = repairs.flatMap((repair) => this.fixFor(repair));
    this.diagnostics.push({
      severity,
      message,
      span,
      ...(related.length > 0 && { related }),
      ...(cause && { cause }),
      ...(fixes.length > 0 && { fixes }),
    });
    return true;
  }

  /** Text that a macro pieced together is written nowhere, and cannot be edited. */
  private fixFor({ site, text, title = `Change to ${quote(text)}` }: Repair): Fix[] {
    const { position, generated } = originAt(site.source, site.index);
    if (generated || !this.sources.spells(position, textOf(site))) return [];
    return [{ title, span: { ...this.sources.locate(position), length: site.length }, text }];
  }

  private relatedTo(site: Site): NonNullable<Diagnostic['related']> {
    const related = callsAt(site).map(({ macro, location }) => ({
      message: `in macro '${macro}', used here`,
      location,
    }));
    if (related.length === 0) {
      let { includedAt } = this.sources.fileAt(originAt(site.source, site.index).position);
      for (; includedAt !== undefined; includedAt = this.sources.fileAt(includedAt).includedAt) {
        related.push({ message: 'included from here', location: this.sources.locate(includedAt) });
      }
    }
    return related.length > MAX_RELATED
      ? [...related.slice(0, MAX_RELATED - 1), ...related.slice(-1)]
      : related;
  }
}
