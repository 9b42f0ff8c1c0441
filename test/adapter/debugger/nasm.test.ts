import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkLaunch, silencingEdit } from '../../../adapter/check';
import { disassemble } from '../../../adapter/debugger/inspect/disassembly';
import { dataVariables } from '../../../adapter/debugger/inspect/memory-variables';
import { debug, lineOf, runToLabel } from '../../support/debug-run';
import { launchFile, launchSource, temporaryFolder, testHost } from '../../support/launch';

// No `org`: the program relies on DS, so an offset and its linear address differ.
const SOURCE = `bits 16
%macro load 2
  mov ax, %2
  mov %1, ax
%endmacro
start: jmp 0x7c0:main
main: load ds, 0x7c0
  load es, 0x7c1
  mov si, table
  mov di, si
  mov bp, sp
  push word 0x1234
.read: mov al, [si+4]
  mov bx, [table]
.done: cli
  hlt
other:
.read: ret
table: db 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18
text: db "hello", 0
times 510-($-$$) db 0
dw 0xaa55
`;

const debugNasm = (text = SOURCE) => debug(launchSource(text, {}, 'boot.asm'), text);

async function atRead() {
  const run = await debugNasm();
  await runToLabel(run, 'main.read');
  return run;
}

describe("expressions in a NASM source take NASM's spellings", () => {
  it.each([
    ['42h + 0ah', 0x4c],
    ['1010b + 17q + $10', 10 + 15 + 16],
    ['010', 10],
    ["'AB'", 0x4241],
    ['[si+4]', 5],
    ['word [si+4]', 0x0605],
    ['byte [si-2+3]', 2],
    ['byte[si]', 1],
    ['[table]', 0x0201],
    ['byte [es:di]', 17],
    ['byte es:[di+1]', 18],
    ['word [bp-2]', 0x1234],
    ['word [510]', 0xaa55],
    ['word[0x7dfe]', 0xaa55],
    ['.read == main.read && .read == $ && $$ == 0', 1],
    ['si == table && %si == table', 1],
  ])('%s is %i', async (expression, value) => {
    expect((await atRead()).value(expression)).toBe(value);
  });

  it('a hover takes its own line for local labels, and brackets as the line means them', async () => {
    const run = await atRead();
    const at = (fragment) => ({ file: run.file, line: lineOf(SOURCE, fragment) });
    expect(run.evaluate('.read', at('.read: ret')).value).toBe(run.value('other.read'));
    expect(run.evaluate('word[510]', at('mov bx')).value).toBe(0xaa55);
  });

  it('memory can be set', async () => {
    const run = await atRead();
    run.assign('byte [si+4]', 0x42);
    await run.stepOver();
    expect(run.value('al')).toBe(0x42);
  });
});

it('steps into a macro and back out of it', async () => {
  const run = await debugNasm();
  await run.stepOver();
  await run.stepIn();
  expect([run.line(), ...run.frameNames()]).toEqual(['mov ax, %2', 'load (macro)', 'main']);
  await run.stepOver();
  expect(run.line()).toBe('mov %1, ax');
  await run.stepBack();
  expect(run.line()).toBe('mov ax, %2');
});

it('shows data where its bytes are, and strings as text', async () => {
  const shown = dataVariables(await atRead()).find(({ name }) => name === 'text');
  expect(shown.value).toMatch(/^"hello\\0/);
  expect(shown.size).toBe(6);
});

it("disassembles in the program's syntax, and code without source as asked", async () => {
  const run = await atRead();
  const textAt = (address, notation) => disassemble(run, address, 0, 1, notation)[0].text;
  expect(textAt(run.machine.cpu.linearPc, 'att')).toBe('mov al, [si+0x4]');
  expect(textAt(0x7c00 + run.value('text'))).toMatch(/^db 0x68/);
  expect([textAt(0x9000), textAt(0x9000, 'att')]).toEqual(['add [bx+si], al', 'add %al,(%bx,%si)']);
});

it.each([
  [
    'a long part',
    'entry: mov ax, 0x1234\nmov bx, 0x5678\nmov cx, 0x9abc\ncall main\ncall main\ncall main\nlast: jmp $',
  ],
  ['a stub', 'entry: call main\nlast: jmp $'],
])('finds %s of a program in memory, whatever its link put in the open places', async (_, body) => {
  const loader = `org 0x7c00\nmov ax, 0x0201\nmov cx, 2\nmov bx, 0x1000\nint 13h\njmp bx\ntimes 510-($-$$) db 0\ndw 0xaa55\n`;
  const folder = temporaryFolder({
    'boot.asm': loader,
    'linked.asm': `${body}\nmain: ret\n`,
    'part.asm': `bits 16\nextern main\n${body}\n`,
  });
  const binary = (name) => launchFile(join(folder, name), { syntax: 'nasm' }).images[0].bytes;
  const disk = join(
    temporaryFolder({ 'disk.img': Buffer.concat([binary('boot.asm'), binary('linked.asm')], 2048) }),
    'disk.img',
  );
  const run = await debug(launchFile(join(folder, 'boot.asm'), { disk, sources: ['part.asm'] }), loader);
  await runToLabel(run, 'entry');
  expect(run.frameNames()[0]).toMatch(/^entry/);
  await runToLabel(run, 'last');
  expect(run.frameNames()[0]).toMatch(/^last/);
  expect(JSON.stringify(run.inlineValues(join(folder, 'part.asm')))).not.toContain('patched');
});

it("gives the check's fix and its silencing comment in NASM's syntax", async () => {
  const check = (line) => {
    const path = join(
      temporaryFolder({
        'boot.asm': `org 0x7c00\n${line}\ntest al, 2\njnz $$\ncli\nhlt\ntimes 510-($-$$) db 0\ndw 0xaa55\n`,
      }),
      'boot.asm',
    );
    return checkLaunch(launchFile(path), { host: testHost, maxInstructions: 20_000 });
  };
  const finding = (await check('in al, 64h')).findings.find(({ code }) => code === 'endless-poll');
  expect(finding).toMatchObject({ line: 2, fix: expect.stringContaining('`dec cx`') });
  const { text } = silencingEdit('in al, 64h', finding.code, finding.syntax);
  expect(text).toBe(' ; bootscope-ignore: endless-poll');
  expect((await check(`in al, 64h${text}`)).silenced.map(({ code }) => code)).toEqual(['endless-poll']);
});
