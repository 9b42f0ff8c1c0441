import { expression } from './expressions';

const DEFINES = ['a', 'b', 'A', 'ab', 'a1'];
const FUNCTIONS = ['f', 'g'];
const COUNTERS = ['i', 'j'];
const MACROS = ['m', 'n', 'k'];
const SIGNATURES = ['0-*', '0-*', '1-*', '0-3', '0-2+', '1-3 7, x', '0-2 {a,b}', '1+', '2', '0-1+ 1, 2'];
const WORDS = [
  ...DEFINES,
  ...COUNTERS,
  'x',
  'y',
  'z',
  '1',
  '20',
  '0x',
  'h',
  '1.5',
  '"s"',
  "'t u'",
  '.l',
  '?',
];

/** Writes programs for the preprocessor. What each line expands to becomes bytes by way of `%defstr`. */
class Writer {
  constructor(random) {
    this.random = random;
  }

  /** Tokens that are pasted or kept apart, with calls among them. `place` says what else may stand there. */
  text(place, depth = 2) {
    const { pick, below, chance, times } = this.random;
    const inner = () => this.text(place, depth - 1);
    const piece = () => {
      if (place.inMacro && chance(0.3))
        return pick(['%1', '%1', '%2', '%3', '%{1}', '%0', '%%t', '%?', '%00']);
      if (depth > 0 && chance(0.15)) return `${pick(FUNCTIONS)}(${times(1 + below(2), inner).join(',')})`;
      if (depth > 0 && chance(0.1))
        return pick([
          `%[${inner()}]`,
          `(${inner()})`,
          `%str(${inner()})`,
          `%cond(i&1,${inner()},y)`,
          '%eval(j+1)',
        ]);
      return chance(0.2) ? pick(['+', '-', '*', ':', '<', '[x]', '%$c']) : pick(WORDS);
    };
    const joint = () => pick([' ', ' ', ' ', ' ', '+', '', ' %+ ']);
    return times(below(3), () => piece() + joint()).join('') + piece();
  }

  condition(place) {
    const { pick } = this.random;
    const text = () => this.text(place, 1);
    const test = pick([
      () => ` ${expression(this.random, 2, [...COUNTERS, ...(place.inMacro ? ['%0'] : [])])}`,
      () => `def ${pick([...DEFINES, ...FUNCTIONS, '%$c'])}`,
      () => `${pick(['idn', 'idni'])} ${text()}${pick([',', ', ', ' ,'])}${pick([text(), 'x', '1'])}`,
      () => `${pick(['id', 'num', 'str', 'token', 'empty'])} ${text()}`,
      () => `ctx ${pick(['one', 'two'])}`,
      () => `macro ${pick(MACROS)} ${pick(['', '1', '4-5'])}`,
    ])();
    return pick(['', 'n']) + test;
  }

  call(place) {
    const { pick, below, chance, times } = this.random;
    const operand = () =>
      chance(0.1) ? '' : pick([`{${this.text(place, 0)},1}`, ...times(4, () => this.text(place, 1))]);
    return `${pick(MACROS)} ${times(1 + below(3), operand).join(pick([',', ', ', ' , ']))}`;
  }

  line(place, depth) {
    const { pick, below, chance } = this.random;
    const text = () => this.text(place);
    const block = (inner = place) => this.block(inner, depth - 1, 1 + below(3));
    const show = () => `%defstr shown ${text()}\ndb shown, 10`;
    const simple = [
      show,
      show,
      show,
      () =>
        `%${pick(['define', 'xdefine', 'idefine'])} ${pick([...DEFINES, '%$c'])} ${chance(0.1) ? '' : text()}`,
      () =>
        `%${pick(['define', 'xdefine'])} ${pick(FUNCTIONS)}(${pick(['x', 'x,y', 'x, y', '&x', 'y,x+'])}) ${text()}`,
      () => `%assign ${pick(COUNTERS)} (${expression(this.random, 2, COUNTERS)}) %% 50`,
      () => `%undef ${pick([...DEFINES, ...FUNCTIONS])}`,
      () =>
        `%defstr s ${text()}\n${pick([`%substr s s ${below(4)}, ${below(6) - 2}`, '%strlen s s', '%strcat s s, "\'", s'])}\ndb s`,
      () => `%defstr s ${text()}\n%deftok ${pick(DEFINES)} s`,
      () => (place.inMacro ? `%if %0\n%rotate ${below(5) - 2}\n%endif` : this.call(place)),
      () => (place.inMacro ? show() : this.call(place)),
      () =>
        place.inRepeat ? `%if${this.condition(place)}\n%exitrep\n%endif` : `%repl ${pick(['one', 'two'])}`,
    ];
    const nested = [
      () =>
        `%if${this.condition(place)}\n${block()}\n%elif${this.condition(place)}\n${block()}\n%else\n${block()}\n%endif`,
      () => `%rep ${pick(['2', '0', 'i & 3'])}\n${block({ ...place, inRepeat: true })}\n%endrep`,
      () => (place.inRepeat ? show() : `%push two\n${block()}\n%pop`),
    ];
    return pick(depth > 0 && chance(0.25) ? nested : simple)();
  }

  block(place, depth, count) {
    return this.random.times(count, () => this.line(place, depth)).join('\n');
  }

  /** A first definition takes any call that the second does not. Each macro may call the one before it. */
  macro(name, index) {
    const { pick, below, chance } = this.random;
    const place = { inMacro: true };
    const inner =
      index > 0 && chance(0.5) ? `${MACROS[index - 1]} ${pick(['%1', '%2, %1', '{%1}, x%0'])}\n` : '';
    const define = (signature) =>
      `%macro ${name} ${signature}\n${this.block(place, 2, 1 + below(4))}\n${inner}%endmacro\n`;
    return define('0-*') + define(pick(SIGNATURES));
  }
}

export function macroProgram(random) {
  const writer = new Writer(random);
  const macros = MACROS.map((name, index) => writer.macro(name, index)).join('');
  return `%push one\n%assign i 1\n%assign j 2\n${macros}${writer.block({}, 2, 12)}\n`;
}
