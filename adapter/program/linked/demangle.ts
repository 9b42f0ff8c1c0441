// The names that C++ and Rust give to symbols. Only the path is read: the types of the arguments are left out.

const RUST_ESCAPES: Record<string, string | undefined> = {
  SP: '@',
  BP: '*',
  RF: '&',
  LT: '<',
  GT: '>',
  LP: '(',
  RP: ')',
  C: ',',
};
const RUST_HASH = /^h[0-9a-f]{16}$/;

/** `video::Screen::put` for `_ZN5video6Screen3putEc`. A name that is not understood stays as it is. */
export function readableName(symbol: string): string {
  const names = symbol.startsWith('_Z')
    ? itaniumPath(symbol)
    : symbol.startsWith('_R')
      ? rustPath(symbol)
      : undefined;
  return names?.join('::') ?? symbol;
}

/** Reads names that each follow their length, and gives what comes after them. */
function countedNames(text: string, prefix: RegExp, most = Infinity): { names: string[]; rest: string } {
  const names = [];
  let rest = text;
  for (let match = prefix.exec(rest); match && names.length < most; match = prefix.exec(rest)) {
    const end = match[0].length + Number(match[1]);
    if (end > rest.length) break;
    names.push(rest.slice(match[0].length, end));
    rest = rest.slice(end);
  }
  return { names, rest };
}

function itaniumPath(symbol: string): string[] | undefined {
  const [start, nested, standard] = /^_Z(N[rVK]*[RO]?)?(St)?/.exec(symbol) ?? [''];
  const { names, rest } = countedNames(symbol.slice(start.length), /^L?([1-9]\d*)/, nested ? Infinity : 1);
  const last = names.at(-1);
  if (last === undefined) return undefined;
  if (RUST_HASH.test(last)) return names.slice(0, -1).map(unescapeRust);
  if (nested && /^[CD]\dE/.test(rest)) names.push(rest[0] === 'C' ? last : `~${last}`);
  else if (nested && !rest.startsWith('E')) return undefined;
  const shown = names.map((name) => (name.startsWith('_GLOBAL__N') ? '(anonymous namespace)' : name));
  return standard ? ['std', ...shown] : shown;
}

function unescapeRust(name: string): string {
  const unescape = (all: string, code: string) =>
    RUST_ESCAPES[code] ??
    (/^u[0-9a-f]{2}$/.test(code) ? String.fromCharCode(parseInt(code.slice(1), 16)) : all);
  return name
    .replace(/^_\$/, '$')
    .replaceAll('..', '::')
    .replace(/\$(\w+)\$/g, unescape);
}

/** Rust's own scheme, for a function that lies in modules alone. */
function rustPath(symbol: string): string[] | undefined {
  const [start, levels] = /^_RI?((?:N[tv])+)C/.exec(symbol) ?? [];
  if (!start) return undefined;
  const count = levels.length / 2 + 1;
  const { names } = countedNames(symbol.slice(start.length), /^(?:s[0-9a-zA-Z]*_)?([1-9]\d*)_?/, count);
  return names.length === count ? names : undefined;
}
