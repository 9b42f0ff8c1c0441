import { join } from 'node:path';
import { expect, it } from 'vitest';
import { buildSource } from '../../../adapter/launch';
import { findMainSource } from '../../../extension/project/includers';
import { temporaryFolder, testHost } from '../../support/launch';

const FILES = {
  'boot.asm': '%include "disk.asm"\n%include \'all.inc\'\n%if 0\n%include "unused.asm"\n%endif\n',
  'disk.asm': '%include "print.asm"\n',
  'print.asm': 'ret\n',
  'all.inc': '%include "lib/ports.inc"\n',
  'lib/ports.inc': 'PORT equ 1\n',
  'unused.asm': 'ret\n',
  'gnu.S': '#include "gnu.h"\n',
  'gnu.h': '',
};

it.each([
  ['print.asm', 'boot.asm'],
  ['lib/ports.inc', 'boot.asm'],
  ['gnu.h', 'gnu.S'],
  ['unused.asm', undefined],
  ['boot.asm', undefined],
])('finds that %s is part of %s', (file, main) => {
  const folder = join(
    temporaryFolder(Object.fromEntries(Object.entries(FILES).map(([name, text]) => [`os/${name}`, text]))),
    'os',
  );
  const reads = (source, path) => buildSource(source, {}, testHost).assembly.files.includes(path);
  expect(findMainSource(testHost, join(folder, file), [], reads)).toBe(main && join(folder, main));
});
