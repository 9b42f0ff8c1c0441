import type { DebugInfo } from '../debug-info';
import { DwarfFormat } from '../dwarf/dwarf-format';
import { FrameTables } from '../dwarf/frame-tables';
import { DwarfFile } from '../dwarf/unit';
import { type ElfFile, readSymbols, type Section } from '../elf';
import { expandedContents } from '../elf/compressed';
import { remember } from '../lazy';
import { stabsFormat } from '../stabs/stabs-format';
import type { DebugFormat, LinkedProgram } from './debug-format';
import type { Layout } from './layout';
import { linkedDebugInfo } from './linked-info';
import type { SourcePaths } from './source-paths';
import { SymbolIndex } from './symbol-index';

export const sectionNamed = (file: ElfFile, name: string): Section | undefined =>
  file.sections.find((section) => section.name === name && section.size > 0);

export const dwarfSection = (file: ElfFile, name: string): Section | undefined =>
  sectionNamed(file, `.debug_${name}`) ?? sectionNamed(file, `.zdebug_${name}`);

/** Nothing is read until it is asked for. */
export function debugInfoOfElf(file: ElfFile, layout: Layout, paths: SourcePaths): DebugInfo {
  const program = { layout, paths, symbols: new SymbolIndex(() => readSymbols(file), layout) };
  return linkedDebugInfo(program, formatsOf(file, program));
}

/** `relocate` fills in the addresses that an object file leaves open. */
export function formatsOf(
  file: ElfFile,
  program: LinkedProgram,
  relocate = (_section: Section, contents: Uint8Array) => contents,
): DebugFormat[] {
  const known = new Map<string, Uint8Array>();
  const contents = (section: Section | undefined) =>
    section ? relocate(section, expandedContents(file, section)) : new Uint8Array();
  const dwarf = (name: string) => remember(known, name, () => contents(dwarfSection(file, name)));
  const exceptions = file.isObject ? undefined : sectionNamed(file, '.eh_frame');
  const frames = new FrameTables(
    () => [{ bytes: dwarf('frame') }, { bytes: contents(exceptions), address: exceptions?.address }],
    file.addressSize,
  );
  const stabs = stabsFormat(
    () => [contents(sectionNamed(file, '.stab')), contents(sectionNamed(file, '.stabstr'))],
    program,
  );
  return [new DwarfFormat(new DwarfFile(dwarf), frames, program), stabs];
}
