import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { LaunchError } from '../../../adapter/launch';
import { readBuildOutput } from '../../../adapter/project/build-output';
import { testHost } from '../../support/launch';
import { IMAGE, project } from './project';

const runs = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: 250 * Number(process.env.FUZZ_SCALE ?? 1) };
const textOf = (pieces) =>
  fc
    .array(fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 30 }, fc.string({ unit: 'binary' })), {
      size: 'medium',
    })
    .map((parts) => parts.join(' '));

const SHELL =
  `qemu bochs -fda -drive file=os.img -kernel -m -initrd -boot -f os.img make -C cd . .. && ; > ( ) " '
  sudo for in do $x ./run.sh cat ld -o -m32 -nostdlib kernel.c`.split(/\s+/);
const MAKE = [
  '\nrun:',
  '\nos.img:',
  '\n%.o:',
  '\n%:',
  '\nA =',
  '\n\t',
  '\n\t',
  '\n\t',
  '$(A)',
  '$(MAKE)',
  '$@',
  '$<',
  '%.c',
  '|',
  '$(shell find -name *)',
];

it('any Makefile and script give a launch and a build, or a reason', () => {
  const { path, follow, build } = project({ 'os.img': IMAGE });
  const property = fc.property(
    textOf([...SHELL, ...MAKE]),
    textOf([...SHELL, '\n', '\n']),
    (makefile, script) => {
      writeFileSync(path('Makefile'), `run:\n\t${makefile}`);
      writeFileSync(path('run.sh'), script);
      for (const action of [follow, build]) {
        try {
          action();
        } catch (error) {
          if (!(error instanceof LaunchError)) throw error;
          expect(error.message).not.toMatch(/undefined|Cannot read prop|call stack|\uffff|\ufffe/);
        }
      }
    },
  );
  fc.assert(property, runs);
});

it("any output gives problems that lie in the project's files", () => {
  const { folder, path } = project({ Makefile: '' });
  const lines = [
    '\nkernel.c:3:9:',
    '\nld:',
    '\nmake: ***',
    '\n -->',
    'error:',
    'kernel.c:0',
    '\n | ^',
    '[',
    "\nmake: Leaving directory 'a'\n",
  ];
  const property = fc.property(textOf(lines), (output) => {
    for (const { file, line } of readBuildOutput(output, folder, testHost).problems) {
      expect([path('kernel.c'), path('Makefile')]).toContain(file);
      expect(line).toBeGreaterThan(0);
    }
  });
  fc.assert(property, runs);
});
