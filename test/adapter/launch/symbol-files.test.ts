import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { compileDisk, compileProgram } from '../../support/compiled';
import { connect } from '../../support/dap';
import { lineOf } from '../../support/debug-run';
import { runTool } from '../../support/gnu';
import { temporaryFolder } from '../../support/launch';
import { describeWith } from '../../support/oracles';

const MAIN = `int scale(int value);
int twist(int value);
struct { int count, sum; } totals = { 5, 0 };
int main(void) {
  for (int index = 1; index <= totals.count; index++)
    totals.sum += scale(index);
  return twist(totals.sum);
}
`;
const SCALE = `static int calls = 100;
int scale(int value) {
  int scaled = value * 3 + (value > 77 ? value / 5 : 0);
  calls++;
  return scaled + (calls > 1000 ? calls % 7 : 0);
}
`;
const TWIST = `bits 32
global twist
extern totals
twist:
  mov eax, [esp+4]
  rol eax, 5
  xor eax, 0x12345678
  add eax, [totals]
  imul eax, eax, 0x1001
  bswap eax
  ret
`;
const FILES = { 'main.c': MAIN, 'scale.c': SCALE, 'twist.asm': TWIST };
const MAKEFILE = 'run: disk.img\n\tqemu-system-i386 -hda disk.img\n';

/** Builds the files, and leaves only a Makefile's QEMU rule to go by. */
function buildProject(options = {}, files = FILES) {
  const program = compileDisk(files, options);
  writeFileSync(program.path('Makefile'), MAKEFILE);
  for (const name of ['loader.s', 'loader.obj', 'loader.bin']) rmSync(program.path(name));
  return program;
}

/** Runs to a function, and gives the frames that have names as `name file:line`. */
async function stopIn(name, { folder }, attributes = {}) {
  const client = connect();
  await client.launch({ program: 'main.c', cwd: folder, ...attributes });
  await client.request('setFunctionBreakpoints', { breakpoints: [{ name }] });
  await client.move('continue');
  const frames = (await client.frames()).filter((frame) => /^[a-z]/.test(frame.name));
  const places = frames.map(({ name: own, source, line }) =>
    source ? `${own} ${basename(source.path)}:${line}` : own,
  );
  const show = (expression) => client.evaluate(expression, { frameId: 1, context: 'watch' });
  return { places, frames, show, output: client.output() };
}

const IN_SCALE = [
  `scale scale.c:${lineOf(SCALE, 'int scaled')}`,
  `main main.c:${lineOf(MAIN, 'scale(index)')}`,
];

describeWith(['gnu', 'clang', 'nasm'], "the source of a project's code", () => {
  it('comes from the ELF file that lies in its folder', async () => {
    const { places, output } = await stopIn('scale', buildProject());
    expect(places).toEqual(IN_SCALE);
    expect(output).toContain('Source and symbols come from kernel.elf');
  });

  it.each([
    ['gcc', '-g'],
    ['gcc', '-g -ffunction-sections -fdata-sections'],
    ['clang', '-g'],
  ])('comes from the object files of a flat binary (%s %s)', async (compiler, flags) => {
    const project = buildProject({ compiler, flags: flags.split(' ') });
    const address = /^(\w+) D totals/m.exec(runTool(project.folder, 'nm', ['kernel.elf']).stdout)[1];
    rmSync(project.elf);
    const { places, show } = await stopIn('scale', project);
    expect(places).toEqual(IN_SCALE);
    expect([await show('value'), await show('calls'), await show('totals')]).toEqual([
      '1',
      '100',
      '{count = 5, sum = 0}',
    ]);
    expect(parseInt(await show('&totals'))).toBe(parseInt(address, 16));
  });

  it('has names without -g, lines for its assembly, and the flag that gives more', async () => {
    const { places, output } = await stopIn('twist', buildProject({ flags: ['-O0'] }));
    expect(places).toEqual([
      `twist twist.asm:${lineOf(TWIST, '[esp+4]')}`,
      expect.stringMatching(/^main\+\d+$/),
    ]);
    expect(output.match(/compile with -g/g)).toHaveLength(1);
  });

  it('is not shown from another build, which is reported', async () => {
    const project = buildProject();
    compileProgram({ ...FILES, 'scale.c': SCALE.replace('* 3', '* 11 + 1') }, { folder: project.folder });
    for (const object of project.objects) rmSync(object);
    const client = connect();
    await client.launch({ program: 'main.c', cwd: project.folder });
    expect(client.output()).toContain('The image holds another build than kernel.elf');
    const source = { path: project.path('scale.c') };
    const { breakpoints } = await client.request('setBreakpoints', { source, breakpoints: [{ line: 4 }] });
    expect(breakpoints[0].verified).toBe(false);
  });

  it('is not shown from a build that differs only in its data', async () => {
    const project = buildProject();
    compileProgram({ ...FILES, 'scale.c': SCALE.replace('= 100', '= 101') }, { folder: project.folder });
    const client = connect();
    await client.launch({ disk: project.disk, symbols: [project.elf], cwd: project.folder });
    expect(client.output()).toContain('another build than kernel.elf');
  });

  it('comes from debug information that was split off', async () => {
    const project = buildProject();
    runTool(project.folder, 'objcopy', ['--only-keep-debug', 'kernel.elf', 'kernel.sym']);
    runTool(project.folder, 'objcopy', ['--strip-all', 'kernel.elf']);
    const { places } = await stopIn('scale', project, { symbols: ['kernel.elf', 'kernel.sym'] });
    expect(places).toEqual(IN_SCALE);
    await expect(stopIn('scale', project, { symbols: ['kernel.sym'] })).rejects.toThrow(
      'Name the file that it was split from too',
    );
  });

  it('is found beside the ELF file after a build elsewhere, or where sourceMap says', async () => {
    const folder = temporaryFolder();
    const project = buildProject({ folder, flags: ['-g', `-fdebug-prefix-map=${folder}=/usr/src/os`] });
    expect((await stopIn('scale', project)).frames[0].source.path).toBe(project.path('scale.c'));
    const moved = temporaryFolder();
    renameSync(project.path('scale.c'), join(moved, 'scale.c'));
    const { frames } = await stopIn('scale', project, { sourceMap: { '/usr/src/os': moved } });
    expect(frames[0].source.path).toBe(join(moved, 'scale.c'));
  });

  it('is refused from a named file that is no use, and passes over a found one', async () => {
    const project = buildProject();
    writeFileSync(project.path('cut.elf'), readFileSync(project.elf).subarray(0, 30));
    expect((await stopIn('scale', project)).places).toEqual(IN_SCALE);
    await expect(stopIn('scale', project, { symbols: ['cut.elf'] })).rejects.toThrow(
      /cut\.elf is damaged: it ends within its header/,
    );
    await expect(stopIn('scale', project, { symbols: ['none.elf'] })).rejects.toThrow(/none\.elf/);
  });
});
