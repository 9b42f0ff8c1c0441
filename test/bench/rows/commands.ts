import { execFileSync, spawnSync } from 'node:child_process';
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

/** Each is costly to check in a way of its own. */
const ENDLESS_LOOPS = {
  counting: 'inc %ax',
  'retrying a read': 'mov $0x0201,%ax; mov $2,%cx; xor %dx,%dx; int $0x13',
  reading: 'push $0x1000; pop %es; mov $0x027f,%ax; mov $1,%cx; xor %dh,%dh; int $0x13',
  printing: 'mov $0x0e41,%ax; int $0x10',
  'changing its code': 'incw 2f+1; 2: mov $0,%ax',
};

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

  async endless(scratch) {
    const program = join(scratch, 'endless.s');
    const times = [];
    for (const [name, body] of Object.entries(ENDLESS_LOOPS)) {
      writeFileSync(program, `.code16\nxor %bx,%bx; mov %bx,%ds; 1: ${body}; jmp 1b\n`);
      const milliseconds = await timed(() => {
        const { profiles } = JSON.parse(
          spawnSync(process.execPath, [CLI, 'check', program, '--json']).stdout,
        );
        verify('"still running"', /^(Cut short|Still runs)/.test(profiles[0].outcome), true);
      });
      times.push(`${name} ${figure(milliseconds)}`);
    }
    return { measure: '`bootscope check` of endless loops, ms', ours: times.join(', ') };
  },
};
