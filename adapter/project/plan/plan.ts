import { type Files, isFile } from '../../common/files';
import { bootOrder, type Drive, type Setup } from '../emulators/setup';
import { isBootableDisk } from '../file-kinds';
import type { Builder } from './builder';

/** How a project is built and booted. */
export interface Plan {
  folder: string;
  /** With absolute paths. */
  setup: Setup;
  /** Where the setup is from, to follow "according to". Absent where an image or kernel was merely found. */
  toldBy?: string;
  /** Absent without a Makefile. */
  builder?: Builder;
  /** What to ask of `make`; none if nothing can be made without starting the emulator. */
  targets: string[];
  /** The sources that its commands give to a compiler or an assembler. */
  sources: string[];
  /** Sentences on what could not be followed. */
  doubts: string[];
}

/** As a BIOS does, this passes over a hard disk that has no boot signature. */
export function bootDriveOf(setup: Setup, files: Files): Drive | undefined {
  if (setup.kernel !== undefined) return undefined;
  const drives = bootOrder(setup);
  const isData = ({ device, file }: Drive) =>
    device === 'hard-disk' && isFile(file, files) && !isBootableDisk(file, files);
  return drives.find((drive) => !isData(drive)) ?? drives[0];
}

export const bootFileOf = (setup: Setup, files: Files): string =>
  setup.kernel ?? bootDriveOf(setup, files)?.file ?? setup.initrd[0];
