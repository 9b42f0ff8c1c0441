import { expect, it } from 'vitest';
import { table, watchBoot1, watchSector } from './watch';

const fieldsOf = (model, name) => {
  const structure = model.structures.find((each) => each.name === name);
  return (
    structure &&
    Object.fromEntries([
      ['at', structure.address],
      ...structure.fields.map((field) => [field.name, field.value]),
    ])
  );
};

it('maps the blocks with their origins, without a gap', async () => {
  const { views, runTo } = await watchBoot1();
  expect(views.memory().a20).toBe(false);
  await runTo(0x9010);
  const { regions, pointers, a20, size } = views.memory();
  expect(a20).toBe(true);
  expect(pointers).toMatchObject([
    { text: '0000:9010', address: 0x9010 },
    { text: '0000:7c00', address: 0x7c00 },
  ]);
  expect(regions).toEqual(
    expect.arrayContaining(
      [
        { address: 0, length: 0x400, name: 'Interrupt vectors' },
        { address: 0x700, length: 512, name: 'boot1.S', origin: 'copied from 0x7c00' },
        { address: 0x7c00, kind: 'stack' },
        { address: 0x7c00, length: 512, name: 'boot1.S', origin: 'from LBA 8192' },
        { address: 0x8c00, length: 512, name: 'boot1.S', origin: 'from LBA 8192' },
        { address: 0x8e00, name: 'stage2.s', origin: 'from LBA 8193' },
        { address: 0xc000, kind: 'copy', name: 'stage2.s' },
      ].map((region) => expect.objectContaining(region)),
    ),
  );
  regions.forEach((region, index) =>
    expect(region.address + region.length).toBe(regions[index + 1]?.address ?? size),
  );
});

it.each([
  [{ partitions: table('*a5') }, '0x80', '1'],
  [{ partitions: table('07 a5 *a5 83') }, '0x80', '3'],
  [{ partitions: table('*07 83 00 a5') }, '0x80', '4'],
  [{ layout: 'floppy' }, '0x00', '0'],
])('decodes what boot1 leaves on %j', async (attributes, drive, slice) => {
  const { views, runTo } = await watchBoot1(attributes);
  await runTo(0x9010);
  const model = views.memory();
  expect(fieldsOf(model, 'Drive and slice')).toEqual({ at: 0x900, 'BIOS drive': drive, slice });
  expect(fieldsOf(model, 'BTX header')).toMatchObject({ at: 0x9000, 'client entry': '0x2000, at 0xc000' });
  expect(fieldsOf(model, 'BSD disk label')).toMatchObject({ at: 0x8e00, magic: '0x82564557' });
  expect(fieldsOf(model, 'BIOS parameter block')).toMatchObject({ 'bytes in a sector': '512', heads: '2' });
});

it("takes a far call's whole frame for stack", async () => {
  const { views, runTo } = await watchBoot1();
  await runTo(0x725);
  expect(views.memory().regions.find(({ kind }) => kind === 'stack')).toMatchObject({
    address: 0x7bfc,
    length: 4,
  });
});

it('has no drive and slice when boot1 finds no slice', async () => {
  const { views, runTo } = await watchBoot1({ partitions: table('*07 83') });
  await runTo('error');
  expect(fieldsOf(views.memory(), 'Drive and slice')).toBeUndefined();
});

it('decodes the disk address packet from when it is passed until it is overwritten', async () => {
  const { views, runTo } = await watchSector(`
    mov $packet,%si; mov $0x42,%ah
    ask: int $0x13
    asked: movw $0,packet
    jmp end
    packet: .word 16, 3, 0x10, 0x2000; .long 70, 0`);
  const packet = () => fieldsOf(views.memory(), 'Disk address packet');
  expect(packet()).toBeUndefined();
  for (const label of ['ask', 'asked']) {
    await runTo(label);
    expect(packet()).toMatchObject({ sectors: '3', buffer: '2000:0010', 'first sector (LBA)': '70' });
  }
  await runTo('end');
  expect(packet()).toBeUndefined();
});

it('marks the bytes that the last move changed, and those that the user edits', async () => {
  const { run, views, runTo, forward } = await watchBoot1();
  const changed = () => views.memory({ address: 0x900, length: 16 }).window.changed;
  await runTo('main.5');
  await forward(1);
  expect(changed()).toEqual([0x900, 0x901]);
  await forward(1);
  expect(changed()).toEqual([]);
  run.writeMemory(0x905, Uint8Array.of(1));
  expect(changed()).toEqual([0x905]);
});

it('says what a byte is', async () => {
  const { views, runTo } = await watchBoot1();
  await runTo('seta20');
  expect(views.byte(0x725)).toMatchObject({
    facts: ['xread', 'copied from 0x7c25'],
    location: { line: expect.any(Number) },
  });
  expect(views.byte(0x901)).toMatchObject({ value: 3, facts: ['slice: 3'] });
  expect(views.byte(0x4d).facts).toEqual([expect.stringMatching(/^vector of int 13h: f000:/)]);
  expect(views.byte(2 ** 31)).toBeUndefined();
});

it('gives the screen with its address, and the serial output', async () => {
  const { run, views } = await watchSector(
    'mov $0x0e41,%ax; int $0x10; mov $0x3f8,%dx; mov $0x42,%al; out %al,%dx',
  );
  await run.continue();
  const { contents, address, serial } = views.screen();
  expect(contents.cells).toEqual(run.machine.memory.peekBytes(address, 4000));
  expect(contents.cells).toContain(0x41);
  expect(serial).toBe('B');
});
