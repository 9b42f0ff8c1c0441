// What a file of a project is, by its name or its first bytes.
import { toBinaryString } from '../common/bytes';
import type { Files } from '../common/files';
import { baseName } from '../common/paths';
import { hasSignature } from '../disk/boot-sector';

/** A Multiboot 2 header lies within this many bytes, and a Multiboot 1 header within a quarter of them. */
const MULTIBOOT_REACH = 32768;
const MULTIBOOT_MAGICS = [0x1badb002, 0xe85250d6];
const ISO_MAGIC_OFFSET = 0x8001;
const ELF_OBJECT = 1;
const ELF_MACHINES = [3, 62];

export const isAssemblyPath = (path: string): boolean => /\.(?:s|sx|asm|nasm|nas)$/i.test(path);

/** A source that we cannot build ourselves. */
export const isCompiledPath = (path: string): boolean => /\.(?:c|cc|cpp|cxx|rs|zig)$/i.test(path);

export const isHeaderPath = (path: string): boolean => /\.(?:h|hh|hpp|inc|mac|ld|lds|ldscript)$/i.test(path);

export const isMakefilePath = (path: string): boolean =>
  /^(?:(?:gnu|bsd)?makefile(?:\..*)?|make\.\w+|.*\.mk)$/i.test(baseName(path));

/** A file that can only stand for its project, since it cannot be booted by itself. */
export const isProjectPart = (path: string): boolean =>
  isCompiledPath(path) || isHeaderPath(path) || isMakefilePath(path) || /\.(?:sh|bat|cmd)$/i.test(path);

export const isImageName = (path: string): boolean => /\.(?:img|iso|flp|ima|dsk|hdd|vfd)$/i.test(path);

export const hasSignatureText = (source: string): boolean =>
  /\b(?:0x|0)?aa55h?\b|55h?\s*,\s*(?:0x|0)aah?\b/i.test(source);

const isElf = (start: Uint8Array): boolean =>
  toBinaryString(start.subarray(0, 4)) === '\x7fELF' && ELF_MACHINES.includes(start[18]);

/** An x86 ELF file, unless it is a tool that was built to run on the user's own system. */
export function isGuestElf(path: string, files: Files): boolean {
  const start = files.readStart(path, 1024);
  return isElf(start) && !/\/ld-(?:linux|elf|musl)|\/ld\.(?:elf_)?so/.test(toBinaryString(start));
}

export function isLinkedElf(path: string, files: Files): boolean {
  const header = files.readStart(path, 20);
  return isElf(header) && header[16] !== ELF_OBJECT;
}

export function isMultibootKernel(path: string, files: Files): boolean {
  if (!isLinkedElf(path, files)) return false;
  const start = files.readStart(path, MULTIBOOT_REACH);
  const view = new DataView(start.buffer, start.byteOffset, start.length);
  for (let at = 0; at + 4 <= start.length; at += 4)
    if (MULTIBOOT_MAGICS.includes(view.getUint32(at, true))) return true;
  return false;
}

export const isBootableDisk = (path: string, files: Files): boolean =>
  hasSignature(files.readStart(path, 512));

export const isIso = (path: string, files: Files): boolean =>
  toBinaryString(files.readStart(path, ISO_MAGIC_OFFSET + 5).subarray(ISO_MAGIC_OFFSET)) === 'CD001';
