import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootscope } from '../../support/cli';
import { temporaryFolder } from '../../support/launch';
import { PITFALLS } from '../check/support';

const check = (...args) => bootscope(['check', ...args], PITFALLS);

describe('bootscope check', () => {
  it('prints a finding as a compiler would, and exits with 1', async () => {
    const { status, stdout, stderr } = await check('cs-assumed.s');
    expect(stderr).toMatch(
      /^cs-assumed\.s:7:2: warning: .* \[cs-assumed\]\n {2}Seen on cs-07c0\. .*\n {2}Fix: /m,
    );
    expect(stdout).toMatch(/^standard +Halts; the screen ends with "ok"\.$/m);
    expect(stdout).toMatch(/^1 warning, 1 note on \d+ profiles\.$/m);
    expect(status).toBe(1);
  });

  it('exits with 0 for a clean program, notes or not', async () => {
    expect(await check('clean.s', '--layout', 'floppy')).toMatchObject({ status: 0, stderr: '' });
    expect(await check('clean.s')).toMatchObject({ status: 0, stderr: expect.stringContaining('note:') });
  });

  it('gives JSON', async () => {
    const { findings, profiles } = JSON.parse((await check('cs-assumed.s', '--json')).stdout);
    expect(findings[0]).toMatchObject({
      code: 'cs-assumed',
      severity: 'warning',
      file: join(PITFALLS, 'cs-assumed.s'),
      line: 7,
      address: 0x7c09,
      profiles: ['cs-07c0'],
      fix: expect.stringContaining('ljmp'),
    });
    expect(profiles[0]).toMatchObject({ name: 'standard', same: true });
    expect(profiles.find(({ name }) => name === 'cs-07c0').same).toBe(false);
  });

  it.each(['build', 'disk'])('gives an address for what `%s` wrote', async (command) => {
    const output = join(temporaryFolder(), 'boot.img');
    await bootscope([command, 'cs-assumed.s', '-o', output], PITFALLS);
    const { status, stderr } = await check(output);
    expect(stderr).toContain('boot.img:0x7c09: warning:');
    expect(status).toBe(1);
  });

  it('reports on one profile', async () => {
    expect((await check('cs-assumed.s', '--bios', 'no-edd')).status).toBe(0);
    expect((await check('cs-assumed.s', '--bios', 'cs-07c0')).status).toBe(1);
    expect((await check('cs-assumed.s', '--bios', 'flaky-floppy')).status).toBe(2);
  });

  it('tells a wrong call from a faulty program', async () => {
    const broken = join(temporaryFolder(), 'broken.s');
    writeFileSync(broken, 'frob %ax\n');
    expect((await check(broken)).status).toBe(1);
    expect((await check('absent.s')).status).toBe(2);
    expect((await check('clean.s', '--max-instructions', '0')).status).toBe(2);
  });
});
