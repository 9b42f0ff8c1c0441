// The options are those of qemu-system-i386(1) and of Bochs's sample bochsrc.
import { describe, expect, it } from 'vitest';
import { DATA, IMAGE, project } from './project';

const FILES = { 'os.img': IMAGE, 'data.img': DATA, 'more.img': DATA, 'os.iso': DATA, kernel: DATA, rd: DATA };
const attributesOf = (recipe, files = {}, given = {}) =>
  project({ ...FILES, Makefile: `run:\n\t${recipe}\n`, ...files }).follow(given).attributes;

const HARD_DISK = { disk: 'os.img', layout: 'raw', memory: 128 };
const FLOPPY = { ...HARD_DISK, layout: 'floppy' };

describe("QEMU's command", () => {
  it.each([
    ['qemu-system-i386 os.img', HARD_DISK],
    ['qemu-system-i386 -s -S -serial stdio -D log.img os.img > out.img', HARD_DISK],
    ['@sudo qemu-system-x86_64.exe --fda os.img &', FLOPPY],
    ['(DISPLAY=:1 qemu -drive if=floppy,format=raw,file=os.img)', FLOPPY],
    [
      'qemu-system-i386 -m 16M -boot a -fda os.img -hda data.img',
      { ...FLOPPY, memory: 16, drives: ['data.img'] },
    ],
    ['qemu-system-i386 -fda os.img -hda data.img', { ...FLOPPY, drives: ['data.img'] }],
    ['qemu-system-i386 -m size=0.25G,slots=2 os.img', { ...HARD_DISK, memory: 256 }],
    ['qemu-system-i386 -m 4G os.img', { ...HARD_DISK, memory: 512 }],
    [
      'qemu-system-i386 -drive file=data.img,index=1 -drive file=more.img,index=2 -drive file=os.img',
      { ...HARD_DISK, drives: ['data.img', 'more.img'] },
    ],
    [
      'qemu-system-i386 -hdb data.img -hda os.img -cdrom os.iso',
      { ...HARD_DISK, drives: ['data.img'], cdrom: 'os.iso' },
    ],
    [
      'qemu-system-i386 -boot order=dc,menu=on -hda os.img -drive media=cdrom,file=os.iso',
      { cdrom: 'os.iso', drives: ['os.img'], memory: 128 },
    ],
    [
      'qemu-system-i386 -kernel kernel -append "-v root=/dev/hda" -initrd "rd one,data.img" -hda os.img',
      {
        kernel: 'kernel',
        append: '-v root=/dev/hda',
        initrd: ['rd', 'data.img'],
        drives: ['os.img'],
        memory: 128,
      },
    ],
    ['$(shell which qemu) $(shell echo -s) -hda os.img', HARD_DISK],
    ['$(QEMU) os.img', HARD_DISK],
    ['qemu-system-$(shell uname -m) -m $(UNSET) -fda os.img', FLOPPY],
  ])('%s', (recipe, expected) => {
    expect(attributesOf(recipe)).toEqual(expected);
  });

  it.each([
    'qemu-system-riscv64 -kernel kernel',
    'qemu-system-x86_64 -bios OVMF.fd -hda os.img',
    'qemu-img create os.img 1M',
    'echo qemu-system-i386 os.img',
  ])('%s is not one to follow', (recipe) => {
    expect(() => attributesOf(recipe)).toThrow(/no Makefile or script there starts QEMU or Bochs/);
  });

  it('gives way to each attribute, and tells what it gave', () => {
    const { follow } = project({
      ...FILES,
      Makefile: 'run:\n\tqemu -m 64 -boot a -fda os.img -hda data.img -hdb gone.img\n',
    });
    expect(follow().notes).toEqual([
      'From the rule "run" of Makefile: os.img as a floppy; the hard disk data.img; 64 MiB of memory.',
      'gone.img is not there, so the machine starts without it.',
    ]);
    const given = { layout: 'raw', memory: 8, drives: [] };
    expect(follow(given).attributes).toEqual({ disk: 'os.img', ...given });
    expect(follow(given).notes).toEqual(['From the rule "run" of Makefile: os.img.']);
    expect(follow({ disk: 'more.img' }).attributes).toEqual({
      disk: 'more.img',
      drives: ['data.img'],
      memory: 64,
    });
  });

  it('applies to the image that it boots, however that is named', () => {
    const { follow } = project({ ...FILES, Makefile: 'run:\n\tqemu -fda os.img\n' });
    expect(follow({ program: 'os.img' }).attributes).toEqual(FLOPPY);
    expect(follow({ program: undefined, disk: 'os.img' }).attributes).toEqual(FLOPPY);
    expect(follow({ program: undefined, disk: 'data.img' }).attributes).toEqual({ disk: 'data.img' });
  });
});

describe("Bochs's command", () => {
  const BOCHSRC = [
    '# floppya: 1_44=old.img, status=inserted',
    'megs: 16',
    'floppya: 1_44="os.img", status=inserted',
    'ata0-slave: type=disk, path=more.img',
    'ata0-master: type=disk, mode=flat, path="data.img" # scratch',
    'boot: floppy',
  ].join('\r\n');
  const EXPECTED = { ...FLOPPY, memory: 16, drives: ['data.img', 'more.img'] };

  it.each([
    ['bochs -q', '.bochsrc'],
    ['bochs', 'bochsrc.txt'],
    ['bochsdbg -qf tools/pc.bxrc', 'tools/pc.bxrc'],
    ['true', 'bochsrc'],
  ])('%s reads %s', (recipe, name) => {
    expect(attributesOf(recipe, { [name]: BOCHSRC })).toEqual(EXPECTED);
  });

  it('takes lines from its arguments', () => {
    const recipe =
      "bochs -qf /dev/null 'ata0-master: type=disk, path=os.img' 'boot: disk' 'memory: guest=48, host=8'";
    expect(attributesOf(recipe)).toEqual({ ...HARD_DISK, memory: 48 });
  });
});

describe('among several commands', () => {
  const rule = (name, memory) => `${name}:\n\tqemu-system-i386 -m ${memory} os.img\n`;

  it.each([
    [['debug', 'test', 'run'], 3],
    [['qemu-gdb', 'qemu-nox', 'qemu'], 3],
    [['test', 'debug', 'run-floppy'], 3],
    [['test', 'debug'], 2],
  ])('of %j, number %i is taken', (names, memory) => {
    const Makefile = names.map((name, index) => rule(name, index + 1)).join('');
    expect(project({ ...FILES, Makefile }).follow().attributes.memory).toBe(memory);
  });

  it.each([
    [
      'a script beside the Makefile',
      { Makefile: 'all:\n', 'debug.sh': 'qemu -s data.img', 'run.sh': 'I=os.img\nqemu -fda $I' },
    ],
    [
      'a script that a rule calls',
      { Makefile: 'run:\n\tsh tools/go os.img\n', 'tools/go': '#!/bin/sh\nqemu -fda "$1"' },
    ],
    ['a script in scripts/', { 'scripts/run.sh': 'cd "$(dirname "$0")/.."\nqemu -fda os.img' }],
    ['a batch file', { 'run.bat': '@echo off\r\nset IMG=os.img\r\nqemu-system-i386w.exe -fda %IMG%\r\n' }],
    [
      'the README',
      { 'README.md': 'Try `qemu-system-i386 -hda absent.img`, or:\n\n    $ qemu-system-i386 -fda os.img\n' },
    ],
  ])('%s will do', (_, files) => {
    expect(project({ ...FILES, ...files }).follow().attributes).toEqual(FLOPPY);
  });
});
