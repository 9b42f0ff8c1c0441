import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { table, watchBoot1, watchSector } from './watch';

const textsOf = (events) => events.map(({ text }) => text);
const sourceLine = ({ file, line }) => readFileSync(file, 'utf8').split('\n')[line - 1];

it.each(['*a5', '07 a5 *a5 83', '*07 83 00 a5'])('tells the boot on %s', async (partitions) => {
  const { views, runTo } = await watchBoot1({ partitions: table(partitions) });
  await runTo(0x9010);
  expect(textsOf(views.timeline().events)).toEqual([
    'Power on',
    'Loaded 1 sector to 0x7c00',
    'Jumped to 0x7c00',
    'Copied 512 bytes to 0x600',
    expect.stringMatching(/^Jumped to 0x6..$/),
    'Scanned the partition table at 0x7be',
    'Loaded 1 sector to 0x7c00',
    'Jumped to 0x7c00',
    'Copied 512 bytes to 0x700',
    'Loaded 1 sector to 0x8c00',
    'Scanned the partition table at 0x8dbe',
    'Loaded 16 sectors to 0x8c00',
    expect.stringMatching(/^Copied .* to 0xc000$/),
    'A20 on',
    'Jumped to 0x9010',
  ]);
});

it("tells a floppy's sixteen reads as one", async () => {
  const { views, runTo } = await watchBoot1({ layout: 'floppy' });
  await runTo(0x9010);
  const loads = views.timeline().events.filter(({ kind }) => kind === 'load');
  expect(textsOf(loads)).toEqual(['Loaded 1 sector to 0x7c00', 'Loaded 16 sectors to 0x8c00']);
});

it('tells a failed boot', async () => {
  const { views, runTo } = await watchBoot1({ partitions: table('*07 83') });
  await runTo('error.1');
  expect(views.timeline().events.slice(-2)).toMatchObject([
    { kind: 'scan', detail: 'No entry chosen.' },
    { kind: 'print', detail: 'Boot error' },
  ]);
});

it("goes to each event's moment, on its line, and keeps the later ones ahead until the past is changed", async () => {
  const { run, views } = await watchBoot1();
  await run.continue();
  const { events } = views.timeline();
  const lines = {
    load: /int \$0x13/,
    copy: /rep movs/,
    scan: /cmpb/,
    a20: /outb %al,\$0x60/,
    print: /int \$0x10/,
  };
  for (const event of events.filter(({ location }) => location)) {
    await run.travelTo(event.steps);
    expect(run.sourceMap.currentLocation()).toEqual(event.location);
    if (lines[event.kind]) expect(sourceLine(event.location)).toMatch(lines[event.kind]);
    const now = views.timeline();
    expect(textsOf([...now.events, ...now.ahead])).toEqual(textsOf(events));
    expect(now.events.at(-1).steps).toBeLessThanOrEqual(event.steps);
  }
  run.writeMemory(0x500, Uint8Array.of(1));
  expect(views.timeline().ahead).toEqual([]);
});

it('stays short for a program that copies without end', async () => {
  const { views, forward } = await watchSector(
    '1: mov $start,%si; mov $0x2000,%di; mov $64,%cx; rep movsw; jmp 1b',
  );
  await forward(100_000);
  expect(views.timeline().events.length).toBeLessThan(10);
  expect(views.relocation().copies.length).toBeLessThanOrEqual(200);
});
