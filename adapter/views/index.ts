import type { DebugRun } from '../debugger';
import { clip, containing } from '../sourcemap/blocks';
import { linkedRegions } from './memory/linked-regions';
import { MemoryChanges } from './memory/memory-changes';
import { memoryRegions, originOf, pointersOf } from './memory/memory-map';
import { describeLowMemory, numberAt } from './memory/structure-layouts';
import { Structures } from './memory/structures';
import type {
  AddressRange,
  ByteDetails,
  MemoryModel,
  OffsetRange,
  PartitionModel,
  RelocationModel,
  ScreenModel,
  SectorModel,
  Structure,
  TimelineModel,
} from './models';
import { PartitionScans } from './partitions/partition-scans';
import { ScanRecorder } from './partitions/scan-recorder';
import { Relocations } from './relocation/relocations';
import { liveSector, type SectorRequest } from './sector/live-sector';
import { Timeline } from './timeline/timeline';
import { TimelineRecorder } from './timeline/timeline-recorder';
import { TransferLines } from './transfer-lines';

export type { SectorRequest } from './sector/live-sector';
export type * from './models';
export { buildSector, type Cursor, diskSector } from './sector/sector-model';

const BIOS_VIDEO_MODE = 0x449;
const BIOS_PAGE_OFFSET = 0x44e;

/** Watches one run, and builds the panels' models from it on request. Make it before the first step. */
export class Views {
  private readonly recorder: ScanRecorder;
  private readonly scans: PartitionScans;
  private readonly relocations: Relocations;
  private readonly structures: Structures;
  private readonly changes: MemoryChanges;
  private readonly events: Timeline;

  constructor(private readonly run: DebugRun) {
    const timelineRecorder = new TimelineRecorder(run);
    const transferLines = new TransferLines(run.sourceMap);
    this.recorder = new ScanRecorder(run);
    this.relocations = new Relocations(run, transferLines);
    this.structures = new Structures(run);
    this.changes = new MemoryChanges(run);
    this.scans = new PartitionScans(run, this.recorder);
    this.events = new Timeline(run, timelineRecorder, this.scans, transferLines);
    for (const observer of [
      timelineRecorder,
      transferLines,
      this.recorder,
      this.relocations,
      this.structures,
    ]) {
      run.history.track<unknown>(observer);
    }
  }

  sector(request: SectorRequest = {}): SectorModel {
    return liveSector(this.run, request);
  }

  relocation(copy?: number, window?: OffsetRange): RelocationModel {
    return this.relocations.model(copy, window);
  }

  partitions(scan?: number): PartitionModel {
    return this.scans.model(scan);
  }

  memory(window?: AddressRange): MemoryModel {
    const { machine, provenance, sourceMap } = this.run;
    const { blocks } = provenance;
    return {
      size: machine.memory.size,
      a20: machine.a20,
      pointers: pointersOf(machine),
      regions: memoryRegions(machine, blocks, linkedRegions(machine, sourceMap)),
      structures: this.findStructures(blocks),
      window: window && this.changes.window(window),
    };
  }

  screen(): ScreenModel {
    const { machine } = this.run;
    const contents = machine.screen();
    const textBase = machine.memory.peek(BIOS_VIDEO_MODE) === 7 ? 0xb0000 : 0xb8000;
    const page = numberAt(machine.memory.peekBytes(BIOS_PAGE_OFFSET, 2), 0, 2);
    const address = contents.kind === 'text' ? textBase + page : 0xa0000;
    return { contents, address, serial: machine.serialText, debugPort: machine.debugPortText };
  }

  timeline(): TimelineModel {
    return this.events.model();
  }

  byte(address: number): ByteDetails | undefined {
    const { machine, provenance, sourceMap } = this.run;
    if (address < 0 || address >= machine.memory.size) return undefined;
    const { blocks } = provenance;
    const block = containing(blocks, address);
    const structure = containing(this.findStructures(blocks), address);
    const field = structure && containing(structure.fields, address);
    const linear =
      machine.cpu.physicalAddress(address) === address ? address : sourceMap.linearBesideCode(address);
    const facts = [
      linear === undefined ? undefined : (sourceMap.symbolAt(linear) ?? sourceMap.variableAt(linear)),
      field && `${field.name}: ${field.value}`,
      block
        ? originOf(clip(block, address, address + 1))
        : describeLowMemory(address, machine.memory.peekBytes(0, 0x500)),
    ];
    return {
      address,
      value: machine.memory.peek(address),
      facts: facts.filter((fact) => fact !== undefined),
      location: sourceMap.locatePhysical(address)?.entry.location,
    };
  }

  private findStructures(blocks: DebugRun['provenance']['blocks']): Structure[] {
    return this.structures.find(
      blocks,
      this.recorder.tables.map((table) => table.address),
    );
  }
}
