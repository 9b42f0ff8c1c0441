// The Multiboot specification 0.6.96, with the layout and registers of `qemu -kernel`.
import type { KernelStart } from '../../../emulator';
import { joinBytes } from '../../common/bytes';
import { hex } from '../../common/format';
import { isElf, readElf } from '../../program/elf';
import { cString, doubleWords, fieldAt, PAGE } from './fields';
import { startInFlatMode } from './flat-mode';
import { LOADER_MAGIC } from './headers';
import { MemoryPlan } from './memory-plan';
import { badKernel, type KernelRequest, LOADER_NAME } from './request';
import { checkEntry, loadByFields, loadElf } from './segments';

const HeaderFlag = { videoMode: 1 << 2, unknownDemands: 0xfff8, hasAddresses: 1 << 16 } as const;
const TEXT_MODE = 1;
/** Memory sizes, boot device, command line, modules, memory map and the loader's name. */
const INFO_FLAGS = 0x24f;
/** The first partition of the first hard disk, which QEMU reports whatever disks there are. */
const BOOT_DEVICE = 0x8000ffff;
const [MAP_ADDRESS, INFO_OFFSET, INFO_SIZE] = [0x9000, 0x500, 88];
const [MAP_ENTRY_SIZE, MODULE_ENTRY_SIZE] = [20, 16];
const STACK = 0x6f08;

export const hasAddressFields = (bytes: Uint8Array, header: number): boolean =>
  (fieldAt(bytes, header + 4) & HeaderFlag.hasAddresses) !== 0;

function checkFlags({ kernel, notes }: KernelRequest, header: number): void {
  const flags = fieldAt(kernel.bytes, header + 4);
  const unknown = flags & HeaderFlag.unknownDemands;
  if (unknown) {
    throw badKernel(
      kernel,
      `has the flags ${hex(flags)} in its Multiboot header. Bits 0 to 15 are demands that a loader must meet or refuse, and the specification gives ${hex(unknown)} no meaning.`,
    );
  }
  if (flags & HeaderFlag.videoMode && fieldAt(kernel.bytes, header + 32) !== TEXT_MODE) {
    notes.push(
      `${kernel.name} asks for a graphics mode. As under qemu -kernel, it starts in text mode and is given no framebuffer.`,
    );
  }
}

/** Gives the entry point. */
function loadKernel(request: KernelRequest, header: number, plan: MemoryPlan): number {
  const { kernel } = request;
  if (hasAddressFields(kernel.bytes, header)) {
    const [at, load, loadEnd, bssEnd, entry] = [12, 16, 20, 24, 28].map((offset) =>
      fieldAt(kernel.bytes, header + offset),
    );
    loadByFields(kernel, header, { header: at, load, loadEnd, bssEnd }, plan);
    return entry;
  }
  if (!isElf(kernel.bytes)) {
    throw badKernel(
      kernel,
      'is not an ELF file, and its Multiboot header does not say where to load it. Link it as ELF, or set bit 16 of the flags and add the five addresses.',
    );
  }
  const elf = readElf(kernel.bytes);
  if (elf.addressSize === 8) {
    throw badKernel(
      kernel,
      'is a 64-bit ELF file with a Multiboot 1 header, and qemu -kernel loads only 32-bit ones. Give it a Multiboot 2 header, or convert it: objcopy -O elf32-i386 IN OUT',
    );
  }
  return loadElf(elf, request, plan) ?? elf.entry;
}

/** The table of modules and the strings go on the page after the kernel, and the modules after that. */
function addModulesAndStrings({ kernel, modules, append }: KernelRequest, plan: MemoryPlan) {
  const strings = [...modules.map(({ name }) => name), `${kernel.name} ${append}`, LOADER_NAME].map(cString);
  const text = joinBytes(strings);
  const tableSize = modules.length * MODULE_ENTRY_SIZE;
  const table = plan.reserve(tableSize + text.length, PAGE, 'the command line');
  let next = table + tableSize;
  const pointers = strings.map(({ length }) => (next += length) - length);
  const entries = modules.map((module, index) => doubleWords(...plan.addModule(module), pointers[index], 0));
  plan.put(table, joinBytes([...entries, text]));
  const [commandLine, loaderName] = pointers.slice(-2);
  return { table, commandLine, loaderName };
}

export function startMultiboot1(request: KernelRequest, header: number): KernelStart {
  const plan = new MemoryPlan(request);
  checkFlags(request, header);
  const entry = loadKernel(request, header, plan);
  checkEntry(request, header, entry, plan);
  const { table, commandLine, loaderName } = addModulesAndStrings(request, plan);

  const size = INFO_OFFSET + INFO_SIZE;
  const isUsualPlaceFree = plan.isFree(MAP_ADDRESS, MAP_ADDRESS + size);
  const mapAddress = isUsualPlaceFree ? MAP_ADDRESS : plan.reserve(size, PAGE, 'the boot information');
  const map = joinBytes(
    plan.map.map(({ start, end, usable }) =>
      doubleWords(MAP_ENTRY_SIZE, start, 0, end - start, 0, usable ? 1 : 2),
    ),
  );
  const info = new Uint8Array(INFO_SIZE);
  info.set(doubleWords(INFO_FLAGS, ...plan.sizes, BOOT_DEVICE, commandLine, request.modules.length, table));
  info.set(doubleWords(map.length, mapAddress), 44);
  info.set(doubleWords(loaderName), 64);
  plan.put(mapAddress, map);
  plan.put(mapAddress + INFO_OFFSET, info);
  return startInFlatMode(request, plan, {
    protocol: 'Multiboot',
    codeSelector: 0x08,
    idtLimit: 0x3ff,
    registers: {
      eax: LOADER_MAGIC.multiboot1,
      ebx: mapAddress + INFO_OFFSET,
      ecx: entry,
      esp: STACK,
      eip: entry,
    },
  });
}
