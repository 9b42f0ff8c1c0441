import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DryRun } from '../../../adapter/project/make/dry-run';
import { runTool } from '../../support/gnu';
import { testHost } from '../../support/launch';
import { describeWith } from '../../support/oracles';
import { project } from './project';

const RUN = '\tqemu-system-i386 -hda os.img\n';
const IMAGE_RULE = 'os.img: kernel.c\n\tcat $< > $@\n';

/** A build folder that gets its Makefile by a copy, and finds its sources through VPATH. */
const BUILD_FOLDER = {
  'Makefile.build':
    'VPATH = ../..\nos.img: lib/list.o\n\tcat $^ > $@\n%.o: %.c\n\tmkdir -p $(@D)\n\tcp $< $@\nqemu: os.img\n' +
    RUN,
  'threads/Makefile':
    'qemu: build/qemu\nbuild/Makefile: ../Makefile.build\n\tmkdir -p build\n\tcp $< $@\n' +
    'build/%: build/Makefile\n\tcd build && $(MAKE) $*\n',
  'lib/list.c': '',
};

const CASES = [
  ["the rule's prerequisites", { Makefile: `${IMAGE_RULE}run: os.img\n${RUN}` }, ['os.img']],
  ["the image's own rule", { Makefile: `all: os.img\n${IMAGE_RULE}run:\n${RUN}` }, ['os.img']],
  [
    'the default goal, where it does more',
    { Makefile: `all: out os.img\nout:\n\tmkdir out\nos.img:\n\ttouch out/x $@\nrun:\n${RUN}` },
    ['all'],
  ],
  ['not a default goal that runs', { Makefile: `all: run\n${IMAGE_RULE}run:\n${RUN}` }, ['os.img']],
  [
    'not a prerequisite that runs',
    { Makefile: `run: os.img probe\n${RUN}${IMAGE_RULE}probe:\n\ttimeout 5 xterm -e "$(QEMU) -S"\n` },
    ['os.img'],
  ],
  [
    'the goal that writes it, and not one that copies it to a drive',
    { Makefile: `stick: disk\n\tdd if=os.img of=/dev/sdz\ndisk:\n\tdd if=kernel.c of=os.img\nrun:\n${RUN}` },
    ['disk'],
  ],
  [
    'a make within the rule',
    { Makefile: `run:\n\t$(MAKE) image\n${RUN}image:\n\tcp kernel.c os.img\n` },
    ['image'],
  ],
  [
    'each drive',
    { Makefile: `${IMAGE_RULE}fs.img:\n\ttouch $@\nrun:\n\tqemu -hda os.img -hdb fs.img\n` },
    ['os.img', 'fs.img'],
  ],
  [
    'what run.sh makes',
    { Makefile: `first:\n${IMAGE_RULE}`, 'run.sh': `make -j4 os.img &&${RUN}` },
    ['os.img'],
  ],
  [
    'a name for a target with an absolute path',
    { Makefile: `OUT = $(abspath os.img)\nfirst:\nimage: $(OUT)\n$(OUT):\n\ttouch $@\nrun: $(OUT)\n${RUN}` },
    ['image'],
  ],
  [
    'an image that no command boots',
    { Makefile: 'k.o: kernel.c\n\tcc -m32 -ffreestanding -c -o $@ $<\nos.img: k.o\n\tcat $^ > $@\n' },
    ['os.img'],
  ],
];

describeWith(['make', 'gnu'], 'the targets that make the image', () => {
  it.each(CASES)('are %s', (_, files, targets) => {
    const { folder, path, build } = project(files);
    expect(build()).toEqual({ directory: '.', targets });
    expect(runTool(folder, 'make', targets).stdout).not.toMatch(/qemu/);
    expect(existsSync(path('os.img'))).toBe(true);
  });

  it('are found in a build folder that is not there yet, from a source beside it', () => {
    const { path, build, follow } = project(BUILD_FOLDER);
    const program = 'lib/list.c';
    expect(build({ program })).toEqual({ directory: 'threads', targets: ['build/os.img'] });
    expect(() => follow({ program })).toThrow(/There is no build.os\.img.*Run make build\/os\.img/);
    runTool(path('threads'), 'make', ['build/os.img']);
    expect(follow({ program }).attributes.disk).toBe('threads/build/os.img');
  });

  it('take the commands that make -n prints', () => {
    const { folder, path } = project({
      Makefile: [
        'SOURCES := $(sort $(shell find src -name "*.c")) $(wildcard */*/*.S)',
        'OBJECTS = $(patsubst %,out/%.o,$(basename $(SOURCES)))',
        '.DEFAULT_GOAL := os.img',
        'vpath %.ld scripts',
        'clean:\n\trm -r out',
        'os.img: $(OBJECTS) link.ld | out\n\tld -o $@ $(OBJECTS)\n\t$(MAKE) --no-print-directory -C boot SIZE=9',
        'out:\n\tmkdir $@',
        'out/%.o: %.S\n\tas -o $@ $<',
        'out/%.o: %.c\n\tcc -c -o $@ $<',
      ].join('\n'),
      'boot/Makefile':
        'SIZE = 1\n.SUFFIXES: .asm .bin\nall: mbr.bin\n.asm.bin:\n\tnasm -DSIZE=$(SIZE) -o $@ $<\n',
      ...Object.fromEntries(
        ['boot/mbr.asm', 'src/a.c', 'src/x/b.c', 'src/x/c.S', 'scripts/link.ld'].map((name) => [name, '']),
      ),
    });
    const dryRun = new DryRun(testHost);
    const work = dryRun.ofMake(dryRun.open(path('Makefile')), []);
    const printed = runTool(folder, 'make', ['-n', '--no-print-directory']).stdout.trim().split('\n');
    expect(work.steps.map(({ words }) => words.join(' '))).toEqual(printed);
    expect(work.isComplete).toBe(true);
  });
});

describe('a target that is named', () => {
  const Makefile = `all: run\n${IMAGE_RULE}run: os.img\n${RUN}mem.img:\n\ttouch $@\nrun-mem: mem.img\n\tqemu -m 9 mem.img\n`;

  it.each([
    ['itself', 'run', {}],
    ['through a prerequisite', 'all', {}],
    ['through another Makefile', 'sub', { rule: '$(MAKE) -C d', 'd/Makefile': `go:\n${RUN}` }],
    [
      'through a loop',
      'sub',
      { rule: 'for each in d; do make -C $$each; done', 'd/Makefile': `go:\n${RUN}` },
    ],
    ['through a Makefile that is not there', 'sub', { rule: 'make -C $(shell mktemp -d) run' }],
    ['through a script', 'sub', { rule: './go', go: '#!/bin/bash\nexec bochs -q\n' }],
    ['of another kind', 'sub', { rule: 'VBoxManage startvm os' }],
    ['whose name is unknown', 'sub', { rule: '$(FROM_ENVIRONMENT) -fda os.img' }],
  ])('is refused if it starts an emulator %s', (_, target, { rule = '', ...files }) => {
    const { build } = project({ Makefile: `${Makefile}sub:\n\t${rule}\n`, ...files });
    expect(() => build({ build: target })).toThrow(
      `"make ${target}" starts an emulator, so it is never run. Build "os.img" instead.`,
    );
  });

  it.each(['os.img --eval=x', 'CC=evil', 'os.img -f other'])('cannot be %s', (target) => {
    expect(() => project({ Makefile }).build({ build: target })).toThrow(/an option or a variable/);
  });

  it('chooses the command that boots it', () => {
    const { follow } = project({ Makefile, 'mem.img': '', 'other.img': '' });
    expect(follow({ build: 'mem.img' }).attributes).toEqual({ disk: 'mem.img', layout: 'raw', memory: 9 });
    expect(follow({ build: 'other.img' }).attributes).toEqual({
      disk: 'other.img',
      layout: 'raw',
      memory: 128,
    });
  });
});

it("builds nothing where only the emulator's rule makes the image", () => {
  const { build } = project({ Makefile: `k.bin:\n\ttouch $@\nrun: k.bin\n\tcat k.bin > os.img\n${RUN}` });
  expect(build).toThrow(/os\.img is made only by the rule "run" of Makefile, which is never run/);
});

it.each([
  ['prerequisites', `a: b\nb: a\nrun: a\n${RUN}`],
  ['makes', `run:\n\t$(MAKE) N=x$(N) run\n${RUN}`],
  ['pattern rules', `%: %.x\n\ttrue\n%.x: %.x.x\n\ttrue\nrun: os.img\n${RUN}`],
])('comes to an end in a circle of %s', (_, Makefile) => {
  expect(project({ Makefile, 'os.img': '' }).follow().attributes.disk).toBe('os.img');
});
