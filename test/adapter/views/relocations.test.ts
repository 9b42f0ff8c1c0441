import { describe, expect, it } from 'vitest';
import { table, watchBoot1, watchSector } from './watch';

describe("boot1's copies", () => {
  it.each([
    [{ partitions: table('*a5') }],
    [{ partitions: table('07 a5 *a5 83') }],
    [{ partitions: table('*07 83 00 a5') }],
    [{ layout: 'floppy' }],
  ])('are listed in order on %j', async (attributes) => {
    const { run, views, runTo } = await watchBoot1(attributes);
    await runTo(0x9010);
    const client = 0x9000 + run.evaluate('word[0x900a]').value;
    const { copies, shown } = views.relocation();
    expect(copies).toMatchObject([
      ...(attributes.layout ? [] : [{ source: 0x7c00, destination: 0x600, label: 'mbr.s' }]),
      { source: 0x7c00, destination: 0x700, length: 512, state: 'done', label: 'boot1.S' },
      { source: client, destination: 0xc000, length: 0xae00 - client, state: 'done' },
    ]);
    expect(shown).toMatchObject({ method: 'rep movsb', differing: 0 });
    expect(shown.registers).toEqual({ si: 0xae00, di: 0xc000 + 0xae00 - client, count: 0 });
  });

  it('lacks the client when there is no slice', async () => {
    const { views, runTo } = await watchBoot1({ partitions: table('*07 83') });
    await runTo('error');
    expect(views.relocation().copies.map((copy) => copy.destination)).toEqual([0x600, 0x700]);
  });

  it('shows a copy before it starts, round by round, and after its source is wiped', async () => {
    const { run, views } = await watchBoot1();
    while (views.relocation().shown.state !== 'coming') await run.stepIn('instruction');
    const coming = views.relocation().shown;
    expect(coming).toMatchObject({ source: 0x7c00, destination: 0x700, length: 512, copied: { length: 0 } });
    expect(coming.registers).toEqual({ si: 0x7c00, di: 0x700, count: 256 });

    await run.stepIn('instruction');
    const begun = views.relocation().shown;
    expect(begun).toMatchObject({
      id: coming.id,
      state: 'underway',
      length: 512,
      copied: { offset: 0, length: 2 },
    });
    expect(begun.registers).toEqual({ si: 0x7c02, di: 0x702, count: 255 });
    expect(begun.window.destination.slice(0, 3)).toEqual([0xeb, 0x3c, coming.window.destination[2]]);

    await run.continue();
    const nonZero = run.launch.images[0].bytes.filter(Boolean).length;
    expect(views.relocation(coming.id).shown).toMatchObject({
      state: 'done',
      differing: nonZero,
      changedInSource: nonZero,
      changedInDestination: 0,
      registers: { si: 0x7e00, di: 0x900, count: 0 },
    });
  });
});

it('shows a copy downwards, between other segments', async () => {
  const { views, runTo, forward } = await watchSector(`
    mov $0x7c0,%ax; mov %ax,%fs; mov $0x1000,%ax; mov %ax,%es
    mov $60,%si; mov $0x13c,%di; mov $16,%cx; std
    copy: rep movsl %fs:(%si),%es:(%di)`);
  await runTo('copy');
  const whole = { source: 0x7c00, destination: 0x10100, length: 64, backwards: true, method: 'rep movsl' };
  expect(views.relocation().shown).toMatchObject({ ...whole, state: 'coming' });
  await forward(3);
  expect(views.relocation().shown).toMatchObject({
    ...whole,
    copied: { offset: 52, length: 12 },
    differing: 0,
  });
  await runTo('end');
  expect(views.relocation().shown).toMatchObject({
    ...whole,
    state: 'done',
    registers: { si: 0xfffc, di: 0xfc },
  });
});

it('lists a copy made by a plain loop', async () => {
  const { views, runTo } = await watchSector(
    'mov $start,%si; mov $0x2000,%di; mov $512,%cx; 1: mov (%si),%al; mov %al,(%di); inc %si; inc %di; loop 1b',
  );
  await runTo('end');
  expect(views.relocation().shown).toMatchObject({
    method: 'a plain loop',
    source: 0x7c00,
    destination: 0x2000,
  });
});
