import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LaunchError, prepareLaunch, readAttributes } from '../../../adapter/launch';
import { inferSettings } from '../../../adapter/project/infer';
import { readMakefile } from '../../../adapter/project/make/read-makefile';
import { EXAMPLE_BOOT1, EXAMPLES, testHost } from '../../support/launch';

const runs = (count) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: count * Number(process.env.FUZZ_SCALE ?? 1),
});

const PIECES = [
  ...[
    '\n',
    '\n',
    '\n',
    '\n\t',
    ' ',
    '\\\n',
    '#',
    '"',
    "'",
    '`',
    ',',
    ':',
    ';',
    '|',
    '%',
    '*',
    '(',
    ')',
    '}',
    '$',
    '$$',
  ],
  ...[
    'A',
    'CFLAGS',
    'LDFLAGS',
    'ORG',
    '=',
    '+=',
    ':=',
    '?=',
    '!=',
    '$(A)',
    '${A:',
    '$(',
    '$@',
    '$<',
    '$^',
    ':T',
    ':M',
  ],
  ...[
    '$(subst ',
    '$(foreach ',
    '$(call ',
    '$(wildcard ',
    '$(patsubst ',
    '$(word ',
    '$(shell ',
    'define A',
    'endef',
  ],
  ...[
    '\nifeq ',
    '\nifdef ',
    '\nelse',
    '\nendif',
    '\n.if ',
    '\n.elif ',
    '\n.else',
    '\n.endif',
    '\n.for ',
    '&&',
    '!',
    'empty(',
  ],
  ...[
    '\ninclude ',
    '\n.include "',
    '\n.include <bsd.prog.mk>',
    'Makefile',
    '\n%.o: %.S\n\t',
    '\nall: boot.o\n\t',
    '\nCFLAGS+=',
  ],
  ...[
    'cc ',
    'as ',
    'ld ',
    'objcopy ',
    'boot.S ',
    'boot.o ',
    '-c ',
    '-o ',
    '-D',
    '-I',
    '-T',
    '-Ttext ',
    '-Wl,',
    '--defsym ',
    '600',
  ],
];

it('any Makefile gives settings, or a reason that names a limit', () => {
  const makefiles = fc.array(
    fc.oneof({ arbitrary: fc.constantFrom(...PIECES), weight: 20 }, fc.string({ unit: 'binary' })),
    { size: 'large' },
  );
  const property = fc.property(makefiles, (pieces) => {
    const readFile = (path) => (path.endsWith('Makefile') ? Buffer.from(pieces.join('')) : undefined);
    let settings;
    try {
      const files = {
        readFile,
        listDirectory: () => ['boot.S'],
      };
      settings = inferSettings(readMakefile('/os/Makefile', files), 'Makefile', '/os/boot.S', false, files);
    } catch (error) {
      return void expect(error.message).toMatch(/refers to itself$|more than \d+ deep$|too much text$/);
    }
    expect(Number.isInteger(settings.origin ?? 0)).toBe(true);
  });
  fc.assert(property, runs(2000));
});

it('any attributes give a disk or a LaunchError', () => {
  const usually = (arbitrary) => fc.oneof({ arbitrary, weight: 15 }, fc.jsonValue({ maxDepth: 1 }));
  const path = fc.constantFrom(EXAMPLE_BOOT1, 'bundled/mbr.s', 'hello/hello.S', 'bundled', 'absent');
  const sector = fc.oneof(fc.nat(20), fc.nat(2 ** 32 - 1));
  const partition = fc.record(
    { type: fc.constantFrom(0, 7, 0xa5), active: fc.boolean(), start: sector, sectors: sector },
    { requiredKeys: ['type'] },
  );
  const attributes = fc.record(
    {
      program: path,
      stage2: fc.option(path, { freq: 2 }),
      origin: usually(fc.constantFrom(0, 0x600, 0x7c00)),
      layout: usually(fc.constantFrom('slice', 'mbr', 'floppy', 'raw')),
      partitions: usually(fc.array(usually(partition), { maxLength: 4 })),
      defines: usually(fc.constant({ A: 1 })),
    },
    { requiredKeys: ['program'] },
  );
  const property = fc.property(attributes, (raw) => {
    let launch;
    try {
      launch = prepareLaunch(readAttributes(raw, EXAMPLES), testHost);
    } catch (error) {
      return void expect(error).toBeInstanceOf(LaunchError);
    }
    for (const lba of [0, ...launch.programSectors]) expect(launch.disk.readSector(lba)).toHaveLength(512);
  });
  fc.assert(property, runs(300));
});
