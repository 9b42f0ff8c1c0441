const OPERATORS = '|| ^^ && = == != <> < <= > >= | ^ & << >> <<< >>> + - + - * * / // % %%'.split(' ');
const EDGES = [
  0n,
  1n,
  2n,
  7n,
  63n,
  64n,
  127n,
  128n,
  255n,
  256n,
  0x7fffn,
  0xffffn,
  1n << 31n,
  1n << 32n,
  1n << 62n,
];

function number({ pick, below, chance }) {
  const value = chance(0.5) ? pick(EDGES) : BigInt(below(1000));
  const [radix, before, after] = pick([
    [10, ['', '', '', '0d', '0t', '0'], ['d', 't']],
    [16, ['0x', '0h', '$0', '0X'], ['h', 'H', 'x']],
    [8, ['0o', '0q'], ['q', 'o']],
    [2, ['0b', '0y'], ['b', 'y']],
  ]);
  const digits = value.toString(radix).replace(/(?<=.)./, (digit) => (chance(0.1) ? `_${digit}` : digit));
  return chance(0.7) ? pick(before) + digits : `0${digits}${pick(after)}`;
}

/** `names` are what it may use besides numbers. */
export function expression(random, depth, names = []) {
  const { pick, chance } = random;
  const inner = () => expression(random, depth - 1, names);
  if (depth <= 0 || chance(0.15)) {
    if (names.length > 0 && chance(0.4)) return pick(names);
    return chance(0.1) ? `(${pick(["'a'", '"ab"', '`\\n\\x80`', "''", "'abcdef'"])})` : number(random);
  }
  if (chance(0.15)) return `${pick(['-', '~', '!', '+'])}${inner()}`;
  if (chance(0.2)) return `(${inner()})`;
  if (chance(0.07)) return `${inner()} ? ${inner()} : ${inner()}`;
  const operator = pick(OPERATORS);
  return /^[/%]/.test(operator)
    ? `${inner()} ${operator} ((${inner()}) & 0xffff | 1)`
    : `${inner()} ${operator} ${inner()}`;
}

/** Each directive with the powers of ten that its floats can reach, and a little more. */
const FLOAT_RANGES = Object.entries({ db: 4, dw: 9, dd: 47, dq: 326, dt: 4953, do: 4968 });

function floatLine({ pick, below, chance, times }) {
  const [directive, range] = pick(FLOAT_RANGES);
  const digits = (count, radix) => times(count, () => below(radix).toString(radix)).join('');
  const exponent = (scale) => below(2 * range * scale) - range * scale;
  const literal = pick([
    () => `${digits(1 + below(3), 10)}.${digits(below(25), 10)}`,
    () => `${digits(1, 10)}.${digits(below(20), 10)}e${exponent(1)}`,
    () => `${below(5000)}.${pick(['0', '5', '25', '125', '75'])}`,
    () => `0x${digits(1, 16)}.${digits(1 + below(18), 16)}p${exponent(3)}`,
    () => `0b1.${digits(1 + below(30), 2)}`,
  ])();
  const mode = chance(0.1)
    ? `float ${pick(['up', 'down', 'zero', 'near', 'daz', 'default', 'default'])}\n`
    : '';
  return `${mode}${directive} ${pick(['', '', '-', '+'])}${literal}`;
}

export function expressionProgram(random) {
  const names = ['early', 'late', '(last - first)', '($ - $$)'];
  const line = () => `${random.pick(['db', 'dw', 'dd', 'dq', 'dq'])} ${expression(random, 4, names)}`;
  const [early, late] = random.times(2, () => expression(random, 2));
  const bits = random.pick([16, 64]);
  return `bits ${bits}\nearly equ ${early}\nfirst:\n${random.times(40, line).join('\n')}\nlast:\nlate equ ${late}\n`;
}

export const floatProgram = (random) => `${random.times(30, () => floatLine(random)).join('\n')}\n`;
