import { expect, it } from 'vitest';
import { debugCompiled } from '../../../support/compiled';
import { describeWith } from '../../../support/oracles';
import { debugC } from './support';

const FILES = {
  'main.c': `
    struct hidden;
    extern struct hidden *handle;
    extern int shared;
    void helper(void);
    static int count = 1;
    int page = 12;
    struct { int width, height; } size = { 80, 25 };
    int main(void) {
      struct hidden *mine = handle;
      helper();
      return count + shared; // end
    }`,
  'other.c': `
    struct hidden { int secret; } only = { 42 }, *handle = &only;
    static int count = 2;
    int shared = 3;
    int other(void) { return count; }`,
  'helper.s': `
    .globl helper, buffer, sized, LIMIT
    LIMIT = 0x400
    helper: mov page, %eax
      ret
    .data
    buffer: .asciz "label"
    sized: .long 0x11223344
    .size sized, 4
`,
};

describeWith(['gnu', 'clang'], 'C beside other files and languages', () => {
  it("prefers the frame's own file, and finds the rest in others", async () => {
    const client = await debugC(FILES);
    await client.runTo('// end');
    expect(client.valuesOf(await client.children(await client.scope('Globals')))).toMatchObject({
      count: '1',
      shared: '3',
    });
    expect([
      await client.show('mine->secret'),
      await client.show('*mine'),
      await client.type('page'),
    ]).toEqual(['42', '{secret = 42}', '12']);
    const { scopes } = await client.request('scopes', { frameId: 1 });
    expect(scopes.slice(0, 3).map(({ name, expensive }) => [name, expensive])).toEqual([
      ['Locals', false],
      ['Globals', true],
      ['Registers', false],
    ]);
  });

  it.each(['gcc', 'clang'])('types a variable of assembly as C declares it (%s)', async (compiler) => {
    const files = {
      'main.c': `extern struct { short low, high; } pair;
        int main(void) {
          return pair.high; // end
        }`,
      'pair.s': '.data\n.globl pair\npair: .word 7, -9\n',
    };
    const client = await debugC(files, { compiler });
    await client.runTo('// end');
    // clang describes no declarations.
    expect(await client.show(compiler === 'gcc' ? 'pair.high' : '((short *)&pair)[1]')).toBe('-9');
  });

  it('claims no type for a symbol that has none', async () => {
    const client = await debugC(FILES);
    await client.runTo('// end');
    expect(await client.show('sized')).toBe('<no type, 4 bytes> 44 33 22 11');
    await expect(client.show('sized + 1')).rejects.toThrow('has no type');
    expect(await client.show('(short)sized + *(char *)&sized')).toBe(String(0x3344 + 0x44));
    expect(await client.show('buffer')).toMatch(/^0x\w+ <buffer> "label"$/);
    expect(await client.show('helper')).toMatch(/^0x\w+ <helper>$/);
    expect(await client.show('LIMIT')).toBe('1024 (0x400)');
    expect((await client.variables('Data')).values).toMatchObject({ sized: '0x11223344 (287454020)' });
    expect(await client.type('dump buffer')).toContain('label.D3"');
  });

  it('reaches globals from a frame of assembly, whose own expressions stay', async () => {
    const client = await debugC(FILES);
    await client.runToFunction('helper');
    expect(await client.scope('Locals')).toBeUndefined();
    expect([await client.show('page'), await client.show('size.width * size.height')]).toEqual([
      '12',
      '2000',
    ]);
    expect(await client.show('dword[page]')).toMatch(/^0x0000000c /);
    expect(await client.show('3 + 4')).toMatch(/^0x7 /);
    expect(await client.type('size.width = 40')).toBe('40');
    expect(await client.show('mine->secret', 1)).toBe('42');
  });

  it('gives values for the lines that declare them, and no registers for a line of C', async () => {
    const source =
      'int f(int a) {\n  int b = a + 1;\n  int c = b * 2;\n  return c;\n}\nint main(void) { return f(4); }';
    const run = await debugCompiled({ 'main.c': source });
    run.breakOn('int c');
    await run.continue();
    const values = run.evaluator(0).declaredValues();
    expect(values.map(({ line, text }) => `${line}: ${text}`)).toEqual(['1: a = 4', '2: b = 5']);
    expect(run.inlineValues(run.file)).toEqual([]);
    expect(() => run.evaluate('ax', { file: run.program.path('other.c'), line: 1 })).toThrow('no variable');
    await run.close();
  });

  it('completes variables and members', async () => {
    const client = await debugC(FILES);
    await client.runTo('// end');
    const labels = async (text) =>
      (await client.request('completions', { text, column: text.length + 1, frameId: 1 })).targets.map(
        ({ label }) => label,
      );
    expect([await labels('1 + mi'), await labels('size.'), await labels('2 * mine->s')]).toEqual([
      ['mine'],
      ['width', 'height'],
      ['secret'],
    ]);
  });

  it('shows the plain data of C++', async () => {
    const source = `
      namespace vga { int columns = 80; }
      enum class Mode : char { Text, Graphics };
      struct Base { int id = 7; };
      class Screen : public Base {
        Mode mode = Mode::Graphics;
        bool isOn = true;
      public:
        int draw(int &row) {
          return row + id + isOn; // here
        }
      };
      extern "C" int main() { Screen screen; int row = 3; return screen.draw(row); }`;
    const client = await debugC({ 'main.cpp': source });
    await client.runTo('// here');
    const shown = [];
    for (const text of [
      'row',
      'isOn && this->id',
      'id + vga::columns',
      '*this',
      'mode == Mode::Graphics',
      'sizeof(Screen)',
    ]) {
      shown.push(await client.show(text).catch((error) => error.message));
    }
    expect(shown).toEqual(['3', '1', '87', '{id = 7, mode = Graphics, isOn = true}', '1', '8']);
  });
});
