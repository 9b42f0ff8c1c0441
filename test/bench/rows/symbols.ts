import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../../support/gnu';
import { beside, figure, interleave, timed } from '../measure';
import { Editor } from '../tools/bootscope';
import { using } from '../tools/process';
import { verify } from '../workloads';

const ROUNDS = 5;
const ELF_SIZE = 50e6;

const functionNumbered = (number) => `
struct record${number} { ${Array.from({ length: 24 }, (_, index) => `int field${index};`).join(' ')} };
__attribute__((used)) static int work${number}(struct record${number} *record, int rounds) {
  int total = 0;
  for (int round = 0; round < rounds; round++) total += record->field3 * ${number};
  return total;
}`;

const MAIN = `__attribute__((section(".header"), used)) static const int header[] = { 0x1badb002, 0, -0x1badb002 };
int answer = 42;
void finish(void) {
  for (;;) answer++;
}
void start(void) {
  finish();
}`;

/** A Multiboot kernel that has one unit of 200 functions many times over, and the same without symbols. */
function buildKernels(folder) {
  const units = {
    main: MAIN,
    unit: Array.from({ length: 200 }, (_, index) => functionNumbered(index)).join(''),
  };
  for (const [name, text] of Object.entries(units)) {
    writeFileSync(join(folder, `${name}.c`), text);
    runTool(folder, 'gcc', ['-m32', '-g', '-fno-pic', '-fno-asynchronous-unwind-tables', '-c', `${name}.c`]);
  }
  writeFileSync(join(folder, 'link.ld'), 'SECTIONS { . = 1M; .text : { *(.header) *(.text) } }');
  const link = (copies) => {
    const objects = [...Array(copies).fill('unit.o'), 'main.o'];
    runTool(folder, 'ld', ['-m', 'elf_i386', '-T', 'link.ld', '-e', 'start', ...objects, '-o', 'large']);
    return statSync(join(folder, 'large')).size;
  };
  const [ten, twenty] = [link(10), link(20)];
  const size = link(10 + Math.ceil((10 * (ELF_SIZE - ten)) / (twenty - ten)));
  runTool(folder, 'objcopy', ['--strip-all', 'large', 'stripped']);
  return size;
}

export const SYMBOL_ROWS = {
  async elf(scratch) {
    const size = buildKernels(scratch);
    const launching = (name, goOn) => async () => {
      const start = performance.now();
      return using(Editor.cold(), async (editor) => {
        await editor.launch({ kernel: join(scratch, name) });
        await goOn?.(editor);
        return performance.now() - start;
      });
    };
    async function stopInC(editor) {
      const source = { path: join(scratch, 'main.c') };
      await editor.send('setBreakpoints', { source, breakpoints: [{ line: 4 }] });
      await editor.move('continue');
      const { body } = await editor.send('evaluate', { expression: 'answer', frameId: 1, context: 'watch' });
      verify('answer', parseInt(body.result), 42);
    }
    const gdb = ['-batch', '-nx', '-ex', 'break main.c:4', '-ex', 'print answer', 'large'];
    const { large, stripped, inC, theirs } = await interleave(ROUNDS, {
      large: launching('large'),
      stripped: launching('stripped'),
      inC: launching('large', stopInC),
      theirs: () => timed(() => runTool(scratch, 'gdb', gdb)),
    });
    return {
      measure: `Cold launch of a ${figure(size / 1e6)} MB ELF file, and on to a variable at a breakpoint, ms`,
      ours: `${figure(large)}, ${figure(inC)}`,
      peers: [
        beside('the first, stripped,', stripped, large),
        beside('the second in GDB alone', theirs, inC),
      ],
    };
  },
};
