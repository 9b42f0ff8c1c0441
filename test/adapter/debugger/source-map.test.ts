import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { pathKey } from '../../../adapter/common/paths';
import { bootscope } from '../../support/cli';
import { BOOT1_TEXT, debug, debugBoot1, debugSource, runToLabel, transfersOf } from '../../support/debug-run';
import { EXAMPLE_BOOT1, launchFile, temporaryFolder } from '../../support/launch';

async function addressesOfStops(run) {
  const addresses = [];
  while ((await run.continue()).reason.endsWith('breakpoint')) addresses.push(run.machine.cpu.linearPc);
  return addresses;
}

const mover = (copy) => `
start: xor %ax,%ax
  mov %ax,%ds
  mov %ax,%es
  mov $start,%si
  mov $0x600,%di
  mov $end-start,%cx
  ${copy}
  call routine
  ljmp $0x60,$moved-start
moved: call routine
  cli
  hlt
routine: mov $0x1234,%dx
  xor $0x5678,%bx
  ret
end:`;

describe('source follows bytes', () => {
  it('stops in every live copy, and names the copy', async () => {
    const run = await debugBoot1();
    run.breakOn('xread:\t');
    expect(await addressesOfStops(run)).toEqual([0x7c25, 0x7c25, 0x725]);
    await run.reverseContinue();
    expect(run.frameNames()[0]).toBe('xread (copy at 0x700)');
  });

  it('does not stop in other code at the same address, before or after', async () => {
    const run = await debugBoot1();
    await run.reverseContinue();
    run.breakOn('start:\t');
    await run.continue();
    expect([run.line(), run.value('byte[0x7c00]')]).toEqual(['start: jmp main', 0xeb]);
    expect(await addressesOfStops(run)).toEqual([]);
    expect(run.sourceMap.locate(0x7c25)).toBeUndefined();
    expect(run.sourceMap.addressesOf(run.launch.images[0], 0x25)).toEqual([0x725, 0x8c25]);
  });

  it('lists the loads and copies in order', async () => {
    const run = await debugBoot1();
    await runToLabel(run, 'seta20');
    const transfers = run.provenance.transfers.map(({ kind, lba, source, address }) => [
      kind,
      lba ?? source,
      address,
    ]);
    expect(transfers.slice(-5, -1)).toEqual([
      ['load', 8192, 0x7c00],
      ['copy', 0x7c00, 0x700],
      ['load', 0, 0x8c00],
      ['load', 8192, 0x8c00],
    ]);
    expect(transfers.at(-1)).toEqual(['copy', 0x9000 + run.value('word[0x900a]'), 0xc000]);
  });

  it.each([
    ['rep movsb', 'rep movsb'],
    ['a backward rep movsb', 'add %cx,%si\nadd %cx,%di\ndec %si\ndec %di\nstd\nrep movsb'],
    ['lodsb and stosb', '1: lodsb\nstosb\nloop 1b'],
    ['plain moves', '1: mov (%si),%al\nmov %al,(%di)\ninc %si\ninc %di\nloop 1b'],
  ])('follows a copy by %s, at another CS:IP', async (_, copy) => {
    const run = await debugSource(mover(copy));
    const routine = run.value('routine');
    run.breakOn('routine:');
    expect(await addressesOfStops(run)).toEqual([routine, routine - 0x7600]);
    expect(run.provenance.transfers.at(-1)).toMatchObject({ kind: 'copy', source: 0x7c00, address: 0x600 });
  });

  it('still follows a copy after thousands of others', async () => {
    const flood = 'mov $3000,%bp\n2: pusha\nmov $0x9000,%di\nrep movsb\npopa\ndec %bp\njnz 2b';
    const run = await debugSource(mover(`${flood}\nrep movsb`));
    run.breakOn('routine:');
    expect(await addressesOfStops(run)).toHaveLength(2);
    const bases = [0x600, 0x9000].map((address) => run.provenance.blockAt(address).imageOffset);
    expect([bases, run.provenance.transfers.length]).toEqual([[0, 0], 1000]);
  });

  it('keeps a copy with a patched instruction', async () => {
    const run = await debugSource(mover('rep movsb\nmovw $0x4321,0x600+routine+1-start'));
    run.breakOn('routine:');
    expect(await addressesOfStops(run)).toHaveLength(2);
    expect(run.value('dx')).toBe(0x4321);
  });

  it('drops code that plain stores have replaced, though one instruction is the same', async () => {
    const run = await debugSource(`
      mov $victim,%di
      mov $last-victim,%cx
      mov $0x40,%al
    1: stosb
      loop 1b
      movb $0x90,shared
      jmp victim
    victim: .rept 12
      mov $0x1234,%bx
      .endr
    shared: nop
      .rept 12
      mov $0x5678,%dx
      .endr
    last: cli
      hlt`);
    run.breakOn('shared:');
    expect(await addressesOfStops(run)).toEqual([]);
  });

  it('gives the same history however a copy was sliced', async () => {
    const [stepped, whole] = [await debugBoot1(), await debugBoot1()];
    while (stepped.line() !== 'movw $part4,%si') await stepped.stepIn('instruction');
    await whole.travelTo(stepped.machine.steps);
    expect(transfersOf(stepped)).toEqual(transfersOf(whole));
  });

  it('finds `sources` in a disk that it knows nothing about', async () => {
    const disk = join(temporaryFolder(), 'disk.img');
    await bootscope(['disk', EXAMPLE_BOOT1, '-o', disk]);
    const launch = launchFile(disk, { program: undefined, disk, sources: [EXAMPLE_BOOT1] });
    const run = await debug(launch, BOOT1_TEXT);
    expect([readFileSync(disk)[0], run.line()]).toEqual([run.value('byte[0x7c00]'), undefined]);
    run.breakOn('xread:\t');
    expect(await addressesOfStops(run)).toEqual([0x7c25, 0x7c25, 0x725]);
  });

  it('follows a source on both sides of an edit, and not into a program with one routine in common', async () => {
    const moves = (first, count) =>
      Array.from({ length: count }, (_, index) => `mov $${(first + index) * 259},%bx`);
    const text = (...lines) => `.code16\n${lines.flat().join('\n')}\ncli\nhlt\n`;
    const source = text(moves(1, 40), moves(41, 40));
    const folder = temporaryFolder({
      'source.s': source,
      'edited.s': text(moves(1, 40), 'cld', moves(41, 40)),
      'other.s': text(moves(100, 30), moves(35, 12), moves(140, 30)),
    });
    const linesShown = async (name) => {
      const binary = join(folder, 'binary');
      await bootscope(['build', join(folder, name), '-o', binary]);
      const run = await debug(launchFile(binary, { sources: ['source.s'] }), source);
      const lines = Array.from({ length: 241 }, (_, offset) => run.sourceMap.locate(0x7c00 + offset));
      return new Set(lines.flatMap((located) => located?.entry.location.line ?? [])).size;
    };
    expect([await linesShown('edited.s'), await linesShown('other.s')]).toEqual([80, 0]);
  });

  it('takes the spellings of one Windows path as one file, and no others', () => {
    expect(pathKey('C:\\Boot\\sub\\..\\boot1.S')).toBe(pathKey('c:/boot/boot1.S'));
    expect(pathKey('/boot/boot1.S')).not.toBe(pathKey('/boot/boot1.s'));
  });
});
