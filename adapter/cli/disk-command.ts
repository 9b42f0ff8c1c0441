import type { Command } from 'commander';
import { ftruncateSync } from 'node:fs';
import { SECTOR_SIZE } from '../../emulator';
import { resolvePath } from '../common/paths';
import type { OpenDisk } from '../launch';
import type { CommandContext } from './context';
import { addLaunchFlags, type LaunchFlags, withLaunch } from './launch-flags';
import { InputGuard, type OutputFile, writeAll } from './output-file';

const SECTORS_PER_WRITE = 2048;

export function registerDiskCommand(program: Command, context: CommandContext): void {
  const command = program
    .command('disk')
    .description('write the disk that the debugger would boot')
    .requiredOption('-o, --output <file>', 'where to write the raw image');
  addLaunchFlags(command).action((file: string | undefined, flags: LaunchFlags & { output: string }) => {
    const guard = new InputGuard(context.host);
    return withLaunch(file, flags, { ...context, host: guard.host }, ({ attributes, disk }) =>
      guard.write(resolvePath(context.directory, flags.output), attributes, (output) =>
        output.isRegular ? writeWithHoles(disk, output) : writeEverySector(disk, output),
      ),
    );
  });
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
