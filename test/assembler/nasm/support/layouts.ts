/** Jumps near the edge of their reach, among padding and operands whose sizes depend on them. */
export function jumpProgram(random) {
  const { pick, below, chance } = random;
  const count = 20 + below(60);
  const statements = random.times(count, (index) => {
    const near = () => `l${Math.max(0, Math.min(count - 1, index + below(25) - 12))}`;
    const back = `l${Math.max(0, index - 1 - below(3))}`;
    const jump = () => `${pick(['jmp', 'jz', 'jnc'])} ${near()}${chance(0.1) ? pick(['+1', '-2']) : ''}`;
    const statement = pick([
      jump,
      jump,
      jump,
      jump,
      () =>
        `${pick(['push', 'add ax,', 'lea ax, [bx +', 'resb 3 &'])} (${near()} - ${near()} + ${below(130)})`.replace(
          /\[.*/,
          '$&]',
        ),
      () => `times ${below(40)} db 0`,
      () => `resb ${20 + below(20)}`,
      () => pick([`align ${2 ** below(5)}`, 'alignb 4', 'align 8, db 1', `times ${below(4)} ${jump()}`]),
      () =>
        pick([`push ${near()} - ${back}`, `call ${near()}`, `dw ${near()}`, `mov al, [bx + ${near()} - $]`]),
      () =>
        pick([
          `add cx, c${below(3)}`,
          `jmp t${below(2)}`,
          `mov ax, [si + c${below(3)}]`,
          `push t${below(2)}`,
        ]),
      () => pick([`times ($ - ${back}) & 7 dw 1`, `resb c${below(3)} & 3`, `db ($ - ${back}) % 5 dup (2)`]),
      () => (chance(0.3) ? `nop\n%if ($ - ${back}) & 2\ndb 1, 2\n%endif` : `nop\n%assign n $ - $$\ndw n`),
    ])();
    return `l${index}: ${statement}`;
  });
  const label = () => `l${below(count)}`;
  const constants = [`c0 equ ${label()} - ${label()}`, 'c1 equ c0 / 2 & 0xff', `c2 equ ${below(200)}`];
  for (const line of [...constants, `t0 equ ${label()}`, 't1 equ t0 + 1'])
    statements.splice(below(count), 0, line);
  const mode = pick(['bits 16', 'bits 32', 'cpu 8086\ncpu 186', '%use smartalign']);
  return `${mode}\norg ${pick([0, 0x7c00])}\n${statements.join('\n')}\n`;
}

const SECTIONS = ['.text', '.data', '.bss', 'a', 'b', 'c'];

/** Sections with every attribute, each holding the addresses of others. */
export function sectionProgram(random) {
  const { pick, below, chance } = random;
  const names = SECTIONS.filter((name) => name === '.text' || chance(0.6));
  const origin = pick([0, 0, 0x101, 0x7c00]);
  const attribute = () =>
    pick([
      () => `start=${origin + below(12) * 32}`,
      () => `vstart=${below(100) * 16}`,
      () => `${pick(['align', 'align', 'valign'])}=${2 ** below(6)}`,
      () => `${pick(['follows', 'vfollows'])}=${pick(names)}`,
      () => pick(['nobits', 'nobits', 'progbits']),
    ])();
  const visit = (name, count) => {
    const content = pick([
      '',
      'db 1',
      'dw $, $$',
      'resb 3',
      'nop\nalign 8',
      `call in${pick(names)}`,
      'alignb 2',
    ]);
    return `section ${name} ${random.times(count, attribute).join(' ')}\n${content}\n`;
  };
  const shuffled = names.map((name) => [below(100), name]).sort(([a], [b]) => a - b);
  const first = shuffled.map(([, name]) => `${visit(name, pick([0, 0, 1, 1, 2]))}in${name}:\n`);
  const again = random.times(below(3), () => visit(pick(names), below(4) === 0 ? 1 : 0));
  const table = names.map((name) => `dw in${name}, section.${name}.vstart\n`);
  return `${origin > 0 || chance(0.3) ? `org ${origin}\n` : ''}${[...first, ...again].join('')}section .text\n${table.join('')}`;
}
