import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootscope, runReport } from '../../support/cli';
import { EXAMPLE_BOOT1, EXAMPLES, temporaryFolder } from '../../support/launch';

const run = (source, ...flags) =>
  runReport(['a.s', ...flags], temporaryFolder({ 'a.s': `.code16\n${source}\n` }));

describe('why bootscope run stops', () => {
  it.each([
    ['halt', 0, 'cli; hlt'],
    ['halt', 0, 'sti; 1: hlt; jmp 1b'],
    ['loop', 0, 'cli; jmp .'],
    ['loop', 0, 'sti; jmp .'],
    ['key-wait', 0, 'xor %ah,%ah; int $0x16'],
    ['key-wait', 0, '1: mov $1,%ah; int $0x16; jz 1b'],
    ['key-wait', 0, '1: hlt; mov $1,%ah; int $0x16; jz 1b'],
    ['reboot', 0, 'ljmp $0xf000,$0xfff0'],
    ['no-boot', 0, 'int $0x18'],
    ['no-boot', 1, 'hlt; .org 510; .word 0'],
    ['fault', 1, 'ud2'],
  ])('%s, with status %i, for `%s`', async (reason, status, source) => {
    expect(await run(source)).toMatchObject({ status, stop: { reason } });
  });

  it("counts the limit from the program's first instruction", async () => {
    const report = await run('1: inc %ebp; jmp 1b', '--layout', 'slice', '--max-instructions', '101');
    expect(report).toMatchObject({
      status: 0,
      stop: { reason: 'limit' },
      instructions: 101,
      registers: { ebp: 51 },
    });
  });

  it('sits out a menu that times out after ten seconds', async () => {
    const menu = '1: mov $1,%ah; int $0x16; xor %ah,%ah; int $0x1a; sub %si,%dx; cmp $182,%dx; jb 1b';
    const { stop } = await run(`xor %ah,%ah; int $0x1a; mov %dx,%si; ${menu}; cli; hlt`);
    expect(stop.reason).toBe('halt');
  });

  it('types the keys', async () => {
    const echo = '1: xor %ah,%ah; int $0x16; out %al,$0xe9; jmp 1b';
    expect((await run(echo, '--keys', 'a\\nb\\\\n')).debugPort).toBe('a\rb\\n');
  });
});

describe('--until', () => {
  it.each([
    ['start', 0x7c00],
    ['0x7c00', 0x7c00],
    ['main', 0x7c3e],
    ['07c0:0089', 0x7c89],
    ['MEM_BTX_ENTRY', 0x9010],
    ['client', 0xc000],
  ])('%s stops in the program, not in the MBR before it', async (place, eip) => {
    const report = await runReport([EXAMPLE_BOOT1, '--until', place, '--dump', 'start:2']);
    expect(report).toMatchObject({
      status: 0,
      stop: { reason: 'until' },
      registers: { eip },
      memory: { start: expect.any(String) },
    });
    expect(report.memory.start).toBe(place === 'client' ? '0000' : 'eb3c');
  });

  it('finds a label of an MBR before and after it has moved', async () => {
    const eipAt = async (label) =>
      (await runReport([join(EXAMPLES, 'bundled/mbr.s'), '--origin', '0x600', '--until', label])).registers
        .eip;
    expect([await eipAt('start'), await eipAt('find_slice')]).toEqual([0x7c00, 0x61b]);
  });

  it('fails the run if it is not reached', async () => {
    const report = await run('cli; hlt; never: nop', '--until', 'never');
    expect(report).toMatchObject({
      status: 1,
      stop: { reason: 'halt' },
      stderr: expect.stringContaining('before "never"'),
    });
  });
});

describe('--until-text', () => {
  it.each([
    ['the BIOS', 'mov $0x0e,%ah; int $0x10'],
    ['port 0xe9', 'out %al,$0xe9'],
    ['the serial port', 'mov $0x3f8,%dx; out %al,%dx'],
    ['video memory', 'push $0xb800; pop %es; mov $7,%ah; stosw'],
  ])('stops as soon as the text has gone to %s', async (_, print) => {
    const source = `mov $'a',%cl; 1: mov %cl,%al; ${print}; inc %cl; jmp 1b`;
    const { stop, registers } = await run(source, '--until-text', 'cde');
    expect([stop.reason, String.fromCharCode(registers.ecx & 0xff)]).toEqual(['until', 'e']);
  });
});

it('prints the screen, the ports, the dumps and the stop as plain text', async () => {
  const source = '.code16\nmov $0x0e41,%ax; int $0x10; mov $0x1b,%al; out %al,$0xe9; cli; hlt';
  const { stdout } = await bootscope(
    ['run', 'a.s', '--dump', '0x7c00:3'],
    temporaryFolder({ 'a.s': source }),
  );
  expect(stdout).toMatch(
    /^A\n\nPort 0xe9:\n\?\n\n0x7c00: b8 41 0e\n\nStopped \(halt\) at 0000:7c0b after \d+ instructions: .+\n$/,
  );
});

it('dumps a label of a program that is linked at 0 from where its bytes are', async () => {
  const source = `ljmp $0x7c0,$1f; 1: push %cs; pop %ds; incw count; cli; hlt; count: .word 0x1233; .ascii "and more data"`;
  expect((await run(source, '--origin', '0', '--dump', 'count:2')).memory).toEqual({ count: '3412' });
});
