import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootscope } from '../../support/cli';
import { launchFile, launchSource, temporaryFolder } from '../../support/launch';

const HALT = 'bits 16\nhlt\n';
const launchIn = (files, name = 'boot.asm', attributes = {}) =>
  launchFile(join(temporaryFolder(files), name), attributes);
const bytesOf = ({ images }) => [...images[0].bytes];

describe('the syntax', () => {
  it.each(['boot.asm', 'boot.s', 'boot.S', 'boot.nas', 'boot.inc', 'boot'])(
    'is told from the text of %s',
    (name) => {
      expect(bytesOf(launchIn({ [name]: '; 启动扇区\nbits 16\nmov al, 42h\n' }, name))).toEqual([0xb0, 0x42]);
    },
  );

  it('is what `syntax` says', async () => {
    expect(bytesOf(launchSource('cbw ; cli\n', { syntax: 'nasm' }))).toEqual([0x98]);
    expect(bytesOf(launchSource('cbw ; cli\n', { syntax: 'gas' }))).toEqual([0x66, 0x98, 0xfa]);
    const { status, stderr } = await bootscope(['run', 'x.asm', '--syntax', 'fasm']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('one of gas, nasm')]);
  });
});

describe('the line that runs NASM', () => {
  const FILES = {
    'src/boot.asm': 'bits 16\n%include "two.inc"\n%ifdef BARE\ndb ONE, TWO, THREE\n%endif\n',
    'lib/two.inc': 'TWO equ 2\n',
    'first.inc': '%define THREE 3\n',
  };

  it.each([
    [
      'Makefile',
      'AS = nasm\nFLAGS = -DONE=1 -dBARE\n%.bin: %.asm\n\t$(AS) -f bin $(FLAGS) -I lib/ -P first.inc $< -o $@\n',
    ],
    [
      'build.sh',
      '#!/bin/sh\nN=1\nLIB="lib"\nnasm -fbin -D ONE=$N -DBARE -i${LIB}/ \\\n --include first.inc -o $1 src/boot.asm || exit\n',
    ],
    [
      'build.bat',
      '@echo off\r\nset N=1\r\nrem nasm -DONE=9 src\\boot.asm\r\nnasm.exe -DONE=%N% -DBARE -Ilib\\ -pfirst.inc src\\boot.asm\r\n',
    ],
  ])('in %s gives the defines, include paths and pre-included files', (name, text) => {
    const launch = launchIn({ ...FILES, [name]: text }, 'src/boot.asm');
    expect(bytesOf(launch)).toEqual([1, 2, 3]);
    expect(launch.notes[0]).toContain(name);
  });
});

it('follows -O0, under which NASM gives an immediate its full size', () => {
  const files = { 'boot.asm': 'bits 16\nadd bx, 1\n' };
  expect(bytesOf(launchIn(files))).toEqual([0x83, 0xc3, 1]);
  expect(bytesOf(launchIn({ ...files, 'build.sh': 'nasm -O0 boot.asm\n' }))).toEqual([0x81, 0xc3, 1, 0]);
});

describe('of several lines that run NASM', () => {
  it.each([
    [
      'the last to write the image',
      'Makefile',
      'a.img: src/boot.asm\n\tnasm -DN=1 $< -o $@\n\tnasm -DN=2 $< -o $@\n',
    ],
    [
      'the one that is not for DOS',
      'Makefile',
      'a.com: src/boot.asm\n\tnasm -DN=1 $< -o $@\na.img: src/boot.asm\n\tnasm -DN=2 $< -o $@\n',
    ],
    [
      'the one that QEMU boots',
      'Makefile',
      'all:\n\tnasm -DN=1 src/boot.asm -o a.img\n\tnasm -DN=2 src/boot.asm -o b.img\n\tqemu-system-i386 b.img\n',
    ],
    [
      'the pattern rule that is needed',
      'Makefile',
      'os.img: src/boot.bin\n\tcat $^ > $@\n%.o: %.asm\n\tnasm -DN=1 -f elf $< -o $@\n%.bin: %.asm\n\tnasm -DN=2 -f bin $< -o $@\n',
    ],
    [
      'the one in the right folder',
      'build.sh',
      'nasm -DN=1 boot.asm\ncd src || exit\nnasm -DN=2 boot.asm\ncd ..\n',
    ],
  ])('%s counts', (_, name, text) => {
    expect(bytesOf(launchIn({ 'src/boot.asm': 'org 0x7c00\ndb N\n', [name]: text }, 'src/boot.asm'))).toEqual(
      [2],
    );
  });
});

describe('the line that runs QEMU', () => {
  const BUILD = 'boot.img: boot.asm\n\tnasm -o boot.img boot.asm\n';

  it.each([
    ['qemu-system-i386 -fda boot.img', 'floppy'],
    ['qemu-system-x86_64 -drive file=disk.img,if=floppy,format=raw', 'floppy'],
    ['qemu-system-i386 -fda a.img -hda c.img -boot a', 'floppy'],
    ['$(shell which qemu) -fda boot.img', 'floppy'],
    ['qemu-system-i386 -fda boot.img\n\tqemu-system-i386 other.img', 'floppy'],
    ['qemu-system-i386 -fda a.img -hda c.img', 'hard-disk'],
    ['qemu-system-i386 -drive format=raw,file=boot.img', 'hard-disk'],
    ['qemu-system-i386 -fda other.img\n\tqemu-system-i386 boot.img', 'hard-disk'],
  ])('%j means a %s', (line, medium) => {
    expect(launchIn({ 'boot.asm': HALT, Makefile: `${BUILD}run:\n\t${line}\n` }).medium).toBe(medium);
  });

  it('may be in a script of its own, is told, and gives way to `layout`', () => {
    const files = {
      'boot.asm': HALT,
      'build.sh': 'nasm boot.asm -o b.img\n',
      'run.sh': 'qemu-system-i386 -fda b.img\n',
    };
    expect(launchIn(files).notes).toContainEqual(expect.stringMatching(/^run\.sh starts QEMU with a floppy/));
    expect(launchIn(files, 'boot.asm', { layout: 'raw' }).medium).toBe('hard-disk');
  });
});

it("guesses no address for a NASM source, and does not take its boot1 for FreeBSD's", () => {
  const files = {
    'boot1.asm': 'bits 16\ndw $\n',
    'boot2.asm': 'bits 16\ndw $\n',
    'link.ld': 'SECTIONS { . = 0x1000; }',
  };
  const { layout, images } = launchIn(files, 'boot1.asm', { stage2: 'boot2.asm' });
  expect([layout, ...images.map(({ bytes }) => [...bytes])]).toEqual(['raw', [0, 0], [0, 0]]);
});
