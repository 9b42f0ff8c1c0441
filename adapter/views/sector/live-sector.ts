import { CD_SECTOR_SIZE, findBootImage, SECTOR_SIZE } from '../../../emulator';
import { equalBytes } from '../../common/bytes';
import { isSamePath } from '../../common/paths';
import type { DebugRun } from '../../debugger';
import type { Launch } from '../../launch';
import type { Draft, Image } from '../../program/image';
import { describeVolumePlace } from '../../sourcemap/blocks';
import { decodeInstruction, LONGEST_INSTRUCTION } from '../../x86/decode';
import { isInBios, outsideBios, readLinear } from '../../x86/linear-memory';
import { isOnlyPrefixes } from '../../x86/opcodes';
import type { OffsetRange, SectorModel } from '../models';
import {
  buildSector,
  type Cursor,
  diskSector,
  entriesAt,
  imagesInSector,
  intersect,
  WHOLE_SECTOR,
} from './sector-model';

export interface SectorRequest {
  /** Absent to follow the cursor, or else the running instruction. */
  lba?: number;
  cursor?: Cursor;
  build?: Draft;
  /** The build's text has changed since the launch. Else other bytes only mean other settings. */
  edited?: boolean;
}

/** A byte of a volume, which is the boot disk unless it is named, or of a source that is on none. */
type Spot = { diskOffset: number; volume?: number } | { image: Image; imageOffset: number };

const sectorOf = (offset: number): number => Math.floor(offset / SECTOR_SIZE);

/** A sector of a running machine, with its copies in memory and the instruction that runs next. */
export function liveSector(run: DebugRun, { lba, cursor, build, edited }: SectorRequest): SectorModel {
  const launched = build && run.launch.images.find((image) => isSamePath(image.path, build.path));
  const hasNewBytes = edited && launched && !equalBytes(launched.bytes, build.bytes);
  if (build && lba === undefined && cursor && (hasNewBytes || !launched)) {
    const notice = launched ? 'Edited since this run began. Restart to run these bytes.' : undefined;
    return { notice, ...buildSector(build, cursor) };
  }
  // An edit that changes no byte may still have moved the lines.
  const images = run.launch.images.map((image) =>
    image === launched && edited && !hasNewBytes ? { ...image, debugInfo: build?.debugInfo } : image,
  );
  const show = (spot: Spot): SectorModel => {
    if ('diskOffset' in spot)
      return diskSpot(run, images, spot.volume ?? 0, sectorOf(spot.diskOffset), cursor);
    return imageSpot(run, spot.image, sectorOf(spot.imageOffset), cursor);
  };
  if (lba !== undefined) return show({ diskOffset: lba * SECTOR_SIZE });

  const running = show(runningCode(run)?.spot ?? firstSpot(run.launch));
  if (running.cursor.length > 0) return running;
  for (const [index, { debugInfo }] of images.entries()) {
    const entry = debugInfo && entriesAt(debugInfo, cursor).at(0);
    if (entry) return show(spotIn(run.launch.images[index], entry.offset));
  }
  return running;
}

/** The program's first instruction. */
function firstSpot({ kernel, medium, disk, programSectors }: Launch): Spot {
  if (kernel) {
    const { entry, loads } = kernel.start;
    const load = loads.find(({ address, bytes }) => address <= entry && entry < address + bytes.length);
    return { volume: kernel.volume, diskOffset: load?.from ? load.from.offset + entry - load.address : 0 };
  }
  const image = medium === 'cdrom' ? findBootImage(disk) : undefined;
  return {
    diskOffset:
      typeof image === 'object' ? image.lba * CD_SECTOR_SIZE : (programSectors.at(0) ?? 0) * SECTOR_SIZE,
  };
}

function spotIn(image: Image, imageOffset: number): Spot {
  const placement = image.placements.find(
    (each) => imageOffset >= each.imageOffset && imageOffset < each.imageOffset + each.length,
  );
  return placement
    ? { volume: placement.volume, diskOffset: placement.diskOffset + imageOffset - placement.imageOffset }
    : { image, imageOffset };
}

/** The instruction that runs next or, in the BIOS, the one that called it. */
function runningCode({ machine, sourceMap, provenance }: DebugRun) {
  const linear = outsideBios(machine, sourceMap.shownPc);
  const address = machine.cpu.physicalAddress(linear);
  if (address === undefined || isInBios(machine, linear)) return undefined;
  const located = sourceMap.locatePhysical(address);
  const block = provenance.blockAt(address);
  let spot: Spot | undefined = located && spotIn(located.image, located.offset);
  if (block?.onVolume && (!located || located.image === block.image)) {
    spot = {
      volume: block.onVolume.volume.index,
      diskOffset: block.onVolume.offset + address - block.address,
    };
  }
  if (!spot) return undefined;
  const offset = ('diskOffset' in spot ? spot.diskOffset : spot.imageOffset) % SECTOR_SIZE;
  const length = (): number => {
    const bytes = readLinear(machine, linear, LONGEST_INSTRUCTION);
    const entry = located?.entry.offset === located?.offset ? located?.entry : undefined;
    // A line of C is many instructions, and a prefix on a line of its own is not a whole one.
    if (entry?.kind === 'code' && !entry.compiled && !isOnlyPrefixes(bytes.subarray(0, entry.size)))
      return entry.size;
    return decodeInstruction(bytes, machine.cpu.bits, 0).length;
  };
  return { spot, base: address - offset, offset, length };
}

function diskSpot(run: DebugRun, images: Image[], index: number, lba: number, cursor?: Cursor): SectorModel {
  const volume = run.machine.volumes[index];
  const parts = imagesInSector(run.launch.images, lba, index);
  const held = run.provenance.blocks.flatMap(({ address, length, onVolume, image, imageOffset = 0 }) => {
    // The same program may be on the disk more than once; a copy of any of them counts.
    const part = parts.find((each) => each.image === image);
    const fromDisk = onVolume?.volume === volume ? onVolume.offset - lba * SECTOR_SIZE : undefined;
    const offset = part ? imageOffset - part.imageOffset + part.offset : fromDisk;
    if (offset === undefined) return [];
    return intersect({ offset, length }, WHOLE_SECTOR).map((range) => ({ ...range, base: address - offset }));
  });
  const code = runningCode(run);
  const isHere =
    code &&
    'diskOffset' in code.spot &&
    (code.spot.volume ?? 0) === index &&
    sectorOf(code.spot.diskOffset) === lba;
  const model = diskSector(volume.disk, images, lba, cursor, index);
  if (index !== 0 || volume.kind === 'cdrom') {
    const place = describeVolumePlace({ volume, offset: lba * SECTOR_SIZE });
    model.title = `512 bytes from ${place}`;
    model.free = undefined;
  }
  // The box for an LBA is the boot disk's.
  if (index !== 0) [model.lba, model.diskSectors] = [undefined, run.machine.disk.sectorCount || undefined];
  return withMemory(run, model, held, isHere ? code : undefined);
}

function imageSpot(run: DebugRun, image: Image, index: number, cursor?: Cursor): SectorModel {
  const { path, bytes, debugInfo } = image;
  if (!debugInfo) throw new Error(`${image.name} is not on the disk.`);
  const model = buildSector({ path, bytes, debugInfo, hasErrors: false }, cursor, index);
  const held = run.sourceMap
    .addressesOf(image, index * SECTOR_SIZE)
    .map((base) => ({ ...WHOLE_SECTOR, base }));
  const code = runningCode(run);
  const isHere =
    code && 'image' in code.spot && code.spot.image === image && sectorOf(code.spot.imageOffset) === index;
  return withMemory(run, model, held, isHere ? code : undefined);
}

/** Shows the copy that is running, or else the one at the link address, or else the first. */
function withMemory(
  { machine }: DebugRun,
  model: SectorModel,
  held: (OffsetRange & { base: number })[],
  code: ReturnType<typeof runningCode>,
): SectorModel {
  const bases = [...new Set(held.map(({ base }) => base))];
  const origin = code?.base ?? (bases.includes(model.origin) ? undefined : bases.at(0)) ?? model.origin;
  const resident = held
    .filter(({ base }) => base === origin)
    .map(({ offset, length }) => ({ offset, length }));
  if (code && resident.length === 0) resident.push({ offset: 0, length: model.bytes.length });
  const bytes = [...model.bytes];
  const patched: number[] = [];
  for (const { offset, length } of resident) {
    for (let at = offset; at < Math.min(offset + length, bytes.length); at++) {
      bytes[at] = machine.memory.peek(origin + at);
      if (bytes[at] !== model.bytes[at]) patched.push(at);
    }
  }
  const instruction = code && { offset: code.offset, length: code.length() };
  return {
    ...model,
    origin,
    bytes,
    resident,
    patched,
    instruction,
    otherCopies: bases.filter((base) => base !== origin),
  };
}
