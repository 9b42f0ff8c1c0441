import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Boot } from '../../adapter/cli/run/boot';
import { buildSource, createMachine } from '../../adapter/launch/index';
import { BIOS_PROFILES } from '../../emulator/index';
import { runReport } from '../support/cli';
import { gnuAssemble, gnuAssembleFile } from '../support/gnu';
import { EXAMPLE_BOOT1, EXAMPLES, launchFile, launchSource, testHost } from '../support/launch';
import { describeWith } from '../support/oracles';

const HELLO = join(EXAMPLES, 'hello/hello.S');
const PROTECTED_MODE = join(EXAMPLES, 'protected-mode/protected-mode.S');
const THE_END = 'The client is running at 0xc000. The boot ends here.';

const table = (...entries) => entries.flatMap((entry) => ['--partition', entry]);

async function boot(launch, bios) {
  const machine = createMachine(launch, { bios });
  const work = { signal: new AbortController().signal, showProgress: () => undefined };
  const { stop } = await new Boot(machine, undefined, { maxInstructions: 2_000_000, hasOwnLimit: true }).run(
    work,
  );
  return { reason: stop.reason, screen: machine.screenText().filter(Boolean) };
}

describeWith(['gnu'], 'the examples beside GNU as', () => {
  it.each([
    ['boot1/boot1.S', 0x7c00],
    ['hello/hello.S', 0x7c00],
    ['protected-mode/protected-mode.S', 0x7c00],
    ['bundled/mbr.s', 0x600],
    ['bundled/stage2.s', 0x8e00],
    ['bundled/partition.s', 0x7c00],
  ])('%s has the same bytes, with or without the C preprocessor', (name, origin) => {
    const program = join(EXAMPLES, name);
    const { assembly } = buildSource(program, { program, origin }, testHost);
    expect(assembly.diagnostics).toEqual([]);
    expect(assembly.bytes).toEqual(gnuAssembleFile(program, { origin }));
    expect(assembly.bytes).toEqual(gnuAssemble(readFileSync(program), { origin }));
  });
});

// The expected values are those of FreeBSD's own boot1 in QEMU.
describe('our boot1', () => {
  it("has FreeBSD's addresses", () => {
    const { symbols } = launchFile(EXAMPLE_BOOT1).images[0].debugInfo;
    expect(Object.fromEntries(symbols.map(({ name, value }) => [name, value]))).toMatchObject({
      ...{ start: 0x7c00, xread: 0x7c25, main: 0x7c3e, 'main.5': 0x7c89 },
      ...{ seta20: 0x7ca4, nread: 0x7cc0, error: 0x7cd2, part4: 0x7dee },
    });
  });

  it.each([
    ['one active slice', table('a5,active'), '8001', 0x1080],
    ['the active one of two slices', table('07', 'a5', 'a5,active', '83'), '8003', 0x1080],
    ['an inactive slice on pass two', table('07,active', '83', '00', 'a5'), '8004', 0x1080],
    ['a floppy', ['--layout', 'floppy'], '0000', 0],
  ])('boots %s', async (_, flags, word, dx) => {
    const report = await runReport([EXAMPLE_BOOT1, ...flags, '--until', '0x9010', '--dump', '0x900:2']);
    expect(report).toMatchObject({ status: 0, a20: true, memory: { '0x900': word } });
    const { eax, ebx, ecx, edx, esi, edi, esp } = report.registers;
    expect([eax, ebx, ecx, edx, esi, esp].map((value) => value & 0xffff)).toEqual([
      0xdf,
      0x9000,
      0xffff,
      dx,
      0xae00,
      0x7c00,
    ]);
    expect(edi & 0xffff).toBeGreaterThan(0xc000);
  });

  it('comes to `error` when there is no slice', async () => {
    const flags = [EXAMPLE_BOOT1, ...table('07,active', '83')];
    const { registers, memory } = await runReport([...flags, '--until', 'error', '--dump', '0x900:2']);
    expect([registers.esi & 0xffff, registers.edx & 0xffff, memory['0x900']]).toEqual([
      0x7da2,
      0x0580,
      '0000',
    ]);
    const waiting = await runReport(flags);
    expect([waiting.stop.reason, waiting.screen[0]]).toEqual(['key-wait', 'Boot error']);
    const rebooting = await runReport([...flags, '--keys', 'x', '--dump', '0x472:2']);
    expect([rebooting.stop.reason, rebooting.memory['0x472']]).toEqual(['reboot', '3412']);
  });

  it.each(['standard', 'no-edd'])('prints "Read error" for a bad sector, on the %s BIOS', async (bios) => {
    const launch = launchFile(EXAMPLE_BOOT1);
    const readSector = (lba) => (lba === 8192 + 5 ? undefined : launch.disk.readSector(lba));
    const failing = { ...launch, disk: { sectorCount: launch.disk.sectorCount, readSector } };
    expect(await boot(failing, bios)).toEqual({ reason: 'key-wait', screen: ['Read error'] });
  });

  it('reads by CHS past cylinder 255 when its flags byte is 0', async () => {
    const source = readFileSync(EXAMPLE_BOOT1, 'utf8').replace('.byte USE_PACKETS', '.byte 0');
    const launch = launchSource(source, { partitions: [{ type: 0xa5, start: 700_000 }] }, 'boot1.S');
    expect((await boot(launch)).screen.at(-1)).toBe(THE_END);
  });
});

describe.each(BIOS_PROFILES.map(({ name }) => name))('on the %s BIOS', (bios) => {
  const standIn = (from) => [
    'This is a stand-in for BTX and boot2.',
    `Booted from ${from}.`,
    'Read sector 0 through xread at 0x725.',
    THE_END,
  ];

  it.each([
    [EXAMPLE_BOOT1, 'slice', standIn('slice 3')],
    [EXAMPLE_BOOT1, 'floppy', standIn(bios === 'floppy-as-disk' ? 'slice 4' : 'a floppy')],
    [HELLO, 'floppy', ['Hello from the boot sector!']],
    [PROTECTED_MODE, 'floppy', ['Hello from protected mode!']],
  ])('example %# prints its text and halts', async (program, layout, screen) => {
    expect(await boot(launchFile(program, { layout }), bios)).toEqual({ reason: 'halt', screen });
  });
});
