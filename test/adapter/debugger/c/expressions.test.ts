import fc from 'fast-check';
import { expect, it } from 'vitest';
import { describeWith } from '../../../support/oracles';
import { debugC } from './support';

const DATA = `
typedef unsigned short half;
enum colour { RED, GREEN = 5, BLUE };
enum sign { MINUS = -2, PLUS = 2 };
enum rights { READ = 1, WRITE = 2, RUN = 4 };
struct bits { unsigned a : 3; int b : 5; unsigned c : 24; unsigned long long wide : 64; _Bool on : 1; };
struct node { int value; struct node *next; char name[8]; union { int whole; unsigned char bytes[4]; }; };
signed char sc = -100; unsigned char uc = 200; char letter = 'A'; short s = -3000; half us = 60000;
int i = -7; unsigned u = 4000000000u; long long ll = -5000000000; unsigned long long ull = 0xfedcba9876543210;
_Bool yes = 1; float f = 0.1f; double d = -2.5; long double ld = 1.25L;
enum colour colour = GREEN; enum sign sign = MINUS; enum rights rights = READ | RUN;
struct bits bits = { 5, -3, 0xabcdef, 0x8000000000000001, 1 };
struct node last = { 2, 0, "last", { 0x01020304 } }, first = { 1, &last, "first" }, *head = &first;
int grid[2][3] = { { 1, 2, 3 }, { 4, 5, 6 } }, *cell = &grid[1][1], big[5000] = { [4321] = 9 };
const char *text = "hi\\n\\"x\\"\\xff", *texts[] = { "a", "bc" };
unsigned char raw[3] = { 1, 2, 200 };
void *anything = &last;
int twice(int n) { return 2 * n; }
int (*hook)(int) = twice;
`;

const HANDPICKED = `
  sc + uc; uc << 24; us * 2; -u; ~uc; !head; i / 2; i % 3; i >> 1; u >> 1; i < u; i < ll; -1 < 1u; ull >> 63
  i + u; ll + u; ull * 3; 0x80000000; 2147483648; -2147483648; 0xffffffffffffffff; 010; 0b101; 1ul << 31; 5llu - 6
  'a'; '\\n'; '\\xff'; '\\0'; '\\101'; 'ab'; sizeof 'a'; sizeof(char); sizeof(long); sizeof(long long int); sizeof(long double)
  sizeof(struct node); sizeof first.name; sizeof grid; sizeof grid[0]; sizeof *head; sizeof(half *); sizeof(int[3][4])
  sizeof(int (*)[4]); sizeof(int *[4]); sizeof "abc"; sizeof(sc + sc); sizeof(yes ? sc : ll); sizeof(enum colour)
  (char)300; (unsigned char)-1; (half)i; (signed)u; (_Bool)256; (unsigned long long)i; (short unsigned)s; (const int)uc
  bits.a; bits.b; bits.c; bits.wide; bits.on; bits.a - 6; bits.c << 4; -bits.a; bits.b * u
  RED; BLUE; RED - 1; colour - 6; sign < 0; colour == GREEN; rights & RUN
  head->value; head->next->value; (*head).next->name[1]; last.whole; last.bytes[3]; head[0].next[0].bytes[0]
  grid[1][2]; **grid; *grid[1]; *(*(grid + 1) + 1); 2[grid[0]]; cell[-1]; cell - grid[0]; *(cell + 1); *(1 + cell); *&i
  &grid[1] - grid; cell > grid[0]; head->next == &last; !last.next; text[1]; texts[1][1]; *text + 1; "abc"[1]
  head; &last.name[2]; &big[4321]; cell + 3; anything + 1; (char *)head + 1; hook; twice; &twice; *hook == twice
  ((struct node *)anything)->value; *(half *)&last.whole; (*(int (*)[3])cell)[1]; &((struct node *)0)->name
  yes ? i : u; !yes ? 1 : sc; 0 ? 1 : yes ? 2 : 3; 0 && 1 / (i + 7); 1 || 1 / (i + 7); (i, s); 1 + 2 * 3 << 1 & 12 | 1 ^ 4`
  .split(/[;\n]/)
  .map((each) => each.trim())
  .filter(Boolean);

const LEAVES = 'sc uc letter s us i u ll ull yes colour sign bits.a bits.b bits.c BLUE 1 200 0x80000000 3ull';
const CASTS = ['char', 'unsigned char', 'short', 'half', 'int', 'unsigned', 'long long', '_Bool'];
const { generated } = fc.letrec((tie) => {
  const part = tie('generated');
  const joined = (...parts) => fc.tuple(...parts).map((texts) => `(${texts.join(' ')})`);
  const word = (words) => fc.constantFrom(...words.split(' '));
  return {
    generated: fc.oneof(
      { maxDepth: 3 },
      word(LEAVES),
      joined(part, word('+ - * & | ^ < <= > >= == != && ||'), part, word('+ - * & | ^ < =='), part),
      joined(part, word('<< >>'), word('0 1 7 31')),
      joined(word('- ~ ! +'), part),
      joined(fc.constantFrom(...CASTS.map((type) => `(${type})`)), part),
      joined(part, word('?'), part, word(':'), part),
    ),
  };
});

const programWith = (body) => ({ 'main.c': `${DATA}\n${body}` });
const PLAIN = programWith('int main(void) {\n  return 0;\n}');

async function stopped(files = PLAIN, options = {}) {
  const client = await debugC(files, options);
  await client.runTo('return 0;');
  return client;
}

describeWith(['gnu', 'clang'], 'C expressions', () => {
  it.each(['gcc', 'clang'])('have the value, size and sign that %s gives them', async (compiler) => {
    const cases = [...HANDPICKED, ...fc.sample(generated, { seed: 14, numRuns: 150 })];
    // 64-bit division would need the compiler's library, so the generated ones have none.
    const isPointer = (each) => `__builtin_classify_type((0, ${each})) == 5`;
    const lines = cases.map(
      (each, at) =>
        `results[${at}] = ${isPointer(each)} ? (unsigned)(${each}) : (long long)(${each}); sizes[${at}] = sizeof(1 ? (${each}) : (${each})); ` +
        `isNegative[${at}] = !(${isPointer(each)}) && (${each}) < 0;`,
    );
    const body = `unsigned long long results[${cases.length}]; int sizes[${cases.length}], isNegative[${cases.length}];
      int main(void) {\n${lines.join('\n')}\nreturn 0;\n}`;
    const client = await stopped(programWith(body), { compiler, flags: ['-g', '-w', '-fwrapv'] });
    const number = async (expression) => {
      const shown = (await client.show(expression)).replace('true', '1').replace('false', '0');
      return BigInt(/^(?:[A-Z]+ \()?(-?\w+)/.exec(shown)[1]);
    };
    for (const [at, each] of cases.entries()) {
      const bits = await number(`results[${at}]`);
      const expected = (await number(`isNegative[${at}]`)) ? BigInt.asIntN(64, bits) : bits;
      expect([each, await number(each), await number(`sizeof(1 ? (${each}) : (${each}))`)]).toEqual([
        each,
        expected,
        await number(`sizes[${at}]`),
      ]);
    }
  });

  it('computes with floats as the compiler does when it folds constants', async () => {
    const cases = [
      'f * 3',
      'f + d',
      'd / 3',
      '(int)d',
      '(float)1e-3 + 1',
      '1 / 3.0f',
      'i * .5',
      'f == 0.1',
      'ld - 2',
    ];
    const values = { f: '0.1f', d: '-2.5', i: '-7', ld: '1.25L' };
    const folded = cases.map((each) => each.replace(/\b(?:f|d|i|ld)\b/g, (name) => `(${values[name]})`));
    const body = `double results[] = { ${folded.join(', ')} };\nint main(void) {\nreturn 0;\n}`;
    const client = await stopped(programWith(body), { compiler: 'clang' });
    for (const [at, each] of cases.entries()) {
      expect([each, await client.show(`(double)(${each})`)]).toEqual([
        each,
        await client.show(`results[${at}]`),
      ]);
    }
  });

  it.each(['gcc', 'clang'])('shows each kind of value, with its type (%s)', async (compiler) => {
    const client = await stopped(PLAIN, { compiler });
    const rows = await client.children(await client.scope('Globals'));
    const shown = Object.fromEntries(
      rows.map(({ name, type, value }) => [name, `${type}: ${value.replace(/0x1\w{4}\b/g, 'ADDRESS')}`]),
    );
    expect(shown).toMatchObject({
      letter: "char: 65 'A'",
      uc: 'unsigned char: 200 (0xc8)',
      us: 'half: 60000 (0xea60)',
      i: 'int: -7',
      yes: '_Bool: true',
      f: 'float: 0.1',
      d: 'double: -2.5',
      ld: 'long double: 1.25',
      colour: 'enum colour: GREEN (5)',
      sign: 'enum sign: MINUS (-2)',
      rights: 'enum rights: READ | RUN (5)',
      bits: 'struct bits: {a = 5, b = -3, c = 11259375, wide = 9223372036854775809, on = true}',
      last: 'struct node: {value = 2, next = 0x0, name = "last", whole = 16909060, bytes = {4, 3, 2, 1}}',
      head: 'struct node *: ADDRESS <first>',
      grid: 'int [2][3]: {{1, 2, 3}, {4, 5, 6}}',
      cell: 'int *: ADDRESS <grid+16>',
      text: 'const char *: ADDRESS "hi\\n\\"x\\"\\xff"',
      texts: 'const char *[2]: {ADDRESS "a", ADDRESS "bc"}',
      raw: 'unsigned char [3]: {1, 2, 200}',
      anything: 'void *: ADDRESS <last>',
      hook: 'int (*)(int): ADDRESS <twice>',
    });
    expect(shown.ull).toMatch(/: 18364758544493064720 \(0xfedcba9876543210\)$/);
  });

  it('gives each row an expression and an address that lead to the same value', async () => {
    const client = await stopped();
    let checked = 0;
    const check = async (parent, depth) => {
      for (const row of await client.children(parent, { count: 40 })) {
        const again = await client.watch(row.evaluateName);
        expect([row.evaluateName, again.result, again.type]).toEqual([row.evaluateName, row.value, row.type]);
        expect(again.memoryReference).toBe(row.memoryReference);
        checked++;
        if (row.variablesReference && depth < 4) await check(row, depth + 1);
      }
    };
    await check(await client.scope('Globals'), 0);
    expect(checked).toBeGreaterThan(150);
    const { memoryReference } = await client.watch('last.whole');
    expect((await client.request('readMemory', { memoryReference, count: 4 })).data).toBe(
      btoa('\x04\x03\x02\x01'),
    );
  });

  it('gives a long array in pages', async () => {
    const client = await stopped();
    const big = await client.watch('big');
    expect([big.indexedVariables, big.result]).toEqual([
      5000,
      expect.stringMatching(/^\{0, 0, .{0,120}, …\}$/),
    ]);
    const page = await client.children(big, { filter: 'indexed', start: 4320, count: 2 });
    expect(client.valuesOf(page)).toEqual({ '[4320]': '0', '[4321]': '9' });
    expect(await client.children(big, { filter: 'named' })).toEqual([]);
    expect(await client.children(big, { start: 4999, count: 100 })).toHaveLength(1);
  });

  it('still takes registers and the operands of assembly', async () => {
    const client = await stopped();
    await client.type('%ecx = 300');
    expect(await client.show('%ecx')).toBe('300 (0x12c)');
    expect(await client.show('i % 4 + %cl % 5')).toBe('1');
    expect(await client.show('*(short *)%esp == *(short *)$esp')).toBe('1');
    expect(await client.show('%cr0')).toContain('PE');
    expect(await client.show('word[0x7dfe]')).toMatch(/^0xaa55/);
    expect(await client.show('(uint16_t)-1')).toBe('65535 (0xffff)');
  });

  it('says what is wrong', async () => {
    const client = await stopped();
    const failures = {
      colur: "There is no variable called 'colur' here. Did you mean 'colour'?",
      flags: "There is no variable called 'flags' here. For the register, write %flags.",
      'head->nxt': "struct node has no member called 'nxt'. Did you mean 'next'?",
      'i.x': "'x' cannot be a member of int, which is not a structure.",
      'twice(2)': 'Functions cannot be called from the debugger: that would run the machine.',
      'i = 3': 'Only the Debug Console takes an assignment. To compare, write ==.',
      'i++': 'Only the Debug Console takes an assignment. To compare, write ==.',
      'big[i++]': "'++' cannot be part of a larger expression.",
      '*anything': 'A void * has nothing to show. Cast it first, as in *(char *)p.',
      '*i': 'int is not a pointer. Cast it to one, as in *(int *)0x7c00.',
      '&bits.a': 'A bit field has no address.',
      'first + 1': 'A value of type struct node is not a number or a pointer.',
      'head * 2': "'*' cannot be applied to struct node * and int.",
      '1 / (i + 7)': 'Division by zero.',
      '1 << 32': 'C does not define a shift of int by 32 bits.',
      '(struct nope *)0': "There is no struct called 'nope'.",
      'grid[1': "Expected ']'.",
      '*(int *)0x70000000 + 1': 'A value that this needs is not available: no memory at 0x70000000.',
    };
    for (const [text, message] of Object.entries(failures)) {
      expect([text, await client.show(text).catch((error) => error.message)]).toEqual([text, message]);
    }
    expect(await client.show('*(int *)0x70000000')).toBe('<no memory at 0x70000000>');
    expect(await client.show('i')).toBe('-7');
  });

  it('answers any run of tokens with a value or a plain refusal', async () => {
    const client = await stopped();
    const tokens = `i d head bits first grid twice text hook anything next a int struct node half void sizeof
      0 1.5 0x 'a' "s" %eax ( ) ( ) [ ] * & . -> + - / << ? : , = ++ ! ~ == &&`.split(/\s+/);
    const texts = fc
      .array(fc.constantFrom(...tokens), { minLength: 1, maxLength: 6 })
      .map((all) => all.join(' '));
    for (const expression of fc.sample(texts, { seed: 14, numRuns: 3000 })) {
      const { message = '' } = await client.send('evaluate', { expression, context: 'repl' });
      expect([expression, message]).toEqual([expression, expect.not.stringMatching(/^Bootscope failed/)]);
    }
  });
});
