import { quote, type Repair, type Site } from './diagnostics';

const MOST_SUGGESTIONS = 3;
/** A longer name is generated, not typed. */
const LONGEST_NAME = 64;

/** How many letters must be added, dropped, changed or swapped with a neighbour; above `limit`, any larger number. */
function editDistance(a: string, b: string, limit: number): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, column) => column);
  for (let row = 1; row <= a.length; row++) {
    const current = [row];
    for (let column = 1; column <= b.length; column++) {
      const changed = previous[column - 1] + (a[row - 1] === b[column - 1] ? 0 : 1);
      const swaps = row > 1 && column > 1 && a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      const swapped = swaps ? twoBack[column - 2] + 1 : changed;
      current.push(Math.min(changed, swapped, previous[column] + 1, current[column - 1] + 1));
    }
    if (Math.min(...current) > limit) return limit + 1;
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length];
}

/** A bit for each character that a name has, in either case. */
function characterSet(name: string): number {
  let bits = 0;
  for (let index = 0; index < name.length; index++) bits |= 1 << (name.charCodeAt(index) & 31);
  return bits;
}

function hasMoreBitsThan(bits: number, limit: number): boolean {
  let rest = bits;
  for (let count = 0; count < limit; count++) rest &= rest - 1;
  return rest !== 0;
}

const sortedLetters = (name: string): string => [...name].sort().join('');

/**
 * The known names that `written` is most likely a slip for; none if nothing is close. A wrong case is nearest,
 * then swapped letters, then the same first letter. Names that are equally near keep their order.
 */
export function nearestNames(written: string, known: Iterable<string>): string[] {
  if (written.length > LONGEST_NAME) return [];
  const wanted = written.toLowerCase();
  const letters = sortedLetters(wanted);
  const limit = Math.min(Math.floor(written.length / 3), 3);
  const characters = characterSet(wanted);
  let least = Infinity;
  let nearest = new Set<string>();
  for (const name of known) {
    if (Math.abs(name.length - wanted.length) > limit) continue;
    // An edit brings in or takes away one character at most, which rules out most names quickly.
    const others = characterSet(name);
    if (hasMoreBitsThan(characters & ~others, limit) || hasMoreBitsThan(others & ~characters, limit))
      continue;
    const distance = editDistance(wanted, name.toLowerCase(), limit);
    if (distance > limit || name === written) continue;
    const swapped = sortedLetters(name.toLowerCase()) === letters;
    const sameStart = name[0].toLowerCase() === wanted[0];
    const cost = distance * 4 - (swapped ? 2 : 0) - (sameStart ? 1 : 0);
    if (cost < least) [least, nearest] = [cost, new Set()];
    if (cost === least) nearest.add(name);
  }
  return [...nearest].slice(0, MOST_SUGGESTIONS);
}

export interface Suggestion {
  /** To go after a message: "; did you mean 'print'?". Empty if nothing is close. */
  hint: string;
  repairs: Repair[];
}

/** What to offer in place of the unknown name at `site`. */
export function suggest(written: string, known: Iterable<string>, site: Site): Suggestion {
  const names = nearestNames(written, known);
  return {
    hint: names.length > 0 ? `; did you mean ${names.map(quote).join(' or ')}?` : '',
    repairs: names.map((text) => ({ site, text })),
  };
}
