import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { disassemble } from '../../../adapter/debugger/inspect/disassembly';
import { callFrames } from '../../../adapter/debugger/inspect/frames';
import { Views } from '../../../adapter/views';
import { DebugRun } from '../../../adapter/debugger';
import { bootscope } from '../../support/cli';
import { compileDisk, compileProgram, debugCompiled, launchCompiled } from '../../support/compiled';
import { lineOf, runToLabel } from '../../support/debug-run';
import { runTool } from '../../support/gnu';
import { describeWith } from '../../support/oracles';

const frames = (run) =>
  callFrames(run, run.macroLevel).map(({ name, location }) =>
    location ? `${name} ${location.file.replace(/.*[\\/]/, '')}:${location.line}` : name,
  );

const LIBRARY = `int sum(const int *items, int count)
{
  int total = 0;
  for (int i = 0; i < count; i++)
    total += items[i] * (i + 3) ^ total >> 2;
  return total;
}
`;

const user = (value) => `int sum(const int *, int);
int main(void)
{
  int items[] = { ${value}, 2, 3 };
  return sum(items, 3);
}
`;

/** A program of its own, as the bytes of a C array. */
function embedded(name, text, address) {
  const program = compileProgram({ 'sum.c': LIBRARY, [`${name}.c`]: text }, { address });
  runTool(program.folder, 'objcopy', ['-O', 'binary', 'kernel.elf', 'flat.bin']);
  const bytes = readFileSync(program.path('flat.bin')).join();
  const entry = readFileSync(program.elf).readUInt32LE(24);
  return { ...program, entry, array: `static const unsigned char ${name}[] = { ${bytes} };\n` };
}

const COPY = `static void copy(unsigned to, const unsigned char *from, unsigned size)
{
  while (size--)
    *(volatile unsigned char *)to++ = *from++;
}
`;

async function withPrograms(text, programs) {
  const kernel = compileDisk({ 'kernel.c': text });
  const launch = launchCompiled(kernel, { symbols: [kernel.elf, ...programs.map(({ elf }) => elf)] });
  const run = new DebugRun(launch, { realTime: false });
  await run.start();
  return run;
}

const breakIn = (run, program, name, line) =>
  run.breakpoints.replace(name, [{ id: 1, kind: 'line', file: program.path(name), line }]);

describeWith(['gnu'], 'the code of ELF files', () => {
  it('is told apart when two programs with one library run at one address', async () => {
    const [first, second] = [embedded('first', user(1), 0x40000), embedded('second', user(9), 0x40000)];
    const run = await withPrograms(
      `${first.array}${second.array}${COPY}void main(void)
{
  copy(0x40000, second, sizeof second);
  ((int (*)(void))${second.entry})();
  copy(0x40000, first, sizeof first);
  ((int (*)(void))${first.entry})();
}`,
      [first, second],
    );
    run.breakpoints.replace('names', [{ id: 1, kind: 'function', name: 'sum' }]);
    const callers = [];
    while ((await run.continue()).reason === 'function breakpoint') callers.push(frames(run).slice(0, 2));
    expect(callers).toEqual([
      ['sum sum.c:3', 'main second.c:5'],
      ['sum sum.c:3', 'main first.c:5'],
    ]);
  });

  it('is found away from its link address, and across pages that lie apart', async () => {
    // `sum` straddles two pages.
    const program = embedded('high', user(1), 0xc0000fd0);
    const run = await withPrograms(
      `${program.array}${COPY}void main(void)
{
  unsigned *directory = (unsigned *)0x100000, *table = (unsigned *)0x101000;
  copy(0x50000, high, sizeof high);
  ((int (*)(void))(${program.entry}u - 0xc0000fd0 + 0x50000))();
  copy(0x70fd0, high, 0x30);
  copy(0x60000, high + 0x30, sizeof high - 0x30);
  directory[0] = 0x83;
  directory[0x300] = (unsigned)table | 3;
  table[0] = 0x70003;
  table[1] = 0x60003;
  __asm__ volatile("mov %0,%%cr3; mov %1,%%cr4; mov %2,%%cr0" : : "r"(directory), "r"(16), "r"(0x80000001));
  ((int (*)(void))${program.entry}u)();
}`,
      [program],
    );
    breakIn(run, program, 'sum.c', lineOf(LIBRARY, 'return total'));
    await run.continue();
    expect(frames(run)[0]).toMatch(/^sum \(linked for 0xc0001\w+\) sum.c:6$/);
    breakIn(run, program, 'sum.c', lineOf(LIBRARY, 'int total'));
    await run.continue();
    const seen = [];
    for (; frames(run)[0].startsWith('sum'); await run.stepIn('instruction')) seen.push(frames(run)[0]);
    expect(new Set(seen)).toEqual(new Set([3, 4, 5, 6, 7].map((line) => `sum sum.c:${line}`)));
    expect(frames(run)[0]).toBe('main high.c:5');
  });

  it('is found under a segment base', async () => {
    const program = embedded('based', user(1), 0x2000);
    const run = await withPrograms(
      `${program.array}${COPY}static const unsigned long long gdt[] = { 0, 0x00cf9a000000ffff, 0x00cf92000000ffff, 0x00cf9a04a000ffff };
void main(void)
{
  unsigned short pointer[] = { sizeof gdt - 1, (unsigned)gdt, (unsigned)gdt >> 16 };
  copy(0x4c000, based, sizeof based);
  __asm__ volatile("lgdt %0; lcall $24,$${program.entry}" : : "m"(pointer));
}`,
      [program],
    );
    breakIn(run, program, 'sum.c', lineOf(LIBRARY, 'return total'));
    await run.continue();
    expect(frames(run).slice(0, 3)).toEqual(['sum sum.c:6', 'main based.c:5', 'main kernel.c:12']);
  });

  it('has no line where memory holds other code', async () => {
    const run = await debugCompiled({ 'a.c': `${LIBRARY}${user(1)}` });
    const { value } = run.launch.images.at(-1).debugInfo.symbols.find(({ name }) => name === 'sum');
    expect(run.sourceMap.locate(value)).toBeUndefined();
    await runToLabel(run, 'main');
    expect(run.sourceMap.locate(value + 20).entry.location.line).toBe(4);
    run.writeMemory(value + 20, Uint8Array.of(0xf4));
    expect(run.sourceMap.locate(value + 20)).toBeUndefined();
  });

  it('has names for frames and breakpoints without -g', async () => {
    const run = await debugCompiled({ 'a.c': `${LIBRARY}${user(1)}` }, { flags: ['-O0'] });
    await runToLabel(run, 'sum');
    expect(frames(run).slice(0, 2)).toEqual([
      expect.stringMatching(/^sum/),
      expect.stringMatching(/^main\+\d+$/),
    ]);
  });

  it('is disassembled as objdump does it', async () => {
    const program = compileDisk({ 'a.c': `${LIBRARY}${user(1)}` });
    const run = new DebugRun(launchCompiled(program), { realTime: false });
    const views = new Views(run);
    await run.start();
    await runToLabel(run, 'main');
    const dump = runTool(program.folder, 'objdump', ['-d', '--no-show-raw-insn', 'kernel.elf']).stdout;
    const addresses = [...dump.matchAll(/^ +(\w+):\t/gm)].map(([, digits]) => parseInt(digits, 16));
    const rows = disassemble(
      run,
      run.machine.cpu.linearPc,
      -addresses.indexOf(run.machine.cpu.linearPc),
      addresses.length,
    );
    expect(rows.map(({ address }) => address)).toEqual(addresses);
    expect(rows[0]).toMatchObject({ label: 'sum', location: { line: 2 } });
    const next = addresses.find((address) => address > run.machine.cpu.linearPc);
    expect(views.sector({}).instruction.length).toBe(next - run.machine.cpu.linearPc);
  });
});

describeWith(['gnu'], 'a fault in C', () => {
  const DIVIDES = `int ticks, share = 12;
int divide(int by)
{
  return share / by;
}
void main(void)
{
  divide(ticks);
}
`;

  it('is told with its function and line, in the debugger and its panels', async () => {
    const run = new DebugRun(launchCompiled(compileDisk({ 'a.c': DIVIDES })), { realTime: false });
    const views = new Views(run);
    await run.start();
    run.breakpoints.replace('filters', [{ id: 1, kind: 'filter', filter: 'faults' }]);
    expect((await run.continue()).message).toMatch(/#DE[^]*\nIn divide \(a\.c:4\)\.$/);
    expect(views.timeline().now).toMatch(/ divide \(a\.c:4\)$/);
    const regions = views.memory().regions.filter(({ name }) => name === 'kernel.elf');
    expect(regions.map(({ origin }) => origin)).toEqual([
      'code, now in divide (a.c:4)',
      'data',
      'zeroed data',
    ]);
    expect(views.byte(regions[2].address + 1).facts[0]).toBe('ticks+1');
  });

  it('is on the Timeline when the program handles it', async () => {
    const files = {
      'a.c': DIVIDES,
      'start.s': '.code16\n.globl start\nstart: movl $1f,0\n calll main\n1: hlt\n',
    };
    const run = new DebugRun(launchCompiled(compileDisk(files, { bits: 16, entry: 'start' })), {
      realTime: false,
    });
    const views = new Views(run);
    await run.continue();
    expect(views.timeline().events.find(({ kind }) => kind === 'fault')).toMatchObject({
      function: 'divide',
      location: { line: 4 },
    });
    expect(frames(run).slice(1, 3)).toEqual(['divide a.c:4', 'main a.c:8']);
  });

  it('is told with its callers by run, and with its function by check', async () => {
    const { disk, elf } = compileDisk({ 'a.c': DIVIDES });
    expect((await bootscope(['run', disk, '--symbols', elf])).stdout).toMatch(
      /\n {2}in divide \(a\.c:4\)\n {2}from main \(a\.c:8\)\n$/,
    );
    const stopped = await bootscope([
      'run',
      disk,
      '--symbols',
      elf,
      '--until',
      'divide',
      '--dump',
      'share:4',
      '--json',
    ]);
    expect(JSON.parse(stopped.stdout)).toMatchObject({
      memory: { share: '0c000000' },
      calls: [{ function: 'divide' }, { function: 'main', line: 8 }],
    });
    const { findings } = JSON.parse((await bootscope(['check', disk, '--symbols', elf, '--json'])).stdout);
    expect(findings).toContainEqual(expect.objectContaining({ code: 'crash', function: 'divide', line: 4 }));
  });
});
