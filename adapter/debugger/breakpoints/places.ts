import { baseName, isSamePath } from '../../common/paths';
import { UserError } from '../../common/user-error';
import { chainOf, type LineEntry } from '../../program/debug-info';
import { type ImageByte, levelOfLine, type Listing } from '../../sourcemap/listing';
import { compileExpression, type Scope } from '../expressions/compiler';
import type { CodePlace } from './code-breakpoints';

const COMPILED_SOURCE = /\.(?:c|cc|cpp|cxx|hpp|rs)$/i;

type LinePlace = ImageByte & { level: number };

export interface LinePlaces {
  line: number;
  places: LinePlace[];
  isData: boolean;
}

/** The statements that begin a line or, if it has no bytes, the next line that has. */
export function placesOfLine(listings: readonly Listing[], file: string, wanted: number): LinePlaces {
  const users = listings.filter(({ debugInfo }) => debugInfo.files.some((each) => isSamePath(each, file)));
  if (users.length === 0) {
    const advice = COMPILED_SOURCE.test(file)
      ? 'Build it with -g, and name its ELF file in "symbols" in launch.json.'
      : 'Add it to "sources" in launch.json.';
    throw new UserError(`${baseName(file)} is not part of this boot. ${advice}`);
  }
  const active = users.filter(
    ({ debugInfo }) =>
      !debugInfo.inactive.some(
        (range) => isSamePath(range.file, file) && range.firstLine <= wanted && wanted <= range.lastLine,
      ) || users.some((listing) => listing.startsOfLine(file, wanted).length > 0),
  );
  if (active.length === 0) throw new UserError('This line is left out by a false condition.');
  const line = Math.min(...active.map((listing) => listing.nextLineWithBytes(file, wanted) ?? Infinity));
  if (line === Infinity) throw new UserError('There is no code on or after this line.');
  const starts = active.flatMap((listing) =>
    listing.startsOfLine(file, line).map((start) => ({ ...start, listing })),
  );
  const statements = active.flatMap((listing) => statementsOfLine(listing, file, line));
  const instructions = starts.map(({ listing, entry, level }) => ({
    listing,
    offset: listing.instructionStart(entry).offset,
    level,
  }));
  return {
    line: statements.at(0)?.line ?? line,
    places: [...instructions, ...statements],
    isData: statements.length === 0 && starts.every(({ entry }) => entry.kind !== 'code'),
  };
}

/**
 * A line of C stops once each time that it is run: at its first statement in each function, and in each
 * inlined call. A function's heading stands for its first statement, where the arguments are in place.
 */
function statementsOfLine(listing: Listing, file: string, line: number): (LinePlace & { line: number })[] {
  const { compiled } = listing.debugInfo;
  const firsts = new Map<string, LinePlace & { line: number }>();
  for (const entry of compiled?.linesWith(file).flat() ?? []) {
    const level = levelOfStatement(entry, file, line);
    if (!compiled || level < 0) continue;
    const { offset } = entry;
    const owner = compiled.functionAt(offset);
    const part = owner?.spans.findIndex((span) => offset >= span.offset && offset < span.offset + span.size);
    const call = level > 0 ? compiled.scopesAt(offset).at(level)?.entry : undefined;
    const key = [owner?.entry, part, level, call].join();
    if (firsts.has(key)) continue;
    if (!owner || offset < owner.entry || offset >= owner.bodyStart) {
      firsts.set(key, { listing, offset, level, line });
      continue;
    }
    const body = listing.entryAt(owner.bodyStart);
    const first = body && chainOf(body)[0];
    const shown = first && isSamePath(first.file, file) ? first.line : line;
    firsts.set(key, { listing, offset: owner.bodyStart, level: 0, line: shown });
  }
  return [...firsts.values()];
}

/** -1 unless a statement of this line starts at the entry. It may be one that has no bytes of its own. */
function levelOfStatement(entry: LineEntry, file: string, line: number): number {
  const { isStatement, alsoStarts = [] } = entry.compiled ?? {};
  const level = isStatement ? levelOfLine(entry, file, line) : -1;
  const isEmptyStatement = alsoStarts.some((place) => place.line === line && isSamePath(place.file, file));
  return level < 0 && isEmptyStatement ? entry.expandedFrom.length : level;
}

/** A function or a label follows its bytes. Anything else is an expression for a linear address. */
export function placesOfName(name: string, scope: Scope): (CodePlace & { level?: number })[] {
  const labelled = scope.listings.flatMap((listing): (ImageByte & { level?: number })[] => {
    const bodies = listing.debugInfo.compiled?.bodiesNamed(name.trim()) ?? [];
    if (bodies.length > 0)
      return bodies.map(({ offset, inlineLevel }) => ({ listing, offset, level: inlineLevel }));
    return listing.labels
      .filter((label) => label.name === name.trim())
      .map(({ offset }) => ({ listing, offset }));
  });
  const own = labelled.filter(({ listing }) => listing.image.role !== 'bundled');
  if (labelled.length > 0) return own.length > 0 ? own : labelled;
  return [{ address: compileExpression(name, scope).read() >>> 0 }];
}
