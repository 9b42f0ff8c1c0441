import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { launchFile, launchSource, temporaryFolder } from '../../support/launch';

const HALT = '.code16\ncli\nhlt\n';

describe('beside partitions whose starts are given out of order', () => {
  const planned = (...partitions) => launchSource(HALT, { layout: 'mbr', partitions }).partitions;

  it('one without a start gets room that none of them has', () => {
    const [, , placed] = planned(
      { type: 7, start: 6000, sectors: 3000 },
      { type: 7, start: 2048, sectors: 3000 },
      { type: 0x83, sectors: 3000 },
    );
    expect(placed.start).toBe(9000);
  });

  it('one without a size ends where the nearest begins', () => {
    const [, , placed] = planned(
      { type: 7, start: 4000, sectors: 100 },
      { type: 7, start: 3000, sectors: 100 },
      { type: 0x83, start: 2048 },
    );
    expect(placed.start + placed.sectors).toBe(3000);
  });
});

describe("a program laid over a disk's MBR", () => {
  const DISK_ID = 0x1b8;

  function diskIdWith(source) {
    const image = new Uint8Array(64 * 512);
    image.set([0xde, 0xad, 0xbe, 0xef], DISK_ID);
    image.set([0x80, 0, 2, 0, 0x83, 0, 9, 0, 1, 0, 0, 0, 8, 0, 0, 0], 0x1be);
    image.set([0x55, 0xaa], 510);
    const folder = temporaryFolder({ 'boot.s': source, 'disk.img': image });
    const { disk } = launchFile(join(folder, 'boot.s'), { disk: 'disk.img' });
    const id = Buffer.from(disk.readSector(0)).toString('hex', DISK_ID, DISK_ID + 4);
    disk.close();
    return id;
  }

  it('keeps the number by which operating systems know the disk', () => {
    expect(diskIdWith(HALT)).toBe('deadbeef');
  });

  it('unless it has bytes of its own there', () => {
    expect(diskIdWith(`${HALT}.org ${DISK_ID}\n.byte 1, 2\n`)).toBe('01020000');
  });
});

it('adds the signature to a program that fills all 510 bytes before it', () => {
  const { disk } = launchSource('.code16\n.rept 510\nnop\n.endr\n');
  expect([...disk.readSector(0).subarray(509)]).toEqual([0x90, 0x55, 0xaa]);
});
