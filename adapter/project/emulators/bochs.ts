import { decodeSource } from '../../../assembler';
import type { Files } from '../../common/files';
import { resolvePath } from '../../common/paths';
import { programName } from '../tool-flags';
import { type BootDevice, filesOf, type Setup } from './setup';

/** Bochs looks for the first three. A project that keeps the last one links to it. */
export const BOCHSRC_NAMES = ['.bochsrc', 'bochsrc', 'bochsrc.txt', 'bochsrc.bxrc', 'dot-bochsrc'];

const LONGEST_BOCHSRC = 256 * 1024;
const DEFAULT_MEMORY = 32;
const BOOT_NAMES = new Map<string, BootDevice>([
  ['a', 'floppy'],
  ['floppy', 'floppy'],
  ['c', 'hard-disk'],
  ['disk', 'hard-disk'],
  ['cdrom', 'cdrom'],
]);

export const isBochs = (word: string): boolean => /^bochs(?:-?\w+)?$/.test(programName(word));

/** Reads the command's bochsrc, and then the lines that it gives as arguments. */
export function readBochsCommand(words: string[], directory: string, files: Files): Setup | undefined {
  if (!isBochs(words[0])) return undefined;
  const at = words.findIndex((word) => /^-q?f$/.test(word));
  const names = words.includes('-n') ? [] : at < 0 ? BOCHSRC_NAMES : words.slice(at + 1, at + 2);
  const texts = names.map((name) => readBochsrc(resolvePath(directory, name), files));
  const given = words.slice(1).filter((word) => /^[\w-]+ *:/.test(word));
  return readBochsLines([...(texts.find((lines) => lines.length > 0) ?? []), ...given]);
}

export function readBochsrc(path: string, files: Files): string[] {
  return decodeSource(files.readStart(path, LONGEST_BOCHSRC)).split(/\r?\n/).filter(Boolean);
}

export function readBochsLines(lines: string[]): Setup | undefined {
  const setup: Setup = { disks: [], order: ['floppy'], initrd: [], memory: DEFAULT_MEMORY };
  const disks = new Map<string, string>();
  for (const line of lines) {
    const [, key = '', rest = ''] = /^\s*([\w-]+)\s*:([^#]*)/.exec(line) ?? [];
    const values = rest.split(',').map((value) => value.replaceAll('"', '').trim());
    const setting = (name: RegExp) =>
      values
        .map((value) => value.split(/\s*=\s*/))
        .find(([written]) => name.test(written))
        ?.at(1);
    const path = setting(key === 'floppya' ? /^(?:\d+_\d+|\d+k|image)$/ : /^path$/);
    if (key === 'boot') setup.order = values.flatMap((value) => BOOT_NAMES.get(value) ?? []);
    else if (key === 'megs') setup.memory = Number(values[0]) || undefined;
    else if (key === 'memory') setup.memory = Number(setting(/^guest$/)) || undefined;
    else if (!path || path === 'none' || path.startsWith('/dev/') || setting(/^status$/) === 'ejected')
      continue;
    else if (key === 'floppya') setup.floppy = path;
    else if (!/^ata\d-(?:master|slave)$/.test(key)) continue;
    else if (setting(/^type$/) === 'cdrom') setup.cdrom ??= path;
    else disks.set(key, path);
  }
  setup.disks = [...disks].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, path]) => path);
  return filesOf(setup).length > 0 ? setup : undefined;
}
