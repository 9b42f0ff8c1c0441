// Which function a line of C belongs to.
import { isSamePath } from '../../common/paths';
import { chainOf } from '../../program/debug-info';
import type { FileLine } from '../expressions/scope';
import type { Activation } from '../inspect/frames';
import type { Program } from './frames/program';

type Code = Pick<Activation, 'listing' | 'offset' | 'inlineLevel'>;

/** The compiled code of the nearest lines before and after one, which need have none of its own. */
export function codeAround(programs: readonly Program[], { file, line }: FileLine): Code[] {
  return programs.flatMap(({ listing, info }) => {
    const entries = info
      .linesWith(file)
      .flat()
      .filter((entry) => entry.compiled);
    const all = entries.flatMap((entry) =>
      chainOf(entry).flatMap((location, inlineLevel) =>
        isSamePath(location.file, file)
          ? { listing, offset: entry.offset, inlineLevel, line: location.line }
          : [],
      ),
    );
    const before = all.reduce((most, each) => (each.line <= line ? Math.max(most, each.line) : most), 0);
    const after = all.reduce(
      (least, each) => (each.line >= line ? Math.min(least, each.line) : least),
      Infinity,
    );
    return all.filter((each) => each.line === before || each.line === after);
  });
}

export function isSameFunction(a: Code, b?: Code): boolean {
  const nameOf = ({ listing, offset, inlineLevel }: Code): string | undefined =>
    listing.debugInfo.compiled?.scopesAt(offset).at(inlineLevel)?.name;
  return a.listing === b?.listing && nameOf(a) === nameOf(b);
}
