import type { KernelStart } from '../../../emulator';
import { describeForeignFormat } from '../../disk/file-formats';
import { ElfError, isElf, readElf } from '../../program/elf';
import { explainBadHeader, findHeader, MULTIBOOT_1, MULTIBOOT_2 } from './headers';
import { isLinuxImage, startLinux } from './linux';
import { hasAddressFields, startMultiboot1 } from './multiboot1';
import { startMultiboot2 } from './multiboot2';
import { badKernel, type KernelRequest } from './request';

export { isLinuxImage } from './linux';
export type { LoadedFile } from './request';

/** So much of a file's start tells whether a loader finds a header in it. */
export const HEADER_REACH = MULTIBOOT_2.reach;

export const hasMultibootHeader = (bytes: Uint8Array): boolean =>
  [MULTIBOOT_1, MULTIBOOT_2].some((kind) => findHeader(bytes, kind) !== undefined);

/** Whether the file has a Multiboot header, even one that no loader would accept. */
export function isMeantAsMultiboot(bytes: Uint8Array): boolean {
  try {
    return hasMultibootHeader(bytes) || explainBadHeader(bytes) !== undefined;
  } catch (error) {
    if (error instanceof ElfError) return true;
    throw error;
  }
}

/** Does the work of a boot loader, on paper. Throws a `LaunchError` that says why a loader would refuse. */
export function planKernelStart(request: KernelRequest): KernelStart {
  try {
    return startByProtocol(request);
  } catch (error) {
    throw error instanceof ElfError ? badKernel(request.kernel, `${error.message}.`) : error;
  }
}

function startByProtocol(request: KernelRequest): KernelStart {
  const { bytes } = request.kernel;
  if (isLinuxImage(bytes)) return startLinux(request);
  const [first, second] = [MULTIBOOT_1, MULTIBOOT_2].map((kind) => findHeader(bytes, kind));
  // Of two headers, the one that QEMU would use.
  const isFirstUsable = (header: number) =>
    hasAddressFields(bytes, header) || (isElf(bytes) && readElf(bytes).addressSize === 4);
  if (first !== undefined && (second === undefined || isFirstUsable(first)))
    return startMultiboot1(request, first);
  if (second !== undefined) return startMultiboot2(request, second);
  throw badKernel(request.kernel, explainNoHeader(bytes));
}

function explainNoHeader(bytes: Uint8Array): string {
  if (isElf(bytes)) {
    readElf(bytes);
    return (
      explainBadHeader(bytes) ??
      'has no Multiboot header. If its source has one, the linker may have dropped it: write KEEP(...) around its section in the linker script.'
    );
  }
  const foreign = describeForeignFormat((at, length) => bytes.subarray(at, at + length), bytes.length);
  if (foreign) return `is ${foreign}`;
  return explainBadHeader(bytes) ?? 'has neither a Multiboot header nor the header of a Linux bzImage.';
}
