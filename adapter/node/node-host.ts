import { closeSync, openSync, readdirSync, readFileSync, readSync, realpathSync, statSync } from 'node:fs';
import { errorMessage } from '../common/format';
import { isInside } from '../common/paths';
import type { Host } from '../launch/types';
import { AssemblyCache } from '../program/assembly-cache';
import { FileDisk } from './file-disk';
import { identityOf } from './file-identity';

/** Disks have no limit: they are read a sector at a time. */
const MAX_FILE_MIB = 64;

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENAMETOOLONG: 'the name is too long',
  ENOENT: 'there is no such file or folder',
  ENOSPC: 'there is no space left',
  EROFS: 'the file system is read-only',
};

export interface NodeHostOptions {
  bundledDirectory: string;
  /** The text of a file that is open in an editor. */
  unsaved?: (path: string) => string | undefined;
  /** Asked with symbolic links resolved, so that a link cannot lead out of a folder. */
  allowRead?: (path: string) => boolean;
}

export function createNodeHost({ bundledDirectory, unsaved, allowRead }: NodeHostOptions): Host {
  const isAllowed = (path: string) =>
    !allowRead || isInside(bundledDirectory, path) || allowRead(realpathSync(path));

  /** Undefined if there is no such file. Pipes and devices are refused: reading one may never end. */
  function sizeOfReadable(path: string): number | undefined {
    let stats;
    try {
      stats = statSync(path, { throwIfNoEntry: false });
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR') throw error;
    }
    if (!stats) return undefined;
    if (!isAllowed(path)) throw new Error('it lies outside this untrusted folder');
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    return stats.size;
  }

  return {
    bundledDirectory,
    currentDirectory: process.cwd(),
    identityOf,
    assemblies: new AssemblyCache(),
    readFile: inPlainWords((path) => {
      const text = unsaved?.(path);
      if (text !== undefined) return new TextEncoder().encode(text);
      const size = sizeOfReadable(path);
      if (size === undefined) return undefined;
      if (size > MAX_FILE_MIB * 2 ** 20)
        throw new Error(`it is larger than the limit of ${MAX_FILE_MIB} MiB`);
      const buffer = readFileSync(path);
      return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
    }),
    openDisk: inPlainWords((path) => {
      const size = sizeOfReadable(path);
      if (size === undefined) throw new Error('there is no such file');
      return new FileDisk(path, size);
    }),
    listDirectory(path) {
      try {
        return isAllowed(path) ? readdirSync(path) : [];
      } catch {
        return [];
      }
    },
    factsOf(path) {
      try {
        const stats = statSync(path, { throwIfNoEntry: false });
        if (!stats || !isAllowed(path)) return undefined;
        return { isFolder: stats.isDirectory(), size: stats.size, modified: stats.mtimeMs };
      } catch {
        return undefined;
      }
    },
    readStart(path, length) {
      try {
        return sizeOfReadable(path) ? readStart(path, length) : new Uint8Array();
      } catch {
        return new Uint8Array();
      }
    },
  };
}

function readStart(path: string, length: number): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, 0));
  } finally {
    closeSync(descriptor);
  }
}

export function describeSystemError(error: unknown): string {
  return SYSTEM_ERRORS[codeOf(error)] ?? errorMessage(error);
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

function inPlainWords<T>(action: (path: string) => T): (path: string) => T {
  return (path) => {
    try {
      return action(path);
    } catch (error) {
      throw new Error(describeSystemError(error), { cause: error });
    }
  };
}
