import { baseName, isSamePath } from '../../common/paths';
import { UserError } from '../../common/user-error';
import type { Listing } from '../../sourcemap/listing';
import { compileExpression, type Scope } from '../expressions/compiler';
import type { CodePlace } from './code-breakpoints';

export interface LinePlaces {
  line: number;
  places: { listing: Listing; offset: number; level: number }[];
  isData: boolean;
}

/** The statements that begin a line or, if it has no bytes, the next line that has. */
export function placesOfLine(listings: readonly Listing[], file: string, wanted: number): LinePlaces {
  const users = listings.filter(({ debugInfo }) => debugInfo.files.some((each) => isSamePath(each, file)));
  if (users.length === 0) {
    throw new UserError(`${baseName(file)} is not part of this boot. Add it to "sources" in launch.json.`);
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
  return {
    line,
    places: starts.map(({ listing, entry, level }) => ({
      listing,
      offset: listing.instructionStart(entry).offset,
      level,
    })),
    isData: starts.every(({ entry }) => entry.kind !== 'code'),
  };
}

/** A label follows its bytes. Anything else is an expression for a linear address. */
export function placesOfName(name: string, scope: Scope): CodePlace[] {
  const labelled = scope.listings.flatMap((listing) =>
    listing.labels.filter((label) => label.name === name.trim()).map(({ offset }) => ({ listing, offset })),
  );
  const own = labelled.filter(({ listing }) => listing.image.role !== 'bundled');
  if (labelled.length > 0) return own.length > 0 ? own : labelled;
  return [{ address: compileExpression(name, scope).read() >>> 0 }];
}
