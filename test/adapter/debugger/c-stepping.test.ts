import { expect, it } from 'vitest';
import { callFrames } from '../../../adapter/debugger/inspect/frames';
import { debugCompiled } from '../../support/compiled';
import { lineOf, linesAfter, runToLabel } from '../../support/debug-run';
import { inGdb } from '../../support/gdb';
import { describeWith } from '../../support/oracles';

const SUMS = `volatile int sink;

static int square(int x)
{
  int result = x * x;
  return result;
}

int factorial(int n)
{
  if (n <= 1)
    return 1;
  return n * factorial(n - 1);
}

void main(void)
{
  int total = 0;
  for (int i = 0; i < 2; i++) {
    total += square(i + 2);
    sink = total;
  }
  while (sink > 11)
    sink--;
  sink = factorial(3);
  sink = square(square(2));
  sink = 0;
  for (;;) {
    sink++;
    sink--;
  }
}
`;

const OPTIMISED = `volatile int sink;

static inline __attribute__((always_inline)) void twice(int x)
{
  sink = x;
  sink = x + 1;
}

__attribute__((noinline)) void leaf(int x)
{
  sink = x * 3;
  sink = x * 5;
}

__attribute__((noinline)) void tail(int x)
{
  sink = 7;
  leaf(x);
}

void main(void)
{
  sink = 1;
  twice(sink);
  sink = 2;
  twice(sink + 4);
  tail(sink);
  sink = 3;
  __asm__ volatile("hlt");
}
`;

const lineNow = (run) => callFrames(run, run.macroLevel)[0].location?.line;

async function stoppedInMain(files, options) {
  const run = await debugCompiled(files, options);
  await runToLabel(run, 'main');
  return run;
}

async function stopsUntil(run, move, lastLine) {
  const stops = [];
  while (stops.at(-1)?.line !== lastLine && stops.length < 100) {
    await move();
    stops.push({ line: lineNow(run), depth: run.machine.cpu.callDepth, steps: run.machine.steps });
  }
  return stops;
}

describeWith(['gnu', 'clang', 'gdb', 'qemu'], 'lines of C, beside GDB', () => {
  const LAST = lineOf(SUMS, 'sink = 0');
  const linesInGdb = (program, command, count) =>
    inGdb(program, ['break main', 'continue', ...Array(count).fill(command)])
      .slice(1)
      .map((text) => Number(/^(\d+)\t/m.exec(text)[1]));
  const upToLast = (lines) => lines.slice(0, lines.indexOf(LAST) + 1);

  it.each(['gcc', 'clang'])('steps over the same lines with %s', async (compiler) => {
    const run = await stoppedInMain({ 'sums.c': SUMS }, { compiler });
    const lines = [
      lineNow(run),
      ...(await stopsUntil(run, () => run.stepOver(), LAST)).map(({ line }) => line),
    ];
    expect(lines).toEqual(linesInGdb(run.program, 'next', lines.length - 1));
  });

  it.each(['gcc', 'clang'])('steps into the same lines with %s', async (compiler) => {
    const run = await stoppedInMain({ 'sums.c': SUMS }, { compiler });
    const first = lineNow(run);
    const stops = await stopsUntil(run, () => run.stepIn(), LAST);
    // We stop on the calling line after every return. GDB does so only where a statement starts there.
    const calling = new Set(
      ['square(i +', 'n * factorial', 'factorial(3', 'square(square'].map((text) => lineOf(SUMS, text)),
    );
    const isReturn = ({ depth }, index) => index > 0 && depth < stops[index - 1].depth;
    const ours = [first, ...stops.map(({ line }) => line)];
    const theirs = upToLast(linesInGdb(run.program, 'step', stops.length));
    expect(ours.filter((line) => !calling.has(line))).toEqual(theirs.filter((line) => !calling.has(line)));
    expect(stops.filter(isReturn).map(({ line }) => calling.has(line))).toEqual(Array(7).fill(true));
  });

  it.each([
    ['gcc', '-O0'],
    ['clang', '-O0'],
    ['gcc', '-O2'],
    ['clang', '-Os'],
  ])('puts breakpoints where GDB does, with %s %s', async (compiler, level) => {
    const run = await debugCompiled({ 'a.c': OPTIMISED }, { compiler, flags: ['-g', level] });
    const lines = ['sink = x + 1', 'void leaf', 'x * 5', 'sink = 7', 'sink = 2', 'sink = 3'].map((text) =>
      lineOf(OPTIMISED, text),
    );
    run.set(...lines.map((line) => ({ kind: 'line', file: run.file, line })));
    const ours = [];
    while ((await run.continue()).reason === 'breakpoint') ours.push(run.machine.cpu.linearPc);
    const commands = [
      ...lines.map((line) => `break a.c:${line}`),
      ...ours.flatMap(() => ['continue', 'output (int) $pc']),
    ];
    const theirs = inGdb(run.program, commands)
      .slice(lines.length)
      .filter((_, index) => index % 2);
    expect(ours.length).toBe(7);
    expect(ours).toEqual(theirs.map(Number));
  });
});

describeWith(['gnu', 'clang'], 'stepping in C', () => {
  it.each([
    ['gcc', 32],
    ['clang', 32],
    ['gcc', 16],
  ])('goes back over the lines that it went forward over, with %s in %i bits', async (compiler, bits) => {
    const run = await stoppedInMain({ 'sums.c': SUMS }, { compiler, bits });
    const start = run.machine.steps;
    const forward = await stopsUntil(run, () => run.stepOver(), lineOf(SUMS, 'sink = 0'));
    // Without the trail of the steps just made, each is searched for.
    await run.travelTo(start);
    await run.travelTo(forward.at(-1).steps + 1);
    const backward = await stopsUntil(run, () => run.stepBack(), lineOf(SUMS, 'total = 0'));
    expect(backward.map(({ steps }) => steps).reverse()).toEqual([
      start,
      ...forward.map(({ steps }) => steps),
    ]);
  });

  it('goes back from the first line of a function to the line that called it', async () => {
    const run = await stoppedInMain({ 'sums.c': SUMS });
    run.breakOn('int result', { hitCondition: '4' });
    await run.continue();
    expect(await linesAfter(run, () => run.stepBack(), 2)).toEqual([
      'sink = square(square(2));',
      'sink = factorial(3);',
    ]);
  });

  it.each(['gcc', 'clang'])('shows an inlined call as a frame, with %s', async (compiler) => {
    const run = await stoppedInMain({ 'a.c': OPTIMISED }, { compiler, flags: ['-g', '-O2'] });
    expect(await linesAfter(run, () => run.stepOver(), 3)).toEqual([
      'twice(sink);',
      'sink = 2;',
      'twice(sink + 4);',
    ]);
    expect(await linesAfter(run, () => run.stepIn(), 1)).toEqual(['sink = x;']);
    expect(run.frameNames().slice(0, 2)).toEqual(['twice (inlined)', 'main']);
    await run.stepOut();
    expect([run.line(), run.frameNames()[0]]).toEqual(['tail(sink);', 'main']);
  });

  it('stops in every inlined call of a function that has a breakpoint', async () => {
    const run = await stoppedInMain({ 'a.c': OPTIMISED }, { flags: ['-g', '-O2'] });
    run.set({ kind: 'function', name: 'twice' });
    const callers = [];
    while ((await run.continue()).reason === 'function breakpoint')
      callers.push(callFrames(run, run.macroLevel)[1].location.line);
    expect(callers).toEqual([lineOf(OPTIMISED, 'twice(sink)'), lineOf(OPTIMISED, 'twice(sink + 4)')]);
  });

  it('steps over a tail call as over any other', async () => {
    const run = await stoppedInMain({ 'a.c': OPTIMISED }, { flags: ['-g', '-O2'] });
    run.breakOn('leaf(x);');
    await run.continue();
    await run.stepOver();
    expect(run.frameNames()[0]).toBe('main');
  });

  it('steps from assembly into C past the prologue, and through a routine without lines', async () => {
    const files = {
      'a.c': 'int bare(void);\nint sink;\nvoid start(int n)\n{\n  sink = bare();\n  sink = n;\n}\n',
      'entry.s': '.globl main\nmain: push $5\n call start\n hlt\n',
      'bare.S': '.file 1 "unused"\n.globl bare\nbare: mov $1,%eax\n ret\n',
    };
    const run = await stoppedInMain(files, { flags: ['-g'] });
    await run.stepIn();
    expect(await linesAfter(run, () => run.stepIn(), 2)).toEqual(['sink = bare();', 'sink = n;']);
    expect(run.frameNames().slice(0, 2)).toEqual(['start', 'main+2']);
  });

  it('moves a breakpoint on a heading to the first statement', async () => {
    const run = await debugCompiled({ 'sums.c': SUMS });
    expect(run.breakOn('static int square')).toMatchObject({
      verified: true,
      line: lineOf(SUMS, 'int result'),
    });
  });
});

const THREADS = `extern void change(unsigned *save, unsigned load);
unsigned stacks[2][512], saved[2];
volatile int sink;

static void yield(int from)
{
  change(&saved[from], saved[1 - from]);
  sink = from;
}

static void second(void)
{
  for (;;)
    yield(1);
}

void main(void)
{
  stacks[1][511] = (unsigned)second;
  saved[1] = (unsigned)&stacks[1][507];
  yield(0);
  sink = 5;
  yield(0);
  sink = 6;
}
`;
const CHANGE = `.globl change
change: mov 4(%esp),%eax
  mov 8(%esp),%edx
  push %ebp; push %ebx; push %esi; push %edi
  mov %esp,(%eax)
  mov %edx,%esp
  pop %edi; pop %esi; pop %ebx; pop %ebp
  ret
`;

describeWith(['gnu'], 'a kernel with threads', () => {
  it('stays with its thread in a step over a switch, both ways', async () => {
    const run = await stoppedInMain({ 'a.c': THREADS, 'change.s': CHANGE });
    run.breakOn('change(&saved', { hitCondition: '1' });
    await run.continue();
    const before = run.machine.steps;
    await run.stepOver();
    expect([run.line(), run.frameNames().slice(0, 2)]).toEqual(['sink = from;', ['yield', 'main']]);
    const after = run.machine.steps;
    await run.travelTo(after + 1);
    await run.stepBack();
    await run.stepBack();
    expect(run.machine.steps).toBe(before);
    run.breakOn('change(&saved');
    await run.continue();
    expect(run.frameNames()).toEqual(['yield', 'second']);
  });
});
