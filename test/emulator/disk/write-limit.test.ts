import { expect, it } from 'vitest';
import { WRITE_LIMIT_MIB, WritableDisk } from '../../../emulator/disk/writable-disk';

it('the limit on writes goes back and forth with snapshots', () => {
  const limit = WRITE_LIMIT_MIB * 2048;
  const [zeros, ones] = [new Uint8Array(512), new Uint8Array(512).fill(1)];
  const disk = new WritableDisk({ sectorCount: 2 * limit, readSector: () => zeros });
  const untouched = disk.save();
  for (let lba = 0; lba < limit; lba++) disk.writeSector(lba, ones);
  const full = disk.save();
  disk.restore(untouched);
  expect(disk.writeSector(limit, ones)).toBe(true);
  disk.restore(full);
  expect(disk.writeSector(limit, ones)).toBe(false);
});
