import { findBootImage, type KernelStart } from '../../emulator';
import { LaunchError } from '../common/launch-error';
import { baseName } from '../common/paths';
import { openCd, openDrive } from '../disk/open-image';
import { diskOfBytes } from '../disk/read-bytes';
import { SparseDisk } from '../disk/sparse-disk';
import type { BootDisk, OpenDisk, OpenVolume } from '../disk/types';
import { isElf } from '../program/elf';
import type { ImageLoader } from './image-loader';
import { type LoadedFile, planKernelStart } from './kernel';
import type { Host, Launch, LaunchAttributes } from './types';

const ATA_POSITIONS = 4;
const MIB = 2 ** 20;
/** In MiB. QEMU's default is the larger. */
const DEFAULT_MEMORY = { disk: 32, kernelOrCd: 128 };

type Attached = Pick<Launch, 'disk' | 'volumes' | 'kernel' | 'memorySize'>;

/** What stands in the boot disk's place when there is no `program` or `disk`. */
export function withoutBootDisk({ kernel, cdrom }: LaunchAttributes, host: Host): BootDisk {
  if (kernel !== undefined) return { disk: new SparseDisk(0), medium: 'hard-disk', programSectors: [] };
  if (cdrom === undefined)
    throw new LaunchError(
      'There is nothing to boot: name a "program" or a "disk", or else a "kernel" or a "cdrom".',
    );
  const disk = openCd(cdrom, host);
  const image = findBootImage(disk);
  if (typeof image !== 'string') return { disk, medium: 'cdrom', programSectors: [] };
  disk.close();
  throw new LaunchError(`The CD ${cdrom} cannot be booted: ${image}.`, { programAtFault: true });
}

/** Opens all else that the machine reads. If that fails, it closes the boot disk too. */
export function attachVolumes(
  boot: BootDisk,
  attributes: LaunchAttributes,
  loader: ImageLoader,
  host: Host,
): Attached {
  const { drives = [], cdrom, kernel, memory } = attributes;
  const volumes: OpenVolume[] = [];
  const add = (kind: OpenVolume['kind'], disk: OpenDisk, path?: string): number =>
    volumes.push({ index: volumes.length, name: path ? baseName(path) : 'the disk', path, kind, disk }) - 1;
  const close = () => volumes.forEach(({ disk }) => disk.close());
  const usualMemory = (kernel ?? cdrom) === undefined ? DEFAULT_MEMORY.disk : DEFAULT_MEMORY.kernelOrCd;
  const memorySize = (memory ?? usualMemory) * MIB;
  const addFile = (path: string, description: string): LoadedFile => {
    const bytes = loader.read(path, description);
    return { name: baseName(path), path, bytes, volume: add('file', diskOfBytes(bytes), path) };
  };
  try {
    add(boot.medium, boot.disk, boot.medium === 'cdrom' ? cdrom : attributes.disk);
    for (const path of drives) add('hard-disk', openDrive(path, host), path);
    if (cdrom !== undefined && boot.medium !== 'cdrom') add('cdrom', openCd(cdrom, host), cdrom);
    requireRoomOnChannels(volumes);
    const started = loadKernel(attributes, memorySize, addFile, loader.notes);
    return { disk: closingWith(boot.disk, close), volumes, kernel: started, memorySize };
  } catch (error) {
    close();
    throw error;
  }
}

function loadKernel(
  { kernel: path, append, initrd }: LaunchAttributes,
  memorySize: number,
  addFile: (path: string, description: string) => LoadedFile,
  notes: string[],
): Launch['kernel'] {
  if (path === undefined) {
    for (const [key, value] of Object.entries({ append, initrd }))
      if (value !== undefined) notes.push(`"${key}" was ignored: it is for a "kernel", and there is none.`);
    return undefined;
  }
  const kernel = addFile(path, 'kernel');
  if (kernel.bytes.length === 0) throw new LaunchError(`The kernel ${path} is empty.`);
  const modules = (initrd ?? []).map((module) => addFile(module, 'initrd'));
  const start: KernelStart = planKernelStart({ kernel, modules, append: append ?? '', memorySize, notes });
  return { ...kernel, isElf: isElf(kernel.bytes), start };
}

function requireRoomOnChannels(volumes: readonly OpenVolume[]): void {
  const names = volumes
    .filter(({ kind, disk }) => kind !== 'floppy' && disk.sectorCount > 0)
    .map(({ name }) => name);
  if (names.length <= ATA_POSITIONS) return;
  throw new LaunchError(
    `The machine has room for ${ATA_POSITIONS} hard disks and CD drives together, and there are ${names.length}: ${names.join(', ')}.`,
  );
}

function closingWith(disk: OpenDisk, close: () => void): OpenDisk {
  const { sectorCount } = disk;
  return {
    sectorCount,
    readSector: (lba) => disk.readSector(lba),
    extents: (end) => disk.extents(end),
    close,
  };
}
