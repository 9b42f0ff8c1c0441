import { quote, type Reporter, type Site, SourceError } from '../diagnostics';
import { hex } from '../hex';
import { layOut } from '../layout/relax';
import { Section } from '../layout/sections';
import { emitTails } from '../layout/tails';
import { Evaluator, type StepBudget } from '../symbols/evaluate';
import type { AssembleOptions, OpenPlace } from '../types';
import type { Unit } from '../unit';
import { defaultScript, pageStartSavesPage, type Paging } from './default-script';
import { needsElf64 } from './elf64';
import { gather } from './gather';
import { Image, isLoaded } from './image';
import { OpenPlaces } from './open-places';
import { place, type Placement, type SourceSymbols } from './place';
import { Relocator, UndefinedSymbols } from './relocate';
import { type Script, scriptNumber } from './script';
import { parseScript } from './script-parser';

export const DEFAULT_ORIGIN = 0x7c00;

export interface Linked {
  image: Image;
  relocator: Relocator;
  openPlaces: OpenPlace[];
}

type ImageOptions = Pick<AssembleOptions, 'origin' | 'onlySections' | 'leaveOpen' | 'format'>;

/** An origin moves `.text`, as `ld -Ttext` does, in a script too. */
function readScript(
  options: AssembleOptions,
  { sources, symbols }: Unit,
  paging: Paging,
  start: Site,
): Script {
  const { linkerScript, origin = linkerScript ? undefined : DEFAULT_ORIGIN } = options;
  const starts = Object.entries({
    ...options.sectionStarts,
    ...(origin !== undefined && { '.text': origin }),
  });
  const wrong = starts.find(([, address]) => !Number.isInteger(address) || address < 0 || address >= 2 ** 32);
  if (wrong) throw new SourceError(`${wrong[0]} must start at a 32-bit address, not ${hex(wrong[1])}`, start);
  const script = parseScript(
    linkerScript ? sources.load(linkerScript) : sources.addUnwritten(defaultScript(origin!, paging)),
  );
  for (const word of script.mentions) symbols.mentionInScript(word);
  for (const [name, address] of starts) script.starts.set(name, scriptNumber(address));
  // NOLOAD takes room in memory in an ELF file, and none in any other kind of output.
  for (const command of script.commands) {
    if (command.kind === 'output' && command.type === 'NOLOAD' && !options.viaElf) command.type = 'INFO';
  }
  return script;
}

/** ld ignores the origin of an empty `.text`, and would link the rest at 0x8048000. */
function checkEmptyText({ outputs }: Placement, reporter: Reporter): void {
  const first = outputs.find(({ flags, size }) => flags.allocated && flags.hasBytes && size > 0n);
  if (!first || first.name === '.text') return;
  reporter.warning(
    `.text is empty, so ${first.name} is linked at ${hex(first.address)}; ld would need a linker script for that`,
    first.site,
  );
}

function writeImage(
  placement: Placement,
  { reporter }: Unit,
  evaluator: Evaluator,
  undefinedSymbols: UndefinedSymbols,
  { origin = DEFAULT_ORIGIN, onlySections, leaveOpen, format }: ImageOptions,
) {
  const relocator = new Relocator(placement, evaluator, reporter, format === 'elf64');
  const image = new Image(placement, reporter, origin, onlySections);
  const open = leaveOpen ? new OpenPlaces(placement, evaluator) : undefined;
  image.write((fixup, section, address, offset) =>
    undefinedSymbols.attempt(() =>
      open?.isOpen(fixup, section, offset) ? undefined : relocator.fieldValue(fixup, section, address),
    ),
  );
  for (const symbol of open?.needed ?? []) undefinedSymbols.doubt(symbol);
  return { image, relocator, open };
}

/** Lays the sections out and joins them into the flat binary. `start` is the top of the main source. */
export function link(options: AssembleOptions, unit: Unit, budget: StepBudget, start: Site): Linked {
  const { reporter, symbols } = unit;
  const sections = [...unit.output.sections.values()];
  const undefinedSymbols = new UndefinedSymbols(reporter, symbols);
  const { attempt } = undefinedSymbols;
  attempt(() => layOut(sections, budget));
  const evaluator = new Evaluator('section', budget);
  const elf64 = options.format === 'elf64' || needsElf64(sections, evaluator);
  const objectBits = elf64 ? 64 : 32;
  const finalBits = unit.mode.bits === 16 ? 16 : objectBits;
  for (const section of sections) emitTails(section, { evaluator, reporter, attempt, finalBits });

  const sourceSymbols: SourceSymbols = (word) => {
    const symbol = symbols.find(word.name);
    if (!symbol?.definition || (symbol.binding !== 'global' && symbol.binding !== 'weak')) return undefined;
    const { base, offset } = evaluator.evaluate({ symbol, addend: 0n }, word);
    return { section: base instanceof Section ? base : undefined, offset };
  };
  const placeWith = (paging: Paging) => {
    const script = readScript(options, unit, paging, start);
    return place(gather(script, sections, options.path, budget), script.regions, sourceSymbols, start);
  };
  const paged = options.pageAligned && !options.linkerScript;
  let placement = placeWith(paged ? 'same-offset' : 'none');
  if (paged && pageStartSavesPage(placement)) placement = placeWith('page-start');
  for (const { message, site, reason } of placement.errors) reporter.error(message, site, reason);

  if (!options.linkerScript) checkEmptyText(placement, reporter);
  for (const { name, site, address, size } of placement.outputs.filter(isLoaded))
    if (address + size > 2n ** 32n) reporter.error(`section ${quote(name)} lies beyond 4 GiB`, site);
  const isUnplaced = options.format !== undefined && options.origin === undefined && !options.linkerScript;
  const { image, relocator, open } = writeImage(placement, unit, evaluator, undefinedSymbols, {
    ...options,
    format: elf64 ? 'elf64' : 'elf32',
  });
  return { image, relocator, openPlaces: open?.list(open.needed.size > 0 || isUnplaced) ?? [] };
}

/** The same for a syntax that lays out and places its sections itself. */
export function linkPlaced(
  placement: Placement,
  unit: Unit,
  budget: StepBudget,
  options: ImageOptions,
): Linked {
  const evaluator = new Evaluator('section', budget);
  const undefinedSymbols = new UndefinedSymbols(unit.reporter, unit.symbols);
  const { image, relocator, open } = writeImage(placement, unit, evaluator, undefinedSymbols, options);
  return { image, relocator, openPlaces: open?.list(false) ?? [] };
}
