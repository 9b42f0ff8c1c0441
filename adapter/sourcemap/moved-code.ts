import type { Machine } from '../../emulator';
import { linkAddress } from '../program/debug-info';
import { containing, type Transfer } from './blocks';
import { type Located, SourceMap } from './source-map';

/** Code that runs at another address than it was linked for. */
export interface Move {
  /** Unknown for code that was only recognised by its bytes. */
  by?: Transfer['kind'];
  /** The linear address at which the program, or the part of it that was moved, now starts. */
  start?: number;
}

/** Undefined for code that is where it was linked, counting from 0 or from its code segment's base. */
export function moveOf(
  machine: Machine,
  sourceMap: SourceMap,
  located: Located,
  segmentBase: number,
): Move | undefined {
  const { listing, offset, base } = located;
  const linear = base + offset;
  const linked = linkAddress(listing.debugInfo, offset);
  if (linear === linked) return undefined;

  const { provenance } = sourceMap;
  const physical = machine.cpu.physicalAddress(linear) ?? linear;
  const recorded = provenance.blockAt(physical);
  // A copy by a plain loop takes a search of memory to find.
  const block = recorded ?? containing(provenance.blocks, physical);
  const by = block?.transfer.kind;
  const { isUnlinked } = listing.debugInfo;
  if (by !== 'copy' && (isUnlinked || linear - segmentBase === linked)) return undefined;
  const first = sourceMap.locate(base);
  const isWhole = first?.listing === listing && first.offset === 0;
  if (isWhole) return { by, start: base };
  return { by, start: block && linear - (physical - block.address) };
}
