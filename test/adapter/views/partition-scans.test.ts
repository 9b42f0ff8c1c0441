import { describe, expect, it } from 'vitest';
import { ORACLES } from '../../support/oracle-list';
import { launchFile } from '../../support/launch';
import { describeWith } from '../../support/oracles';
import { table, trailOf, watch, watchBoot1, watchSector } from './watch';

describe("boot1's scan", () => {
  it.each([
    ['*a5', 1, ['pass 1, entry 1: type 0xa5 matches; active']],
    [
      '07 a5 *a5 83',
      3,
      [
        'pass 1, entry 1: type 0x07 is not 0xa5',
        'pass 1, entry 2: type 0xa5 matches; not active',
        'pass 1, entry 3: type 0xa5 matches; active',
      ],
    ],
    [
      '*07 83 00 a5',
      4,
      [
        'pass 1, entry 1: type 0x07 is not 0xa5',
        'pass 1, entry 2: type 0x83 is not 0xa5',
        'pass 1, entry 3: type 0x00 is not 0xa5',
        'pass 1, entry 4: type 0xa5 matches; not active',
        'pass 2, entry 1: type 0x07 is not 0xa5',
        'pass 2, entry 2: type 0x83 is not 0xa5',
        'pass 2, entry 3: type 0x00 is not 0xa5',
        'pass 2, entry 4: type 0xa5 matches',
      ],
    ],
  ])('on %s chooses entry %i', async (partitions, entry, trail) => {
    const { run, views, runTo } = await watchBoot1({ partitions: table(partitions) });
    await runTo('main.5');
    expect(views.partitions().shown.outcome).toMatchObject({ entry });
    await runTo(0x9010);
    const scan = views.partitions().shown;
    expect(scan).toMatchObject({
      address: 0x8dbe,
      editable: true,
      problems: [],
      outcome: { kind: 'chosen', entry },
    });
    expect(trailOf(scan)).toEqual(trail);
    expect(run.machine.memory.peek(0x901)).toBe(entry);
  });

  it('ends with none on a disk without a FreeBSD slice, and not before', async () => {
    const { run, views, runTo, forward, symbol } = await watchBoot1({ partitions: table('*07 83') });
    await runTo('main.2');
    while (views.partitions().shown.trail.length < 8) {
      expect(views.partitions().shown.outcome.kind).toMatch(/unread|scanning/);
      await forward(1);
    }
    await runTo('error');
    expect(run.machine.cpu.linearPc).toBe(symbol('error').value);
    const scan = views.partitions().shown;
    expect(scan.outcome.kind).toBe('none');
    expect(scan.trail.map(({ pass, entry }) => `${pass}.${entry}`).join(' ')).toBe(
      '1.1 1.2 1.3 1.4 2.1 2.2 2.3 2.4',
    );
  });

  it('makes no scan on a floppy, and uses its own entry 4', async () => {
    const { views, runTo } = await watchBoot1({ layout: 'floppy' });
    await runTo(0x9010);
    expect(views.partitions().shown).toMatchObject({
      address: 0x7dbe,
      trail: [],
      editable: false,
      problems: [],
      outcome: { kind: 'chosen', entry: 4, text: expect.stringContaining('without a scan') },
    });
  });

  it('decodes the table, and marks the field about to be read and the one just read', async () => {
    const { views, runTo, forward } = await watchBoot1({
      partitions: [{ type: '0xa5', active: true, start: 2048, sectors: 4096 }],
    });
    await runTo('main.2');
    const before = views.partitions().shown;
    expect(before).toMatchObject({
      address: 0x8dbe,
      trail: [],
      reading: { entry: 1, field: 'type', when: 'next' },
    });
    expect(before.rows[0]).toMatchObject({ active: true, typeName: 'FreeBSD', start: 2048, size: '2 MiB' });
    await forward(1);
    expect(views.partitions().shown.reading).toEqual({ entry: 1, field: 'type', when: 'last' });
    await forward(2);
    expect(views.partitions().shown.reading).toEqual({ entry: 1, field: 'flag', when: 'next' });
  });

  it("keeps the MBR's own scan, and stays on boot1's to the end of the boot", async () => {
    const { run, views } = await watchBoot1();
    await run.continue();
    const { scans, shown } = views.partitions();
    expect(shown.title).toBe('Scan by boot1.S');
    expect(views.partitions(scans[0].id).shown).toMatchObject({
      title: 'Scan by mbr.s',
      address: 0x7be,
      outcome: { kind: 'chosen', entry: 3 },
    });
  });
});

describeWith(['syslinux'], "syslinux's MBR, without source", () => {
  const boot = async (partitions) => {
    const { run, views } = await watch(
      launchFile(ORACLES.syslinux.files[0], { layout: 'mbr', partitions: table(partitions) }),
    );
    await run.continue();
    return { screen: run.machine.screenText().join('\n'), scan: views.partitions().shown, views };
  };

  it('tests every flag, then boots the active entry', async () => {
    const { scan, screen, views } = await boot('07 *83 a5');
    expect(screen).toMatch(/partition 2/i);
    expect(trailOf(scan)).toEqual([
      'pass 1, entry 1: not active',
      'pass 1, entry 2: active',
      'pass 1, entry 3: not active',
      'pass 1, entry 4: not active',
    ]);
    expect(scan).toMatchObject({ address: 0x7be, outcome: { kind: 'chosen', entry: 2 } });
    expect(views.relocation().copies).toMatchObject([{ source: 0x7c00, destination: 0x600, length: 512 }]);
  });

  it('looks for an extended partition, in a register, when none is active', async () => {
    const { scan, screen } = await boot('07 83');
    expect(screen).toContain('Missing operating system');
    expect(trailOf(scan).slice(4, 6)).toEqual([
      'pass 2, entry 1: type 0x07 is not 0x0f or 0x05',
      'pass 2, entry 2: type 0x83 is not 0x0f; type 0x83 & 0x7f is not 0x05',
    ]);
    expect(scan.outcome.kind).toBe('none');
  });

  it('chooses none of two active entries', async () => {
    const { scan, screen } = await boot('*07 *83');
    expect(screen).toContain('Multiple active partitions');
    expect(scan.outcome.kind).toBe('none');
    expect(scan.problems).toEqual([expect.stringContaining('Entries 1 and 2 are both active')]);
  });
});

describe('other ways to write a scan', () => {
  const scanWith = async (test, { first = 0, step = 16 } = {}) => {
    const { run, views } = await watchSector(
      `mov $0x7dbe+${first},%si; mov $4,%cx
       1: ${test}
       2: add $${step},%si; loop 1b
       jmp end
       found: mov 8(%si),%eax`,
      { layout: 'mbr', partitions: table('07 *83 00 a5') },
    );
    await run.continue();
    const scan = views.partitions().shown;
    return [...scan.trail.map(({ pass, entry, text }) => `${pass}.${entry} ${text}`), scan.outcome.entry];
  };
  const BY_TYPE = ['1.1 type 0x07 is not 0x83', '1.2 type 0x83 matches', 2];
  const BY_FLAG = ['1.1 not active', '1.2 active', 2];

  it.each([
    'mov 4(%si),%al; cmp $0x83,%al; je found',
    'mov $0x83,%dl; cmp %dl,4(%si); je found',
    'mov $0x83,%dl; cmp 4(%si),%dl; je found',
    'movzbl 4(%si),%eax; mov %eax,%ebx; cmp $0x83,%ebx; je found',
    'mov 3(%si),%ax; cmp $0x83,%ah; je found',
    'mov 4(%si),%al; xchg %al,%dh; xor $0x83,%dh; jz found',
    'push %si; add $4,%si; lodsb; pop %si; sub $0x83,%al; jz found',
    'mov 4(%si),%al; call 3f; je found; jmp 2f; 3: cmp $0x83,%al; ret',
  ])('%s', async (test) => expect(await scanWith(test)).toEqual(BY_TYPE));

  it.each([
    'cmpb $0x80,(%si); je found',
    'mov (%si),%al; or %al,%al; js found',
    'mov (%si),%dx; test %dl,%dl; js found',
    'mov (%si),%al; shl %al; jc found',
    'btw $7,(%si); jc found',
  ])('%s', async (test) => expect(await scanWith(test)).toEqual(BY_FLAG));

  it('forgets a register that has been loaded with something else', async () => {
    const trail = await scanWith('mov 4(%si),%al; mov $7,%al; cmp $7,%al; cmpb $0x80,(%si); je found');
    expect(trail).toEqual(BY_FLAG);
  });

  it('follows a type into a search through a list', async () => {
    const search = `mov 4(%si),%al; push %cx; mov $types,%di; mov $3,%cx; repne scasb; pop %cx; je found
      jmp 2f; types: .byte 0x0b, 0x83, 0xa5`;
    expect(await scanWith(search)).toEqual(['1.1 type 0x07 does not match', '1.2 type 0x83 matches', 2]);
  });

  it('counts a scan from the last entry to the first as one pass', async () => {
    expect(
      await scanWith('cmpb $0,4(%si); je 2f; cmpb $0x10,4(%si); jb found', { first: 48, step: -16 }),
    ).toEqual([
      '1.4 type 0xa5 is in use; is above 0x10',
      '1.3 empty',
      '1.2 type 0x83 is in use; is above 0x10',
      '1.1 type 0x07 is in use; is below 0x10',
      1,
    ]);
  });

  it('does not take a checksum for a scan', async () => {
    const { run, views } = await watchSector(
      'mov $0x7c00,%si; mov $512,%cx; 1: lodsb; add %al,%bl; loop 1b',
      {
        layout: 'mbr',
      },
    );
    await run.continue();
    expect(views.partitions().shown).toMatchObject({ trail: [], outcome: { kind: 'unread' } });
  });

  it('follows a table that a plain loop has moved', async () => {
    const { run, views } = await watchSector(
      `mov $0x7c00,%si; mov $0x600,%di; mov $256,%cx; 1: lodsw; stosw; loop 1b
       ljmp $0,$2f-start+0x600
       2: mov $0x7be-16,%si; 3: add $16,%si; testb $0x80,(%si); jz 3b; mov 8(%si),%eax`,
      { layout: 'mbr', partitions: table('07 *83') },
    );
    await run.continue();
    const scan = views.partitions().shown;
    expect(scan).toMatchObject({ address: 0x7be, outcome: { kind: 'chosen', entry: 2 } });
    expect(scan.trail).toHaveLength(2);
  });

  it('stops recording a program that reads the table for ever', async () => {
    const { views, forward } = await watchSector('1: cmpb $1,0x7dc2; cmpb $1,0x7dd2; inc %eax; jmp 1b', {
      layout: 'mbr',
    });
    await forward(50_000);
    const { length } = views.partitions().shown.trail;
    await forward(50_000);
    expect(views.partitions().shown.trail).toHaveLength(length);
    expect(length).toBeLessThan(1000);
  });

  it('shows nothing for a disk without a table', async () => {
    const { views } = await watchSector('');
    expect(views.partitions()).toEqual({ scans: [], shown: undefined });
  });
});
