import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beside, figure, interleave, timed } from '../measure';
import { BOOT1, CLI, verify } from '../workloads';

const bootscope = (...args) => execFileSync(process.execPath, [CLI, ...args], { stdio: 'pipe' });

/** Ten lines at a time: labels, data, and jumps both short and long. */
function generateSource(lines) {
  const blocks = lines / 10;
  const block = (n) => `l${n}: movl $${n * 7919},%eax
	addl ${n % 200}(%ebx,%esi,4),%eax # a comment
	cmpb $${n % 256},%al
	jne l${(n + 1) % blocks}
	pushl %eax
	call l${(n * 31) % blocks}
	shll $${n % 32},%edx
	jmp l${Math.max(0, n - (n % 7))}
	.long l${n}+4*${n % 9}
	ret
`;
  return `.code32\n${Array.from({ length: blocks }, (_, n) => block(n)).join('')}`;
}

export const COMMAND_ROWS = {
  async assemble(scratch) {
    const [small, large, object, ourBinary, gnuBinary] = [
      'small.s',
      'large.s',
      'gnu.o',
      'ours.bin',
      'gnu.bin',
    ].map((name) => join(scratch, name));
    writeFileSync(small, generateSource(10_000));
    writeFileSync(large, generateSource(100_000));
    const times = await interleave(3, {
      small: () => timed(() => bootscope('build', small, '-o', ourBinary)),
      large: () => timed(() => bootscope('build', large, '-o', ourBinary)),
      gnu: () =>
        timed(() => {
          execFileSync('as', ['--32', large, '-o', object]);
          execFileSync('ld', [
            '-melf_i386',
            '-e0',
            '-Ttext=0x7c00',
            '--oformat=binary',
            object,
            '-o',
            gnuBinary,
          ]);
        }),
    });
    verify('"equal to GNU as"', readFileSync(ourBinary).equals(readFileSync(gnuBinary)), true);
    return {
      measure: '`bootscope build` of 100,000 lines, ms',
      ours: figure(times.large),
      peers: [
        beside('10,000 lines', times.small, times.large),
        beside('GNU as and ld', times.gnu, times.large),
      ],
    };
  },

  async check() {
    const { ours } = await interleave(5, { ours: () => timed(() => bootscope('check', BOOT1)) });
    return {
      measure: '`bootscope check` of boot1, ms',
      ours: figure(ours),
    };
  },
};
