import { ftruncateSync } from 'node:fs';
import { SECTOR_SIZE } from '../../emulator';
import type { OpenDisk } from '../disk/types';
import { type OutputFile, writeAll } from './output-file';

const SECTORS_PER_WRITE = 2048;

export function writeDisk(disk: OpenDisk, output: OutputFile): void {
  if (output.isRegular) writeWithHoles(disk, output);
  else writeEverySector(disk, output);
}

function writeWithHoles(disk: OpenDisk, output: OutputFile): void {
  ftruncateSync(output.descriptor, disk.sectorCount * SECTOR_SIZE);
  for (const { offset, bytes } of disk.extents()) writeAll(output, bytes, offset);
}

function writeEverySector(disk: OpenDisk, output: OutputFile): void {
  for (let first = 0; first < disk.sectorCount; first += SECTORS_PER_WRITE) {
    const count = Math.min(SECTORS_PER_WRITE, disk.sectorCount - first);
    const bytes = new Uint8Array(count * SECTOR_SIZE);
    for (let index = 0; index < count; index++)
      bytes.set(disk.readSector(first + index) ?? [], index * SECTOR_SIZE);
    writeAll(output, bytes);
  }
}
