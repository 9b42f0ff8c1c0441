import { equalBytes } from '../../common/bytes';
import { errorMessage } from '../../common/format';
import { directoryOf } from '../../common/paths';
import { contentsOf, ElfError, type ElfFile, readElf, SECTION_FLAG } from '../../program/elf';
import { sectionNamed } from '../../program/linked/from-elf';
import { SourcePaths } from '../../program/linked/source-paths';
import type { Host } from '../types';

/** An ELF file that a launch may take source from. */
export interface ElfInput {
  path: string;
  file: ElfFile;
  /** The user named it, so they are told whatever becomes of it. */
  isNamed: boolean;
}

/** Above this, the host reads a file only as a disk. */
const LARGEST_PLAIN_FILE = 64 * 2 ** 20;
const LARGEST_FILE = 2 ** 30;

export function readWholeFile(path: string, host: Host): Uint8Array | undefined {
  const size = host.factsOf(path)?.size ?? 0;
  if (size <= LARGEST_PLAIN_FILE) return host.readFile(path);
  if (size > LARGEST_FILE) throw new Error('it is larger than the limit of 1 GiB');
  const disk = host.openDisk(path);
  try {
    const bytes = new Uint8Array(disk.byteLength);
    for (const extent of disk.extents()) bytes.set(extent.bytes, extent.offset);
    return bytes;
  } finally {
    disk.close();
  }
}

/** Throws an `ElfError`. */
export function openElf(path: string, host: Host): ElfFile {
  let bytes;
  try {
    bytes = readWholeFile(path, host);
  } catch (error) {
    throw new ElfError(`cannot be read: ${errorMessage(error)}`);
  }
  if (!bytes) throw new ElfError('cannot be read: there is no such file');
  return readElf(bytes);
}

/** Whether `objcopy --only-keep-debug` made the first from the same link as the second. */
export function describes(debugOnly: ElfFile, program: ElfFile): boolean {
  const shapeOf = ({ sections }: ElfFile) =>
    sections
      .flatMap(({ name, flags, address, size }) =>
        flags & SECTION_FLAG.alloc && size > 0 ? `${name} ${address} ${size}` : [],
      )
      .join();
  const [a, b] = [debugOnly, program].map((file) => {
    const identity = sectionNamed(file, '.note.gnu.build-id');
    return identity ? contentsOf(file, identity) : new Uint8Array();
  });
  return shapeOf(debugOnly) === shapeOf(program) && equalBytes(a, b);
}

export function sourcePathsFor(
  path: string,
  sourceMap: Record<string, string> | undefined,
  host: Host,
): SourcePaths {
  function haveSameText(a: string, b: string): boolean {
    try {
      const [first, second] = [host.readFile(a), host.readFile(b)];
      return first !== undefined && second !== undefined && equalBytes(first, second);
    } catch {
      return false;
    }
  }
  return new SourcePaths({
    folder: directoryOf(path),
    sourceMap,
    exists: (source) => host.identityOf(source) !== undefined,
    haveSameText,
  });
}
