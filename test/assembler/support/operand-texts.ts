const WORDS = ['ax', 'cx', 'dx', 'bx', 'sp', 'bp', 'si', 'di'];
const REGISTERS = {
  1: ['al', 'cl', 'dl', 'bl', 'ah', 'ch', 'dh', 'bh'],
  2: WORDS,
  4: WORDS.map((name) => `e${name}`),
  8: WORDS.map((name) => `r${name}`),
};
const ENDINGS = { 1: 'b', 2: 'w', 4: 'd', 8: '' };
const SEGMENTS = ['es', 'cs', 'ss', 'ds', 'fs', 'gs'];
const SMALL = '0 1 2 3 127 -1 -128 early late lateMinus'.split(' ');
const EDGES =
  `128 255 256 -129 -255 -256 0x7fff 0x8000 0xff7f 0xff80 0xffff 0x10000 -0x8000 -0x8001 0x7fffffff 0x80000000
  0xffffff7f 0xffffff80 0xffffffff 0xffff8000 -0x80000000 0x100000000 0x100000001 -0x80000001 lateWord base base+2`.split(
    /\s+/,
  );
const LONG_EDGES = '0xffffffffffffff80 0xffffffff80000000 0xffffffff7fffffff 0x123456789abcdef0'.split(' ');
const SIZE_WORDS = {
  intel: { 1: 'byte', 2: 'word', 4: 'dword', 6: 'fword', 8: 'qword', 10: 'tbyte', 16: 'xmmword' },
  nasm: { 1: 'byte', 2: 'word', 4: 'dword', 8: 'qword', 10: 'tword', 16: 'oword' },
};

/** The choices that are the same in every syntax. `start` and `end` are labels around the line. */
function choices({ pick, chance, below }, bits, { start, end }) {
  const long = () => chance(bits === 64 ? 0.4 : 0.01);
  const general = (size) => {
    if (!long()) return pick(REGISTERS[size] ?? WORDS);
    return size === 1 && chance(0.4) ? `${pick(WORDS.slice(4))}l` : `r${8 + below(8)}${ENDINGS[size] ?? 'w'}`;
  };
  const wideSize = () => (bits === 64 && chance(0.8) ? 8 : 4);
  const registerPart = () => {
    if (chance(0.04))
      return { base: pick([undefined, general(pick([1, 2, 4, 8]))]), index: general(2), scale: pick([0, 2]) };
    if (chance(bits === 64 ? 0.02 : 0.25)) return { base: pick(['bx', 'bp', 'si', 'di']) };
    if (chance(bits === 64 ? 0.02 : 0.33))
      return { base: pick(['bx', 'bp']), index: pick(['si', 'di']), scale: pick([0, 0, 1]) };
    const size = wideSize();
    if (chance(0.5)) return { base: general(size) };
    return {
      base: chance(0.67) ? general(size) : undefined,
      index: general(size),
      scale: pick([0, 1, 2, 4, 8]),
    };
  };
  const value = () => {
    if (chance(0.03)) return `${end}-${start}`;
    return pick(chance(0.5) ? SMALL : [...EDGES, ...(bits === 64 ? LONG_EDGES : [])]);
  };
  const segment = () => (chance(0.2) ? pick(SEGMENTS) : undefined);
  const address = () => {
    if (chance(0.15)) return { segment: segment(), displacement: value() };
    const registers = bits === 64 && chance(0.15) ? { relative: true } : registerPart();
    return { segment: segment(), displacement: chance(0.7) ? value() : undefined, ...registers };
  };
  const register = ({ registers, registerSize, registerNumber, kind }, size) => {
    const number = registerNumber ?? below(/control|debug|xmm/.test(registers) && long() ? 16 : 8);
    if (registers === 'segment') return SEGMENTS[number % 6];
    if (registers !== 'general')
      return (
        { control: 'cr', debug: 'dr', test: 'tr', float: 'st', mmx: 'mm', xmm: 'xmm' }[registers] + number
      );
    const bytes = registerSize > 0 ? registerSize : size;
    if (kind === 'dx' && chance(0.2)) return 'edx';
    return registerNumber === undefined ? general(bytes) : REGISTERS[bytes][number];
  };
  const stringAddress = (name) => ({
    segment: segment(),
    base: pick(bits === 64 ? ['r', 'r', 'e'] : ['', 'e']) + name,
  });
  return { value, segment, address, register, stringAddress };
}

function attWriter({ chance }) {
  const named = (name) => (name ? `%${name}` : '');
  return {
    register: (name) => (name === 'st0' && chance(0.5) ? '%st' : `%${name.replace(/^st(\d)/, 'st($1)')}`),
    immediate: (value) => `$${value}`,
    target: (text) => (chance(0.08) ? `%cs:${text}` : text),
    indirect: (text) => (chance(0.9) ? `*${text}` : text),
    memory({ segment, displacement = '', base, index, scale, relative }) {
      const indexPart = index ? `,%${index}${scale ? `,${scale}` : ''}` : '';
      const registers = base || index ? `(${named(base)}${indexPart})` : '';
      const bare = chance(0.02) ? '(,1)' : '';
      return `${segment ? `%${segment}:` : ''}${displacement}${relative ? '(%rip)' : registers || bare}`;
    },
  };
}

/** The terms of an address in any order, as a sum. */
function sumOf({ below, chance }, terms) {
  const shuffled = terms.filter(Boolean);
  if (chance(0.3)) shuffled.unshift(...shuffled.splice(below(shuffled.length), 1));
  return shuffled.join('+').replaceAll('+-', '-');
}

const scaled = ({ chance }, index, scale) => {
  if (!index || !scale) return index;
  return chance(0.8) ? `${index}*${scale}` : `${scale}*${index}`;
};

/** In Intel syntax, the shape of an expression decides whether it is a number or memory. */
function formula(random, depth) {
  const { pick, chance } = random;
  if (depth === 0 || chance(0.3)) return pick(['2', 'early', 'late', 'late', 'lateWord', 'alias', 'span']);
  if (chance(0.15)) return `${pick(['-', 'not '])}(${formula(random, depth - 1)})`;
  const text = `${formula(random, depth - 1)}${pick(['+', '+', '-', '*', ' or '])}${formula(random, depth - 1)}`;
  // After `span-span`, GNU as forgets for the rest of the file that `span` is a number.
  const safe = text.replace(/(?<=span.*)span/g, '2');
  return chance(0.5) ? `(${safe})` : safe;
}

function intelWriter(random, { prefix }) {
  const { pick, chance } = random;
  const named = (name) => name && (prefix ? `%${name}` : name);
  const sized = (size, text) => (SIZE_WORDS.intel[size] ? `${SIZE_WORDS.intel[size]} ptr ${text}` : text);
  return {
    register: (name) => named(name === 'st0' && chance(0.5) ? 'st' : name.replace(/^st(\d)/, 'st($1)')),
    immediate(value, size) {
      if (chance(0.1)) return `${pick(['', '', 'offset '])}${formula(random, 2)}`;
      return sized(
        chance(0.05) ? size : 0,
        /late|base/.test(value) && chance(0.8) ? `offset ${value}` : value,
      );
    },
    target: (text) => (chance(0.15) ? pick(['short ', 'near ptr ', 'offset ']) : '') + text,
    indirect: (text) => (chance(0.1) && !/ptr/.test(text) ? `${pick(['far', 'near'])} ptr ${text}` : text),
    memory({ segment, displacement, base, index, scale, relative }, size) {
      const registers = [named(relative ? 'rip' : base), scaled(random, named(index), scale)].filter(Boolean);
      const override = segment ? `${named(segment)}:` : '';
      let text = `${override}[${sumOf(random, [...registers, displacement])}]`;
      if (chance(0.1)) text = `[${override}${sumOf(random, [...registers, displacement])}]`;
      else if (chance(0.2))
        text = `${override}${displacement ?? ''}${registers.map((term) => `[${term}]`).join('')}`;
      return sized(size, text);
    },
  };
}

function nasmWriter(random) {
  const { pick, chance } = random;
  const sized = (size, text) => (SIZE_WORDS.nasm[size] ? `${SIZE_WORDS.nasm[size]} ${text}` : text);
  const sometimes = (probability, words) => (chance(probability) ? `${pick(words.split(' '))} ` : '');
  const anySize = () => pick([1, 2, 4, 8]);
  return {
    register: (name, size) => sized(chance(0.02) ? size : 0, name),
    immediate: (value, size) =>
      sometimes(0.1, 'strict') + sized(chance(0.3) ? pick([1, size, size, anySize()]) : 0, value),
    target: (text) =>
      sometimes(0.1, 'strict') + sometimes(0.4, 'short near') + sized(chance(0.15) ? anySize() : 0, text),
    indirect: (text, kind) => (kind === '*far' ? sometimes(0.9, 'far') : sometimes(0.2, 'near')) + text,
    memory({ segment, displacement, base, index, scale, relative }, size) {
      const odd = index && chance(0.15) ? pick([3, 5, 9, 6, 1, 2]) : scale;
      const extra = chance(0.1) ? pick(['1', '1+2', index, base, base && `${base}-${base}`]) : undefined;
      const [scaledIndex, offset] = [scaled(random, index, odd), displacement ?? (relative && 'base')];
      const sum =
        index && chance(0.15)
          ? `${sumOf(random, [base, offset, extra]) || '0'}, ${scaledIndex}`
          : sumOf(random, [base, scaledIndex, offset, extra]);
      const words =
        (relative ? sometimes(0.8, 'rel') : '') +
        sometimes(0.15, 'byte word dword qword nosplit nosplit abs rel a16 a32 a64');
      const override = segment ? `${segment}:` : '';
      if (chance(0.03) && base && displacement) return sized(size, `${override}${displacement}[${base}]`);
      return sized(size, chance(0.1) ? `${override}[${words}${sum}]` : `[${words}${override}${sum}]`);
    },
  };
}

/** Gives a function that writes a random operand for a slot of the table, where the operation has `size` bytes. */
export function operandWriter(random, { syntax, bits, prefix }) {
  const { pick, chance } = random;
  const [start, end, here] = syntax === 'nasm' ? ['.start', '.end', '$'] : ['1b', '2f', '.'];
  const choose = choices(random, bits, { start, end });
  const write = { att: attWriter, intel: intelWriter, nasm: nasmWriter }[syntax](random, { prefix });
  const targets = [
    start,
    end,
    here,
    ...['+129', '+130', '-126', '-127'].map((offset) => here + offset),
    'base',
    '0x7c00',
    'lateWord',
  ];
  const memorySize = (slot, size) => {
    if (chance(0.4)) return 0;
    if (chance(0.1)) return pick([1, 2, 4, 6, 8, 10, 16]);
    if (slot.memorySize !== 0) return slot.memorySize < 0 ? size : slot.memorySize;
    return syntax === 'nasm' ? pick([0, size]) : pick([size + 2, size * 2, 6]);
  };
  const addressFor = ({ kind }) => {
    if (kind === 'moffs') return { segment: choose.segment(), displacement: choose.value() };
    if ((kind !== 'si' && kind !== 'di') || chance(0.1)) return choose.address();
    return choose.stringAddress(kind === 'si' && chance(0.25) ? 'bx' : kind);
  };
  return (slot, size) => {
    if (slot.target) return write.target(pick(targets));
    if (slot.immediate) return write.immediate(/^\d/.test(slot.kind) ? slot.kind : choose.value(), size);
    if (slot.kind === 'dx' && syntax === 'att' && chance(0.3)) return '(%dx)';
    const inMemory = slot.memorySize !== undefined && (!slot.registers || chance(0.6));
    const text = inMemory
      ? write.memory(addressFor(slot), memorySize(slot, size))
      : write.register(choose.register(slot, size), size);
    return slot.indirect ? write.indirect(text, slot.kind) : text;
  };
}
