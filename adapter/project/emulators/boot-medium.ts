import type { Medium } from '../../../emulator';
import { withoutWrappers } from '../make/shell-words';
import { readQemuCommand } from './qemu';
import { bootOrder } from './setup';

/**
 * What a project's commands for QEMU boot from. One that boots the file that `isOutput` picks decides;
 * otherwise they must agree.
 */
export function mediumInCommands(
  commands: string[][],
  isOutput: (word: string) => boolean,
): Medium | undefined {
  const drives = bootDrives(commands);
  const direct = drives.find(({ file }) => isOutput(file));
  const media = new Set(drives.map(({ medium }) => medium));
  return direct?.medium ?? (media.size === 1 ? drives[0].medium : undefined);
}

export const bootedFiles = (commands: string[][]): string[] => bootDrives(commands).map(({ file }) => file);

function bootDrives(commands: string[][]): { medium: Medium; file: string }[] {
  return commands.flatMap((command) => {
    const words = withoutWrappers(command);
    const setup = words.length > 0 ? readQemuCommand(words) : undefined;
    const drives = setup ? bootOrder(setup) : [];
    return drives
      .flatMap(({ device, file }) => (device === 'cdrom' ? [] : [{ medium: device, file }]))
      .slice(0, 1);
  });
}
