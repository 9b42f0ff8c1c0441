// What kind of thing a file is, as far as F5 needs to know.
import { hasSignature } from '../../adapter/disk/boot-sector';
import { BOOT_ORIGINS } from '../../adapter/launch/find-project';
import type { Assembly } from '../../assembler';

const ASSEMBLY_LINES = [
  /^\s*(\.code(16|32)|\[?(bits\s+(16|32)|org\s+(0x)?\d))/im,
  /\b(0x|0)?aa55h?\b/i,
  /^\s*(\w+:\s*)?(int\s+\$?(0x)?1[0-9a]h?|mov[bwl]?\s+\S+\s*,\s*%[a-z]{2,3}|hlt)\b/im,
];

/** The manifest's menus and keys have the same list. */
export const isImagePath = (path: string): boolean => /\.(img|bin|iso)$/i.test(path);

export const looksLikeAssembly = (text: string): boolean => ASSEMBLY_LINES.some((line) => line.test(text));

/** Linked for another address and without a signature, it can only be loaded by an earlier stage. */
export function isLaterStage({ ok, origin, bytes }: Assembly): boolean {
  return ok && !BOOT_ORIGINS.includes(origin) && !hasSignature(bytes);
}
