import type { DebugInfo } from '../debug-info';
import { formatsOf } from '../linked/from-elf';
import { byOffset, endOf, Layout, type Part } from '../linked/layout';
import { linkedDebugInfo } from '../linked/linked-info';
import type { SourcePaths } from '../linked/source-paths';
import { type LinkedSymbol, SymbolIndex } from '../linked/symbol-index';
import type { LinkMap } from './link-map';
import type { ObjectFile } from './object-file';

/** The most that a linker puts between two files' code to align the second. */
const ALIGNMENT_GAP = 15;

export interface Relinked {
  /** Where the program's bytes start among those that were searched. */
  start: number;
  bytes: Uint8Array;
  debugInfo: DebugInfo;
  objects: ObjectFile[];
}

/** The program that a map covers, with the debug information that a link to ELF would have given it. */
export function programOf(map: LinkMap, pathsFor: (object: ObjectFile) => SourcePaths): Relinked {
  const placed = map.placed.toSorted(byOffset);
  const start = placed[0].offset;
  const bytes = map.bytes.slice(
    start,
    placed.reduce((end, each) => Math.max(end, endOf(each)), 0),
  );
  const parts: Part[] = [];
  for (const { part, offset, size } of placed) {
    const next = { name: part.section.name, offset: offset - start, size, isCode: part.isCode };
    const last = parts.at(-1);
    if (last?.isCode === next.isCode && next.offset <= endOf(last) + ALIGNMENT_GAP)
      last.size = Math.max(last.size, endOf(next) - last.offset);
    else parts.push(next);
  }
  const objects = [...new Set([...placed.map(({ part }) => part.object), ...map.withoutContents])];
  const segment = { offset: 0, size: bytes.length, address: start + (map.origin ?? 0) };
  const layout = new Layout(bytes, [segment], parts, objects[0].file.addressSize);
  const symbols = new SymbolIndex(() => objects.flatMap((object) => symbolsOf(object, map)), layout);
  const formats = objects.flatMap((object) =>
    formatsOf(object.file, { layout, symbols, paths: pathsFor(object) }, (section, contents) =>
      object.relocated(section, contents, (symbol) => map.addressOf(object, symbol)),
    ),
  );
  const debugInfo = linkedDebugInfo({ layout, symbols }, formats);
  debugInfo.isUnlinked = map.origin === undefined;
  return { start, bytes, objects, debugInfo };
}

function symbolsOf(object: ObjectFile, map: LinkMap): LinkedSymbol[] {
  return object.symbols().flatMap((symbol) => {
    const { name, size, type, isGlobal, sectionIndex } = symbol;
    const value = map.addressOf(object, symbol);
    return value === undefined ? [] : { name, value, size, type, isGlobal, sectionIndex };
  });
}
