import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { inScratchDirectory, runTool } from '../support/gnu';
import { describeWith } from '../support/oracles';
import { outcome, toHex } from './support/assemble';

/** It makes gcc write a table of jumps, 64-bit arithmetic, x87 code and vector loops. */
const PROGRAM = `
typedef unsigned long long wide;
struct item { short count; char name[9]; wide key; double weight; float rate; long double total; } last;
static int table[99];
int (*hook)(int);

__attribute__((noinline)) wide mix(wide x, int kind) {
  switch (kind) {
    case 0: return x * 0x9e3779b97f4a7c15ull;
    case 1: return x >> kind ^ 0x80000000u;
    case 2: return x + table[kind];
    case 3: return -x;
    case 4: return hook(x);
    case 5: return ~x & 255;
  }
  return (unsigned)x + 0xdeadbeefu;
}

double weigh(struct item *items, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) {
    sum += items[i].weight * items[i].rate - items[i].count / (items[i].total - sum);
    table[i % 99] += items[i].name[i & 7];
    items[i].key = mix(items[i].key, i);
    if (sum > 3.5) last = items[i];
  }
  return sum;
}

void scale(short *a, short *b, float *c) {
  for (int i = 0; i < 64; i++) a[i] = a[i] * b[i] + (b[i] >> 3), c[i] = c[i] / 3 + table[i];
}
`;

const TARGETS = ['-m16 -fno-pie', '-m32 -fno-pie -msse2 -mfpmath=sse', '-m64 -fno-pie', '-m64 -fpie'];
const COMMON = '-O3 -fno-asynchronous-unwind-tables -fno-stack-protector -fcf-protection=none -S a.c';

describeWith(['gnu'], "gcc's output gets the bytes of GNU as", () => {
  it.each(TARGETS.flatMap((target) => [`${target} -masm=att`, `${target} -masm=intel`]))('with %s', (flags) =>
    inScratchDirectory({ 'a.c': PROGRAM }, (directory) => {
      const run = (command, args) => runTool(directory, command, args.split(' '));
      const [bits, emulation, format] = flags.includes('-m64')
        ? [64, 'elf_x86_64', 'elf64']
        : [32, 'elf_i386'];
      run('gcc', `${flags} ${COMMON}`);
      run('as', `--${bits} -mx86-used-note=no a.s -o a.o`);
      run('ld', `-m ${emulation} -N -Ttext=0x7c00 --oformat binary a.o -o a.bin`);
      const read = (name) => readFileSync(join(directory, name));
      expect(outcome(read('a.s'), { format })).toBe(toHex(read('a.bin')));
    }),
  );
});
