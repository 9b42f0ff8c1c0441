const PIECES = /[\w.%$?]+|[ \t]+|[^]/g;
const STRAYS =
  ', : ( ) [ ] { } - + * $ $$ 0 1 300 x .x %1 %+ "s" byte times equ db dup %endif %endmacro \n \n'.split(' ');

/** A source with a few slips: a token or a line lost, doubled, moved or replaced. */
export function mutate(source, random) {
  const { pick, below, chance } = random;
  const byLine = chance(0.3);
  const parts = byLine ? source.split(/(?<=\n)/) : source.match(PIECES);
  for (let count = 1 + below(2); count > 0 && parts.length > 1; count--) {
    const at = below(parts.length - 1);
    const other = byLine || chance(0.5) ? pick(parts) : pick(STRAYS);
    pick([
      () => parts.splice(at, 1),
      () => parts.splice(at, 0, other),
      () => parts.splice(at, 1, other),
      () => parts.splice(at, 2, parts[at + 1], parts[at]),
    ])();
  }
  return `${parts.join('')}\n`;
}
