import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assemble } from '../../../assembler';
import { beside, figure, interleave, timed } from '../measure';
import { verify } from '../workloads';

const HEADER = `bits 16
org 0x7c00
%define SCREEN 0xb800
%define cell(row, column) (((row) * 80 + (column)) * 2)
struc sprite
  .x: resb 1
  .y: resb 1
  .shape: resw 1
endstruc
%macro save 1-*
  %rep %0
    push %1
    %rotate 1
  %endrep
%endmacro
%macro print 1-2 7
  mov si, %1
  mov bl, %2
%%next:
  lodsb
  test al, al
  jnz %%next
%endmacro
`;

/** Twenty lines at a time: two macro calls, defines, local labels, data, and jumps both short and long. */
export function generateNasmSource(lines) {
  const blocks = Math.ceil((lines - HEADER.split('\n').length) / 20);
  const block = (n) => `SIZE${n} equ ${(n % 50) + 1}
routine${n}:
  save bx, cx
  mov ax, SCREEN
  mov es, ax ; a comment
  mov di, cell(${n % 25}, ${n % 80})
  mov cx, SIZE${n}
.loop:
  mov al, [si + sprite.y]
  add word [es:di + ${n % 200}], ${(n * 7919) % 65536}
  cmp al, '0'
  jne routine${(n + 1) % blocks}
  loop .loop
  print .text
  call routine${(n * 31) % blocks}
  jz routine${Math.max(0, n - (n % 7))}
  pop cx
  pop bx
  ret
.text: db "line ${n}", 13, 10, 0
`;
  return HEADER + Array.from({ length: blocks }, (_, n) => block(n)).join('');
}

const WARM_UP_BUILDS = 5;

export const ASSEMBLING_ROWS = {
  /** What the editor does after each edit. Nothing is kept from one build to the next. */
  async rebuild(scratch) {
    const [path, binary] = ['large.asm', 'nasm.bin'].map((name) => join(scratch, name));
    writeFileSync(path, generateNasmSource(10_000));
    const build = () => assemble({ path, files: { read: (name) => readFileSync(name) } });
    for (let round = 0; round < WARM_UP_BUILDS; round++) build();
    const times = await interleave(9, {
      ours: () => timed(build),
      nasm: () => timed(() => execFileSync('nasm', ['-f', 'bin', path, '-o', binary])),
    });
    verify('"equal to nasm"', readFileSync(binary).equals(build().bytes), true);
    return {
      measure: 'Rebuilding 10,000 lines of NASM with macros, warm, ms',
      ours: figure(times.ours),
      peers: [beside('nasm', times.nasm, times.ours)],
    };
  },
};
