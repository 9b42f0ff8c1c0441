import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { checkLaunch, silencingEdit } from '../../../adapter/check';
import { silencedCodes } from '../../../adapter/check/silencing';
import { EXAMPLE_BOOT1, EXAMPLES, launchFile, testHost } from '../../support/launch';
import { bare, checkText, expectMarks, faultsOf, FLOPPY, safe } from './support';

const checkExample = (path, attributes) => checkLaunch(launchFile(path, attributes), { host: testHost });
const codesOf = ({ findings }) => findings.map(({ code, severity }) => `${severity} ${code}`);

describe('our own examples', () => {
  it.each([
    [EXAMPLE_BOOT1, {}],
    [EXAMPLE_BOOT1, FLOPPY],
    [EXAMPLE_BOOT1, { partitions: [{ type: 7, active: true }, { type: 0x83 }] }],
    [join(EXAMPLES, 'hello/hello.S'), {}],
    [join(EXAMPLES, 'hello/hello.S'), FLOPPY],
    [join(EXAMPLES, 'protected-mode/protected-mode.S'), {}],
    [join(EXAMPLES, 'bundled/mbr.s'), { origin: 0x600 }],
    [join(EXAMPLES, 'bundled/partition.s'), { layout: 'slice' }],
  ])('%s %j gets nothing above a note', async (path, attributes) => {
    expect(faultsOf(await checkExample(path, attributes))).toEqual([]);
  });

  it("covers boot1's CHS path only on the profile without extensions", async () => {
    const { profiles } = await checkExample(EXAMPLE_BOOT1);
    const ranOn = (bios) =>
      profiles.find(({ name }) => name === bios).coverage.filter(({ count }) => count > 0);
    expect(ranOn('no-edd').length).toBeGreaterThan(ranOn('standard').length + 10);
    expect(new Set(profiles[0].coverage.map(({ file }) => file))).toEqual(new Set([EXAMPLE_BOOT1]));
  });
});

describe('the disk', () => {
  it('needs a signature', async () => {
    const report = await expectMarks('.code16\n1: jmp 1b\n.org 510\n.word 0x55aa # <- no-signature');
    expect(report.findings[0]).toMatchObject({
      severity: 'error',
      message: expect.stringContaining('aa 55'),
    });
  });

  it('needs one in the program, though the launch signs a short one', () =>
    expectMarks('.code16\n1: jmp 1b # <- no-signature'));

  it("needs none in an MBR's code", () => expectMarks('.code16\n1: jmp 1b', { layout: 'mbr' }));

  it('gets a note when no partition is active', async () => {
    const withTable = (active) =>
      checkText(safe(''), { layout: 'slice', partitions: [{ type: 0xa5, active }] });
    expect(codesOf(await withTable(false))).toEqual(['note no-active-partition']);
    expect(codesOf(await withTable(true))).toEqual([]);
  });
});

describe('how a run ends', () => {
  it.each([
    ['an exception', safe('xor %cx,%cx; xor %dx,%dx\ndiv %cx # <- crash')],
    ['a return to nowhere', safe('push $0x3000\nret # <- crash')],
    ['code with no end', '.code16\nxor %ax,%ax\nmov %ax,%ds # <- crash\n.org 510\n.word 0xaa55'],
  ])('%s is a crash', (_title, text) => expectMarks(text));

  it('notes a difference that no rule explains, where the runs part', async () => {
    const { findings, profiles } = await checkText(safe('cmp $0x80,%dl\njne fail'));
    expect(findings.filter(({ code }) => code === 'outcome-differs')).toMatchObject([
      { severity: 'note', line: 4, profiles: ['second-drive'] },
    ]);
    expect(profiles.filter(({ same }) => !same).map(({ name }) => name)).toEqual([
      'second-drive',
      'needs-active-partition',
    ]);
  });

  it('types the keys, and checks what follows them', async () => {
    const text = safe('xor %ah,%ah; int $0x16; cmp $0x79,%al; jne fail; mov (%si),%al');
    expect(codesOf(await checkText(text, FLOPPY))).toEqual([]);
    expect(codesOf(await checkText(text, { ...FLOPPY, keys: 'y' }))).toEqual([
      'warning uninitialized-register',
    ]);
  });

  it('is bounded', async () => {
    const { profiles } = await checkText(safe('1: inc %eax; jmp 1b'), FLOPPY, { maxInstructions: 12_345 });
    expect(profiles.map(({ instructions }) => instructions)).toEqual(profiles.map(() => 12_345));
  });

  it('can be cancelled in the middle of a profile', async () => {
    const controller = new AbortController();
    const onProfile = () => setTimeout(() => controller.abort(), 20);
    const options = { maxInstructions: Infinity, signal: controller.signal, onProfile };
    await expect(checkText(safe('1: inc %eax; jmp 1b'), {}, options)).rejects.toThrow(/aborted/);
  });
});

describe('coverage', () => {
  it('counts lines, a rep once, and a prefix on a line of its own', async () => {
    const text = safe('mov $3,%cx\n1: loop 1b\nmov $9,%cx; mov $0x600,%di\nrep\nstosb\njmp pass\nnop');
    const { profiles } = await checkText(text);
    const own = profiles[0].coverage.filter(({ file }) => file.endsWith('test.s'));
    expect(Object.fromEntries(own.map(({ line, count }) => [line, count]))).toEqual({
      2: 1,
      3: 1,
      4: 3,
      5: 1,
      6: 1,
      7: 1,
      8: 1,
      9: 0,
      10: 1,
    });
  });
});

describe('silencing', () => {
  const withComment = (comment) => checkText(safe(`mov (%si),%al ${comment}`), FLOPPY);

  it('takes the named code off its line, and nothing comes in its place', async () => {
    const report = await withComment('# bootscope-ignore: uninitialized-register');
    expect([report.findings, report.silenced]).toMatchObject([[], [{ code: 'uninitialized-register' }]]);
  });

  it.each([
    '# bootscope-ignore: cs-assumed',
    '# bootscope-ignore',
    '\n# bootscope-ignore: uninitialized-register',
  ])('is not done by %j', async (comment) =>
    expect(codesOf(await withComment(comment))).toEqual(['warning uninitialized-register']),
  );

  it("works on a macro's call", async () => {
    const text = bare('.macro PEEK\nmov 0x500,%al\n.endm\nPEEK # bootscope-ignore: uninitialized-register');
    expect((await checkText(text)).silenced).toMatchObject([{ line: 3 }]);
  });

  it.each([
    ['\tint $0x13', ['no-retry']],
    ['\tint $0x13\t# read  ', ['no-retry']],
    ['\tint $0x13 /* bootscope-ignore: crash, a20-assumed */', ['no-retry', 'crash', 'a20-assumed']],
    ['\tint $0x13 // bootscope-ignore:crash', ['no-retry', 'crash']],
    ['\tint $0x13; \\', ['no-retry']],
  ])('is written into %j', (line, codes) => {
    const { position, text } = silencingEdit(line, 'no-retry');
    expect(silencedCodes(line.slice(0, position) + text + line.slice(position))).toEqual(codes);
  });
});
