// The 16-bit boot protocol of Linux, with the addresses that `qemu -kernel` uses.
import { type KernelStart, SECTOR_SIZE } from '../../../emulator';
import { toBytes } from '../../common/bytes';
import { hex, plural, segmentOffset } from '../../common/format';
import { parseInteger } from '../attributes';
import { alignUp, cString, fieldAt, PAGE } from './fields';
import { endOfLoad, MemoryPlan } from './memory-plan';
import { badKernel, type KernelRequest } from './request';

/** The setup header's fields: offset and size. */
const FIELDS = {
  setupSectors: [0x1f1, 1],
  videoMode: [0x1fa, 2],
  magic: [0x202, 4],
  version: [0x206, 2],
  loaderType: [0x210, 1],
  loadFlags: [0x211, 1],
  ramDisk: [0x218, 4],
  ramDiskSize: [0x21c, 4],
  heapEnd: [0x224, 2],
  commandLine: [0x228, 4],
  highestRamDiskByte: [0x22c, 4],
  longestCommandLine: [0x238, 4],
  preferredAddress: [0x258, 4],
  unpackedSize: [0x260, 4],
} as const;
type Field = keyof typeof FIELDS;

/** `HdrS`. */
const MAGIC = 0x53726448;
const [LOADED_HIGH, CAN_USE_HEAP] = [0x01, 0x80];
const UNREGISTERED_LOADER = 0xff;
const [SETUP, COMMAND_LINE, PROTECTED_PART] = [0x10000, 0x20000, 0x100000];
const NAMED_VIDEO_MODES = new Map([
  ['normal', 0xffff],
  ['ext', 0xfffe],
  ['ask', 0xfffd],
]);

const read = (bytes: Uint8Array, field: Field): number => fieldAt(bytes, FIELDS[field][0], FIELDS[field][1]);

export const isLinuxImage = (bytes: Uint8Array): boolean => read(bytes, 'magic') === MAGIC;

/** The parts lie one after another at the top of memory, and are one RAM disk to the kernel. */
function addRamDisk(
  { modules, memorySize }: KernelRequest,
  plan: MemoryPlan,
  lowest: number,
  highest: number,
) {
  let size = 0;
  const offsets = modules.map(({ bytes }) => (size = alignUp(size, 4) + bytes.length) - bytes.length);
  const top = Math.min(memorySize, highest + 1);
  const start = Math.max(Math.floor((top - size) / PAGE) * PAGE, alignUp(lowest, PAGE));
  if (size === 0) return {};
  plan.require(start, start + size, 'the initial RAM disk');
  modules.forEach(({ bytes, volume }, index) =>
    plan.add({ address: start + offsets[index], bytes, from: { volume, offset: 0 } }, 'the initial RAM disk'),
  );
  return { ramDisk: start, ramDiskSize: size };
}

/** The loader, and not the kernel, reads `vga=`. */
function videoModeIn(append: string): { videoMode?: number } {
  const name = /(?:^|\s)vga=(\S+)/.exec(append)?.[1] ?? '';
  const videoMode = NAMED_VIDEO_MODES.get(name) ?? parseInteger(name);
  return videoMode === undefined ? {} : { videoMode };
}

export function startLinux(request: KernelRequest): KernelStart {
  const { kernel, append } = request;
  const { bytes, volume } = kernel;
  const version = read(bytes, 'version');
  const since = (first: number, field: Field, before: number) =>
    version >= first ? read(bytes, field) : before;
  const protocol = `${version >> 8}.${String(version & 0xff).padStart(2, '0')}`;
  if (version < 0x202)
    throw badKernel(
      kernel,
      `uses version ${protocol} of the Linux boot protocol. The oldest that can be started is 2.02.`,
    );
  if (!(read(bytes, 'loadFlags') & LOADED_HIGH))
    throw badKernel(kernel, 'is a zImage. Only a bzImage can be started.');
  const setupSize = ((read(bytes, 'setupSectors') || 4) + 1) * SECTOR_SIZE;
  if (setupSize > COMMAND_LINE - SETUP) throw badKernel(kernel, 'is damaged: its setup code is over 64 KiB.');
  if (setupSize > bytes.length) throw badKernel(kernel, 'is truncated: it ends within its setup code.');
  const commandLine = cString(append);
  const longest = Math.min(since(0x206, 'longestCommandLine', 255), 0xffff);
  if (commandLine.length - 1 > longest) {
    throw badKernel(
      kernel,
      `takes a command line of at most ${plural(longest, 'byte')}, and "append" has ${commandLine.length - 1}.`,
    );
  }

  const plan = new MemoryPlan(request);
  const rest = {
    address: PROTECTED_PART,
    bytes: bytes.subarray(setupSize),
    from: { volume, offset: setupSize },
  };
  plan.add(
    { address: SETUP, bytes: bytes.subarray(0, setupSize), from: { volume, offset: 0 } },
    'its setup code',
  );
  plan.add(rest, 'it');
  const unpackedAt = since(0x20a, 'preferredAddress', 0) || PROTECTED_PART;
  const unpackedEnd = unpackedAt + since(0x20a, 'unpackedSize', 0);
  plan.require(unpackedAt, unpackedEnd, 'once unpacked, it');
  const lowestFree = Math.max(endOfLoad(rest), unpackedEnd);
  const values: Partial<Record<Field, number>> = {
    loaderType: UNREGISTERED_LOADER,
    loadFlags: read(bytes, 'loadFlags') | CAN_USE_HEAP,
    heapEnd: COMMAND_LINE - SETUP - SECTOR_SIZE,
    commandLine: COMMAND_LINE,
    ...videoModeIn(append),
    ...addRamDisk(request, plan, lowestFree, since(0x203, 'highestRamDiskByte', 0x37ffffff)),
  };
  for (const [field, value] of Object.entries(values)) {
    const [offset, size] = FIELDS[field as Field];
    plan.put(SETUP + offset, toBytes(value, size));
  }
  plan.put(COMMAND_LINE, commandLine);

  const [data, cs] = [SETUP >> 4, (SETUP + SECTOR_SIZE) >> 4];
  const ramDisk = values.ramDisk === undefined ? '' : `, with its RAM disk at ${hex(values.ramDisk)}`;
  return {
    protocol: `Linux boot protocol ${protocol}`,
    description: `started ${kernel.name} at ${segmentOffset(cs, 0)}${ramDisk}`,
    loads: plan.loads,
    entry: cs << 4,
    registers: { ds: data, es: data, fs: data, gs: data, ss: data, esp: 0xfff0, cs, eip: 0, eflags: 0x2 },
  };
}
