import type { DebugInfo } from '../debug-info';
import { DwarfFormat } from '../dwarf/dwarf-format';
import { FrameTables } from '../dwarf/frame-tables';
import { DwarfFile } from '../dwarf/unit';
import { contentsOf, type ElfFile, readSymbols, type Section } from '../elf';
import { remember } from '../lazy';
import type { DebugFormat, LinkedProgram } from './debug-format';
import type { Layout } from './layout';
import { linkedDebugInfo } from './linked-info';
import type { SourcePaths } from './source-paths';
import { SymbolIndex } from './symbol-index';

/** Nothing is read until it is asked for. */
export function debugInfoOfElf(file: ElfFile, layout: Layout, paths: SourcePaths): DebugInfo {
  const program = { layout, paths, symbols: new SymbolIndex(() => readSymbols(file), layout) };
  return linkedDebugInfo(
    program,
    formatsOf(file, program, (section) => contentsOf(file, section)),
  );
}

export function formatsOf(
  file: ElfFile,
  program: LinkedProgram,
  read: (section: Section) => Uint8Array,
): DebugFormat[] {
  const known = new Map<string, Uint8Array>();
  const named = (name: string) => file.sections.find((section) => section.name === name);
  const contents = (section: Section | undefined) => (section ? read(section) : new Uint8Array());
  const dwarf = (name: string) =>
    remember(known, name, () => contents(named(`.debug_${name}`) ?? named(`.zdebug_${name}`)));
  const exceptions = file.isObject ? undefined : named('.eh_frame');
  const frames = new FrameTables(
    () => [{ bytes: dwarf('frame') }, { bytes: contents(exceptions), address: exceptions?.address }],
    file.addressSize,
  );
  return [new DwarfFormat(new DwarfFile(dwarf), frames, program)];
}
