import { parse } from 'jsonc-parser';
import { describe, expect, it } from 'vitest';
import { pathKey } from '../../../adapter/common/paths';
import {
  addDefine,
  addIncludePath,
  configurationFor,
  editConfiguration,
  substitute,
} from '../../../extension/project/configurations';
import { portablePath } from '../../../extension/project/paths';

const PLACE = { folder: '/os', file: '/os/boot/a.S' };
const entry = (attributes) => ({ type: 'bootscope', request: 'launch', ...attributes });

describe('the entry for a source', () => {
  it.each([
    [
      'none',
      [entry({ program: 'b.S', bios: 'x' }), { type: 'gdb', program: '/os/boot/a.S', bios: 'x' }],
      { program: '/os/boot/a.S' },
    ],
    [
      'by variable',
      [entry({ program: '${workspaceFolder}/boot/a.S' })],
      entry({ program: '${workspaceFolder}/boot/a.S' }),
    ],
    [
      'relative to cwd',
      [entry({ program: 'a.S', cwd: '${workspaceFolder}/boot' })],
      entry({ program: 'a.S', cwd: '${workspaceFolder}/boot' }),
    ],
    [
      'by name before ${file}',
      [entry({ program: '${file}' }), entry({ program: 'boot/a.S' })],
      entry({ program: 'boot/a.S' }),
    ],
    [
      'as a later stage',
      [entry({ program: 'b.S', stage2: 'boot/a.S' })],
      entry({ program: 'b.S', stage2: 'boot/a.S' }),
    ],
    [
      'over the entry for the open file',
      [entry({ bios: 'qemu', defines: { A: 1, B: 1 } }), entry({ program: 'boot/a.S', defines: { B: 2 } })],
      entry({ bios: 'qemu', program: 'boot/a.S', defines: { A: 1, B: 2 } }),
    ],
  ])('%s', (_name, configurations, expected) => {
    expect(configurationFor(configurations, PLACE)).toEqual(expected);
  });

  it('has its variables filled in, and those that need the user left', () => {
    const written = { paths: ['${fileDirname}/${fileBasenameNoExtension}.ld', '${input:disk}'] };
    expect(substitute(written, PLACE)).toEqual({ paths: ['/os/boot/a.ld', '${input:disk}'] });
  });
});

describe('editing launch.json', () => {
  const define = (configuration) => addDefine(configuration, 'FLAGS', '0x80');

  it('starts a file in which F5 still boots whichever source is open', () => {
    expect(JSON.parse(editConfiguration('', PLACE, define)).configurations).toEqual([
      entry({ name: 'Boot the open file' }),
      entry({ name: 'a.S', program: '${workspaceFolder}/boot/a.S', defines: { FLAGS: '0x80' } }),
    ]);
  });

  it('keeps comments, other entries and the indentation', () => {
    const before = `{\n\t// mine\n\t"configurations": [\n\t\t{ "type": "gdb" },\n\t\t{\n\t\t\t"type": "bootscope",\n\t\t\t"program": "boot/a.S", // why\n\t\t\t"defines": {\n\t\t\t\t// fast\n\t\t\t\t"BAUD": 9600\n\t\t\t},\n\t\t}\n\t]\n}\n`;
    expect(editConfiguration(before, PLACE, define)).toBe(
      before.replace('9600', '9600,\n\t\t\t\t"FLAGS": "0x80"'),
    );
  });

  it('adds an entry to a file without one, and an include path once', () => {
    const add = (configuration) => addIncludePath(configuration, 'inc');
    const text = editConfiguration(editConfiguration('{ "version": "0.2.0" }', PLACE, add), PLACE, add);
    expect(parse(text).configurations).toMatchObject([{ name: 'a.S', includePaths: ['inc'] }]);
  });

  it('refuses a file that it cannot read', () => {
    expect(() => editConfiguration('{\n"configurations": [ {', PLACE, define)).toThrow(
      'syntax error on line 2',
    );
  });
});

describe('on Windows', () => {
  it('matches a path whatever its case and slashes', () => {
    const place = { folder: 'c:\\My OS', file: 'c:\\My OS\\boot\\a.S' };
    const own = entry({ program: 'C:/my os/BOOT/a.S', bios: 'qemu' });
    expect(configurationFor([own], place)).toEqual(own);
    expect(substitute('${fileDirname}/inc', place)).toBe('c:\\My OS\\boot/inc');
    expect(pathKey('C:/My OS/boot/../a.S')).toBe(pathKey('c:\\my os\\a.S'));
    expect(pathKey('/os/A.S')).not.toBe(pathKey('/os/a.S'));
  });

  it('writes paths with forward slashes, and leaves another drive absolute', () => {
    expect(portablePath('c:\\os', 'C:\\os\\boot\\a.S')).toBe('${workspaceFolder}/boot/a.S');
    expect(portablePath('c:\\os', 'c:\\os')).toBe('${workspaceFolder}');
    expect(portablePath('c:\\os', 'd:\\inc')).toBe('d:\\inc');
  });
});
