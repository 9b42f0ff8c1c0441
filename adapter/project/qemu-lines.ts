import type { Medium } from '../../emulator';
import { UNKNOWN } from './make/words';
import { programName } from './tool-flags';

interface Drive {
  medium: Medium;
  /** As the command names it. */
  file: string;
}

const DISK_IMAGE = /\.(?:img|bin|raw|hdd|dsk|flp|ima)$/i;

/**
 * What a project's commands for QEMU boot from. One that boots the file that `isOutput` picks decides;
 * otherwise they must agree.
 */
export function mediumInCommands(
  commands: string[][],
  isOutput: (word: string) => boolean,
): Medium | undefined {
  const drives = commands.flatMap((words) => bootDriveOf(words) ?? []);
  const direct = drives.find(({ file }) => isOutput(file));
  const media = new Set(drives.map(({ medium }) => medium));
  return direct?.medium ?? (media.size === 1 ? drives[0].medium : undefined);
}

export function bootedFiles(commands: string[][]): string[] {
  return commands.flatMap((words) => bootDriveOf(words)?.file ?? []);
}

function bootDriveOf(words: string[]): Drive | undefined {
  // The program may follow `sudo`, or be named by a variable that only a command would fill.
  const start = words.findIndex((word) => /^qemu(?:-system-\w+|-kvm)?$/.test(programName(word)));
  if (start < 0 && !words[0].includes(UNKNOWN)) return undefined;
  const rest = words.slice(Math.max(start, 0) + 1).map((word) => word.replace(/^--/, '-'));
  const drives = rest.flatMap((word, index) => driveOf(rest[index - 1] ?? '', word, start >= 0) ?? []);
  const order = rest.includes('-boot') ? rest[rest.indexOf('-boot') + 1] : '';
  // Unless it is told otherwise, QEMU's BIOS tries the hard disk before the floppy.
  const preferred: Medium = /^(?:order=|once=)?a/.test(order) ? 'floppy' : 'hard-disk';
  return drives.find(({ medium }) => medium === preferred) ?? drives.at(0);
}

function driveOf(option: string, value: string, takesBareImage: boolean): Drive | undefined {
  if (option === '-fda') return { medium: 'floppy', file: value };
  if (option === '-hda') return { medium: 'hard-disk', file: value };
  if (option === '-drive') {
    const settings = value.split(',');
    const file = settings.find((setting) => setting.startsWith('file='))?.slice('file='.length);
    if (file === undefined || settings.includes('media=cdrom')) return undefined;
    return { medium: settings.includes('if=floppy') ? 'floppy' : 'hard-disk', file };
  }
  const namesOtherFile = /^-(?:fdb|hd[b-d]|cdrom|kernel|initrd|bios|pflash)$/.test(option);
  const isBareImage = takesBareImage && !namesOtherFile && DISK_IMAGE.test(value) && !value.includes(':');
  return isBareImage ? { medium: 'hard-disk', file: value } : undefined;
}
