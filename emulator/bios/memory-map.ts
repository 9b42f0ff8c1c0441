import { EXTENDED_DATA_AREA, ONE_MIB, VIDEO_MEMORY } from './data-area';
import { ROM_BASE } from './rom';

export interface MemoryRange {
  start: number;
  end: number;
  usable: boolean;
}

/** What int 15h/E820h reports, and a kernel is told. */
export function memoryMap(memorySize: number): MemoryRange[] {
  return [
    { start: 0, end: EXTENDED_DATA_AREA, usable: true },
    { start: EXTENDED_DATA_AREA, end: VIDEO_MEMORY, usable: false },
    { start: ROM_BASE, end: ONE_MIB, usable: false },
    { start: ONE_MIB, end: memorySize, usable: true },
  ].filter(({ start, end }) => start < end);
}
