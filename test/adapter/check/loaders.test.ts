import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkLaunch } from '../../../adapter/check';
import { prepareLaunch } from '../../../adapter/launch';
import { EXAMPLES, launchFile, temporaryFolder, testHost } from '../../support/launch';
import { grubDisk, syslinuxDisk, syslinuxGptDisk } from '../../support/loaders';
import { describeWith } from '../../support/oracles';
import { faultsOf } from './support';

function checkDisk(bytes) {
  const disk = join(temporaryFolder({ 'disk.img': bytes }), 'disk.img');
  return checkLaunch(prepareLaunch({ disk }, testHost), { host: testHost, maxInstructions: 50_000 });
}

describeWith(['syslinux'], "the check on syslinux's MBRs", () => {
  it.each([
    ['mbr.bin', syslinuxDisk],
    ['gptmbr.bin', syslinuxGptDisk],
  ])('finds no fault in %s', async (_name, diskWith) => {
    const [hello] = launchFile(join(EXAMPLES, 'hello/hello.S')).images;
    const report = await checkDisk(diskWith(hello.bytes));
    expect(faultsOf(report)).toEqual([]);
    for (const bios of ['standard', 'dirty-registers', 'cs-07c0', 'second-drive', 'no-edd']) {
      expect(report.profiles.find(({ name }) => name === bios).outcome).toContain('Hello');
    }
  });
});

describeWith(['grub'], 'the check on GRUB', () => {
  // boot.img prints "GRUB " with lodsb before its first cld. A later release may mend that.
  it('finds nothing but the direction flag', async () => {
    const report = await checkDisk(grubDisk());
    expect(faultsOf(report).filter(({ message }) => !message.includes('depends on DF'))).toEqual([]);
    expect(report.profiles[0].outcome).toContain('GRUB loading');
  });
});
