import { expect, it } from 'vitest';
import { describeWith } from '../../../support/oracles';
import { BUILDS, debugC } from './support';

const COMMON = `
#define APART __attribute__((noinline))
volatile int sink, seed = 5;
APART void stop(void) { sink = 1; }
`;
const OPTIMISED = BUILDS.filter(({ level }) => level === '-O2');
const EXTREMES = BUILDS.filter(({ level }) => level !== '-Os');

/** Its argument arrives in a register that is overwritten, and the caller keeps no copy. */
const DROPPED = `${COMMON}
APART __attribute__((regparm(1))) int consume(int n) {
  sink = n;
  __asm__ volatile("xor %%eax, %%eax" ::: "eax", "ecx", "edx");
  stop();
  return sink; // dropped
}
APART __attribute__((regparm(1))) int relay(int m) { return consume(m * 3); }
int main(void) {
  sink = consume(seed);
  sink = relay(seed + 1);
  return 0;
}`;

const INTERRUPTED = `${COMMON}
struct gate { unsigned short low, selector, flags, high; } idt[64];
struct { unsigned short limit; void *base; } __attribute__((packed)) idtr = { sizeof idt - 1, idt };
extern char handler[];
__asm__(".text; handler: pusha; xor %ebx, %ebx; xor %esi, %esi; xor %edi, %edi; xor %ebp, %ebp; call stop; cli; hlt");
static void out(short port, char value) { __asm__ volatile("outb %0, %1" :: "a"(value), "d"(port)); }
APART void wait(int vector, int limit) {
  volatile int onStack = limit + 1;
  int twice = limit * 2;
  if (vector == 0) sink = twice / (seed - 5);
  if (vector == 48) __asm__ volatile("int $48");
  __asm__ volatile("sti");
  for (;;) sink = twice + limit + vector + onStack;
}
int main(void) {
  for (int n = 0; n < 64; n++) idt[n] = (struct gate){ (unsigned)handler, 8, 0x8e00, (unsigned)handler >> 16 };
  __asm__ volatile("lidt idtr" ::: "memory");
  out(0x21, 0xfe);
  wait(seed - 5 + VECTOR, seed * 100);
}`;

const WORK = `${COMMON}
struct item { int id; const char *name; void (*action)(void); } items[2] = { { 1, "one", stop }, { 2, "two", stop } };
int total;
APART void work(struct item *item, int count) {
  volatile int local[2] = { count, count + 1 };
  __asm__ volatile("" :: "r"(local));
  total = item->id + local[1];
  stop();
  sink = item->id + count + local[0];
}
APART void begin(void) { work(&items[seed - 4], seed * 2); sink = 0; }
`;

async function expectWork(client) {
  await client.runToFunction('stop');
  const frame = await client.frameOf('work');
  const show = (text) => client.show(text, frame);
  expect(await client.locals(frame)).toEqual({
    item: expect.stringMatching(/^0x\w+ <items\+12>$/),
    count: '10',
    local: '{10, 11}',
  });
  expect(await show('*item')).toMatch(/^\{id = 2, name = 0x\w+ "two", action = 0x\w+ <stop>\}$/);
  expect([await show('total'), await show('*(local + 1)'), await show('item == items + 1')]).toEqual([
    '13',
    '11',
    '1',
  ]);
  return (
    Number((await client.watch('total', frame)).memoryReference) -
    Number((await show('&total')).split(' ')[0])
  );
}

describeWith(['gnu', 'clang'], 'the variables of a frame', () => {
  it.each(OPTIMISED)(
    'include a dropped argument as it was at the call, after a tail call too ($compiler)',
    async (build) => {
      const client = await debugC({ 'main.c': DROPPED }, build);
      await client.runToFunction('stop');
      expect(await client.locals(1)).toEqual({ n: '5 (at the call)' });
      expect(await client.show('n + 1', 1)).toBe('6 (using n at the call)');
      await expect(client.type('n = 1', 1)).rejects.toThrow('the compiler has dropped it');
      await client.runToFunction('stop');
      expect((await client.frames()).map(({ name }) => name).slice(0, 3)).toEqual([
        'stop',
        'consume',
        'main',
      ]);
      expect(await client.locals(1)).toEqual({ n: '18 (at the call)' });
    },
  );

  it.each(OPTIMISED)(
    'serve a condition and a log message while the machine runs ($compiler)',
    async (build) => {
      const client = await debugC({ 'main.c': DROPPED }, build);
      await client.breakAt('// dropped', { condition: 'n > 5', logMessage: 'n is {n}' });
      await client.move('continue');
      expect(client.output().match(/^n is .*/gm)).toEqual(['n is 18 (at the call)']);
    },
  );

  it.each(OPTIMISED)(
    'include one that came on the stack, and has been counted down since ($compiler)',
    async (build) => {
      const source = `${COMMON}
      APART int spend(int n, long long wide, const char *text) {
        while (*text) sink = *text++;
        while (n > 0) n -= seed, wide += sink;
        sink = wide >> 32;
        __asm__ volatile("" ::: "ebx", "esi", "edi");
        stop();
        return sink;
      }
      int main(void) { return spend(seed * 4, -seed, "abc" + (seed & 1)) + 1; }`;
      const client = await debugC({ 'main.c': source }, build);
      await client.runToFunction('stop');
      expect(await client.locals(1)).toEqual({
        n: expect.stringMatching(/^(?:0|20 \(at the call\))$/),
        wide: expect.stringMatching(/^(?:391|-5 \(at the call\))$/),
        text: expect.stringMatching(/ "bc" \(at the call\)$/),
      });
    },
  );

  it.each(OPTIMISED)('survive an interrupt from ring 3, which changes stacks ($compiler)', async (build) => {
    const source = INTERRUPTED.replace(
      'wait(seed - 5 + VECTOR, seed * 100);',
      `
      static unsigned tss[26] = { 0, 0x70000, 16 };
      static unsigned long long gdt[6] = { 0, 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00cffa000000ffff, 0x00cff2000000ffff };
      gdt[5] = 0x0000890000000067 | (unsigned long long)(unsigned)tss << 16;
      idtr.limit = sizeof gdt - 1, idtr.base = gdt;
      __asm__ volatile("lgdt idtr; mov $40, %%ax; ltr %%ax; mov $35, %%ax; mov %%ax, %%ds; mov %%ax, %%es;"
        "push $35; push $0x60000; push $0x3002; push $27; push $1f; iret; 1: push $500; push $8; call wait" ::: "eax", "memory");`,
    );
    const client = await debugC({ 'main.c': source }, build);
    await client.runToFunction('stop');
    expect(await client.locals(2)).toMatchObject({ vector: '8', limit: '500', onStack: '501' });
  });

  it('are read without a change to the present, and follow a change to the past', async () => {
    const client = await debugC({ 'main.c': DROPPED }, OPTIMISED[0]);
    await client.runToFunction('stop');
    const present = async () => [(await client.variables('Registers')).values, await client.frames()];
    const before = await present();
    expect(await client.show('n', 1)).toBe('5 (at the call)');
    expect(await present()).toEqual(before);
    await client.request('setFunctionBreakpoints', { breakpoints: [{ name: 'main' }] });
    await client.move('reverseContinue');
    await client.type('seed = 9');
    await client.runToFunction('stop');
    expect(await client.show('n', 1)).toBe('9 (at the call)');
  });

  const interruptions = [0, 48, 8].flatMap((vector) => EXTREMES.map((build) => ({ ...build, vector })));
  it.each(interruptions)(
    'survive interrupt $vector ($compiler $level)',
    async ({ compiler, flags, vector }) => {
      const client = await debugC(
        { 'main.c': INTERRUPTED },
        { compiler, flags: [...flags, `-DVECTOR=${vector}`] },
      );
      await client.request('setExceptionBreakpoints', { filters: [] });
      await client.runToFunction('stop');
      expect(await client.frameOf('wait')).toBe(2);
      const { twice, ...others } = await client.locals(2);
      expect(others).toEqual({ vector: String(vector), limit: '500', onStack: '501' });
      expect(['1000', ...(flags.includes('-O2') ? ['<optimised out>'] : [])]).toContain(twice);
    },
  );

  it.each(EXTREMES)(
    'are found in -m16 code whose stack has a segment of its own ($compiler $level)',
    async (build) => {
      const start = `.code16\n.globl main\nmain: mov $0x3000, %ax\n mov %ax, %ss\n mov $0x1000, %esp\n calll begin\n hlt\n`;
      const files = { 'main.c': WORK, 'start.s': start };
      expect(await expectWork(await debugC(files, { ...build, bits: 16 }))).toBe(0);
    },
  );

  it.each(EXTREMES)('are found under a segment base ($compiler $level)', async (build) => {
    const start = `.globl main
      main: mov $0x10000, %esi\n mov $0x50000, %edi\n mov $0x2000, %ecx\n rep movsb
        lgdt gdtr\n mov $16, %ax\n mov %ax, %ds\n mov %ax, %es\n mov %ax, %ss\n mov $0x30000, %esp
        ljmp $8, $1f
      1: call begin\n hlt
      .data
      gdt: .quad 0, 0x00cf9a040000ffff, 0x00cf92040000ffff
      gdtr: .word 23\n .long gdt\n`;
    expect(await expectWork(await debugC({ 'main.c': WORK, 'start.s': start }, build))).toBe(0x40000);
  });

  it('are found before and after paging moves a kernel up', async () => {
    const script = `SECTIONS { . = 0xc0010000; .text : AT(0x10000) { *(.text .text.*) } .rodata : { *(.rodata*) }
      .data : { *(.data) } .bss : { *(.bss) } /DISCARD/ : { *(.note*) } } low = main - 0xc0000000;`;
    const start = `.globl main
      main: call early\n movl $0x83, 0x80000\n movl $0x83, 0x80c00\n mov $0x80000, %eax\n mov %eax, %cr3
        mov $0x10, %eax\n mov %eax, %cr4\n mov %cr0, %eax\n bts $31, %eax\n mov %eax, %cr0
        mov $1f, %eax\n jmp *%eax
      1: add $0xc0000000, %esp\n movl $0, 0x80000\n mov %cr3, %eax\n mov %eax, %cr3\n jmp begin\n`;
    const source = `${WORK}\nvoid early(void) {\n int n = 3;\n n++; // early\n}`;
    const client = await debugC({ 'main.c': source, 'start.s': start, 'link.ld': script }, { entry: 'low' });
    await client.runTo('// early');
    expect([await client.show('n'), await client.show('items[1].id')]).toEqual(['3', '2']);
    expect((await client.watch('seed')).memoryReference).toMatch(/^0x1\w{4}$/);
    expect(await expectWork(client)).toBe(0);
    expect((await client.watch('seed')).memoryReference).toMatch(/^0xc001\w{4}$/);
  });

  it.each(['gcc', 'clang'])(
    'are found in threads that a `ret` began, without frame tables (%s)',
    async (compiler) => {
      const source = `${COMMON}
      unsigned stacks[2][64], saved[3];
      void swap(unsigned *from, unsigned to);
      void thread(int id) {
        volatile int mine = id * 11;
        swap(&saved[id], saved[2]);
        stop();
        swap(&saved[id], saved[2]);
      }
      int main(void) {
        for (int id = 0; id < 2; id++) {
          stacks[id][63] = id;
          stacks[id][61] = (unsigned)thread;
          saved[id] = (unsigned)&stacks[id][60];
        }
        for (int turn = 0; turn < 4; turn++) swap(&saved[2], saved[turn & 1]);
      }`;
      const swap =
        '.globl swap\nswap: push %ebp\n mov 8(%esp), %eax\n mov %esp, (%eax)\n mov 12(%esp), %esp\n pop %ebp\n ret\n';
      const script =
        'SECTIONS { . = 0x10000; .text : { *(.text) } .data : { *(.data) } /DISCARD/ : { *(.note*) *(.debug_frame) } }';
      const client = await debugC({ 'main.c': source, 'swap.s': swap, 'link.ld': script }, { compiler });
      for (const id of [0, 1]) {
        await client.runToFunction('stop');
        expect(await client.locals(1)).toEqual({ id: String(id), mine: String(id * 11) });
      }
    },
  );

  it.each(['gcc', 'clang'])('are never wrong in a prologue or an epilogue (%s)', async (compiler) => {
    const source = 'int add(char a, int b) {\n return a + b;\n}\nint main(void) {\n return add(3, 4);\n}';
    const client = await debugC({ 'main.c': source }, { compiler });
    await client.runTo('return add');
    const seen = new Set();
    for (let step = 0; step < 25; step++) {
      await client.move('stepIn', { threadId: 1, granularity: 'instruction' });
      if ((await client.frameOf('add')) !== 0) continue;
      const { a, b } = await client.locals();
      seen.add(a.replace(/ '.*/, '')).add(b.replace(' (at the call)', ''));
    }
    seen.delete('<not set up yet>');
    expect([...seen].sort()).toEqual(['3', '4']);
  });

  it('keep a hidden variable apart, and a hover to its own function', async () => {
    const source = `int n = 1;\nint inner(int n) {\n { int n = 3;\n  return n; }\n}\nint outer(void) {\n int n = 4;\n return inner(2) + n;\n}
      int idle(int n) {\n return n + 1;\n}\nint main(void) { return outer(); }`;
    const client = await debugC({ 'main.c': source });
    await client.runTo('return n;');
    expect(await client.locals()).toEqual({ 'n (hidden)': '2', n: '3' });
    const hover = async (line, expression = 'n') =>
      (
        await client.watch(expression, 0, {
          context: 'hover',
          source: { path: client.program.path('main.c') },
          line,
        })
      ).result;
    expect([await hover(4), await hover(8)]).toEqual(['3', '4']);
    const remote = { path: `vscode-remote://wsl%2Bdebian${client.program.path('m%61in.c')}` };
    expect((await client.watch('n', 0, { context: 'hover', source: remote, line: 8 })).result).toBe('4');
    expect(await hover(11)).toBe('<its function is not running>');
    await expect(hover(4, 'n = 7')).rejects.toThrow('Only the Debug Console');
    const [global] = await client.children(await client.scope('Globals'));
    expect([global.value, global.evaluateName]).toEqual(['1', undefined]);
  });
});
