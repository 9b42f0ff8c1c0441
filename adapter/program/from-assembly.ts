import type * as Assembler from '../../assembler';
import type { Notation } from '../x86/notation';
import type { DebugInfo, DebugSymbol, LineEntry, Segment } from './debug-info';
import type { Draft } from './image';

export function debugInfoOf(assembly: Assembler.Assembly): DebugInfo {
  return {
    segments: segmentsOf(assembly),
    lines: assembly.lines.map((entry) => lineOf(entry, assembly.syntax)),
    symbols: assembly.symbols.flatMap(symbolOf),
    openPlaces: assembly.openPlaces,
    isUnlinked: assembly.openPlaces.length > 0,
    files: assembly.files,
    inactive: assembly.inactive,
  };
}

export function draftOf({ path, assembly }: { path: string; assembly: Assembler.Assembly }): Draft {
  const [excess] = assembly.diagnostics.flatMap(({ cause }) =>
    cause?.kind === 'overflow' ? cause.bytes : [],
  );
  return { path, bytes: assembly.bytes, debugInfo: debugInfoOf(assembly), hasErrors: !assembly.ok, excess };
}

/** A new segment starts at each line whose address does not go on from the line before. */
function segmentsOf({ lines, bytes, origin }: Assembler.Assembly): Segment[] {
  const starts = [{ offset: 0, address: lines.at(0)?.offset === 0 ? lines[0].address : origin }];
  for (const { offset, address } of lines) {
    const last = starts[starts.length - 1];
    if (address - offset !== last.address - last.offset) starts.push({ offset, address });
  }
  return starts.map((start, index) => {
    const end = starts.at(index + 1)?.offset ?? bytes.length;
    return { ...start, size: end - start.offset };
  });
}

function lineOf(entry: Assembler.LineEntry, syntax: Assembler.Syntax): LineEntry {
  const { offset, address, size, kind, bits, itemSize, operation, location, expandedFrom } = entry;
  return {
    offset,
    address,
    size,
    kind,
    bits,
    syntax: notationOf(entry, syntax),
    itemSize,
    isText: entry.isText ?? /^\.(asci|string)/.test(operation),
    isAlignment: operation.includes('align'),
    location,
    keyword: operation,
    expandedFrom,
  };
}

function notationOf({ intel }: Assembler.LineEntry, syntax: Assembler.Syntax): Notation {
  if (syntax === 'nasm') return 'nasm';
  return intel ? 'intel' : 'att';
}

/** Numeric labels are left out: `1+4` would name nothing. */
function symbolOf({
  name,
  kind,
  value,
  offset,
  definition,
  numeric,
}: Assembler.AssemblySymbol): DebugSymbol[] {
  if (value === undefined || numeric) return [];
  return [{ name, kind: kind === 'label' ? 'label' : 'constant', value, offset, definition }];
}
