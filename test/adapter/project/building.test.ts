import { cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, it, vi } from 'vitest';
import { BuildingSession } from '../../../adapter/node/building-session';
import { runMake } from '../../../adapter/node/run-make';
import { readBuildOutput } from '../../../adapter/project/build-output';
import { bootscope, runReport } from '../../support/cli';
import { connect } from '../../support/dap';
import { runTool } from '../../support/gnu';
import { EXAMPLES, temporaryFolder, testHost } from '../../support/launch';
import { describeWith } from '../../support/oracles';
import { IMAGE, project } from './project';

const withRecipe = (recipe, more) =>
  project({
    Makefile: `PROBE := $(shell touch read)\n.PHONY: os.img\nos.img:\n\t${recipe}\nrun: os.img\n\ttouch ran; qemu os.img\n`,
    'fresh.bin': IMAGE,
    ...more,
  });

describeWith(['make', 'gnu'], '--build', () => {
  it('is never implied', async () => {
    const { folder } = withRecipe('touch made', { 'os.img': IMAGE });
    const before = readdirSync(folder);
    expect((await runReport(['kernel.c'], folder)).stop.reason).toBe('halt');
    expect(readdirSync(folder)).toEqual(before);
  });

  it.each([
    ['kernel.c --build'],
    ['--build kernel.c'],
    ['--build'],
    ['--build=os.img .'],
    ['--disk os.img --build'],
  ])('makes the image and boots it: run %s', async (line) => {
    const { folder, path } = withRecipe('cp fresh.bin os.img');
    const report = await runReport(line.split(' '), folder);
    expect(report).toMatchObject({ status: 0, stop: { reason: 'halt' } });
    expect(report.stderr).toContain('Running "make os.img"');
    expect(existsSync(path('ran'))).toBe(false);
  });

  it('passes a target through no shell', async () => {
    const { folder, path } = withRecipe('true');
    const { status, stderr } = await bootscope(['run', '--build=a;touch${IFS}hit'], folder);
    expect([status, existsSync(path('hit'))]).toEqual([1, false]);
    expect(stderr).toContain('a;touch${IFS}hit');
  });

  it('boots nothing after a build that fails', async () => {
    const { folder } = withRecipe('absent-but-optional || true\n\tfalse', { 'os.img': IMAGE });
    expect(await bootscope(['run', '--build'], folder)).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('"make os.img" failed. Nothing was booted.'),
    });
  });

  it.each(['i999-elf-gcc -c kernel.c', 'cd . && i999-elf-gcc -c kernel.c'])(
    'names the tool that "%s" lacks',
    async (recipe) => {
      const lack = '"make os.img" needs i999-elf-gcc, which is not installed, or is not on PATH.';
      expect(await bootscope(['run', '--build'], withRecipe(recipe).folder)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(`${lack} Nothing was booted.`),
      });
      expect(await runReport(['--build'], withRecipe(recipe, { 'os.img': IMAGE }).folder)).toMatchObject({
        status: 0,
        stderr: expect.stringContaining(`${lack} os.img is booted as it is.`),
      });
    },
  );

  it('points to a kernel that was linked before the image could be made', async () => {
    const { folder, path } = withRecipe('as --32 -o k.o k.s && ld -m elf_i386 -o k k.o\n\ti999-mkrescue k', {
      'k.s': '.long 0x1badb002, 0, -0x1badb002\n',
    });
    for (const source of ['k.s', 'kernel.c']) utimesSync(path(source), 1, 1);
    expect((await bootscope(['run', '--build'], folder)).stderr).toMatch(/needs i999-mkrescue.*--kernel k\n/);
  });

  it('names make itself, and takes none from the project', async () => {
    const { folder } = withRecipe('true');
    writeFileSync(join(folder, 'make'), '#!/bin/sh\n', { mode: 0o755 });
    const options = {
      files: testHost,
      onOutput: () => undefined,
      environment: { PATH: relative('.', folder) },
    };
    expect((await runMake({ directory: folder, targets: [] }, options)).missingTool).toBe('make');
  });
});

describeWith(['make'], '"build" over the protocol', () => {
  it('runs before the launch and each restart, and a failure leaves the old run', async () => {
    const { folder, path } = withRecipe('cp fresh.bin os.img');
    const client = connect({}, BuildingSession);
    await client.launch({ cwd: folder, program: 'kernel.c', build: true });
    expect(client.output()).toContain('cp fresh.bin os.img');
    writeFileSync(path('fresh.bin'), IMAGE.with(0, 0x90));
    await client.move('restart', {});
    expect(parseInt(await client.evaluate('byte[0x7c00]'))).toBe(0x90);
    writeFileSync(path('Makefile'), readFileSync(path('Makefile'), 'utf8').replace('cp ', 'false '));
    await expect(client.request('restart', {})).rejects.toThrow('"make os.img" failed.');
    expect(parseInt(await client.evaluate('byte[0x7c00]'))).toBe(0x90);
  });

  it('ends with the session', async () => {
    const { folder, path } = withRecipe('touch started; sleep 600');
    const client = connect({}, BuildingSession);
    const launched = client.send('launch', { cwd: folder, program: 'kernel.c', build: true });
    await vi.waitFor(() => expect(existsSync(path('started'))).toBe(true), { timeout: 20_000 });
    await client.request('disconnect', {});
    expect(await launched).toMatchObject({ success: false });
  });
});

describeWith(['make', 'gnu', 'clang', 'nasm'], "the tools' errors", () => {
  const LINK = '-c -o a.o a.c && ld -o a a.o -e f';
  const CALL = 'void g(void);\nvoid f(void) {\n\tg();\n}\n';

  it.each([
    ['gcc -c a.c', { 'a.c': 'int f(void) {\n\t\treturn  absent;\n}\n' }, 'sub/a.c:2:11', /absent/],
    ['clang -c a.c', { 'a.c': 'int f(void) {\n\t\treturn  absent;\n}\n' }, 'sub/a.c:2:11', /absent/],
    [
      'gcc -c a.c',
      { 'a.c': '#include "../b.h"\n', '../b.h': '\n#include "absent.h"\n' },
      'b.h:2:10',
      /absent\.h/,
    ],
    ['as a.s', { 'a.s': 'nop\nabsent\n' }, 'sub/a.s:2:', /absent/],
    ['nasm a.asm', { 'a.asm': 'nop\njmp absent\n' }, 'sub/a.asm:2:', /absent/],
    [`gcc -g ${LINK}`, { 'a.c': CALL }, 'sub/a.c:3:', /^undefined reference to .g/],
    [`gcc ${LINK}`, { 'a.c': CALL }, 'sub/a.c:1:', /^undefined reference to .g/],
    ['ld -T a.ld', { 'a.ld': 'SECTIONS {\n}}\n' }, 'sub/a.ld:2:', /^syntax error/],
    ['ld absent.o', {}, 'Makefile:1:', /absent\.o/],
    ['true\nno rule here', {}, 'sub/Makefile:3:', /^missing separator/],
    ['false', {}, 'sub/Makefile:2:', /Error 1/],
  ])('of %s, in another folder, have their place', async (recipe, files, place, message) => {
    const folder = temporaryFolder({
      Makefile: 'all:\n\t@$(MAKE) -C sub\n',
      'a.c': '',
      'sub/Makefile': `all:\n\t${recipe}\n`,
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`sub/${name}`, text])),
    });
    const { problems } = await runMake(
      { directory: folder, targets: [] },
      { files: testHost, onOutput: () => undefined },
    );
    const errors = problems.filter(({ severity }) => severity === 'error');
    expect(
      errors.map(({ file, line, column = '' }) => `${relative(folder, file)}:${line}:${column}`),
    ).toEqual([place]);
    expect(errors[0].message).toMatch(message);
  });
});

it('reads Windows paths, and a tool that is missing there', () => {
  const files = { ...testHost, factsOf: (path) => (/\.c$/.test(path) ? { isFolder: false } : undefined) };
  const read = (...lines) => readBuildOutput(lines.join('\r\n'), 'C:\\My OS', files);
  expect(
    read("mingw32-make[1]: Entering directory 'C:/My OS/src'", 'a.c:3:1: warning: unused').problems,
  ).toEqual([{ file: 'C:\\My OS\\src\\a.c', line: 3, column: 1, severity: 'warning', message: 'unused' }]);
  const lack = read(
    'process_begin: CreateProcess(NULL, i686-elf-gcc -c a.c, ...) failed.',
    'make (e=2): The system cannot find the file specified.',
    'make: *** [Makefile:4: a.o] Error 2',
  );
  expect(lack.missingTool).toBe('i686-elf-gcc');
});

describeWith(['make', 'gnu', 'clang'], 'the example in C', () => {
  it.each(['gcc', 'clang'])('counts three ticks when %s builds it', async (compiler) => {
    const folder = temporaryFolder();
    cpSync(join(EXAMPLES, 'c-kernel'), folder, { recursive: true });
    runTool(folder, 'make', ['-B', `CC=${compiler}`]);
    const { screen, stop } = await runReport(['kernel.c'], folder);
    expect([stop.reason, ...screen.filter(Boolean)]).toEqual([
      'halt',
      'Hello from C.',
      'Tick 1',
      'Tick 2',
      'Tick 3',
      'Done.',
    ]);
  });
});
